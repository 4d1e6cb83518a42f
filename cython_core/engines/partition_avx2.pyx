"""This builds the partition engine for x86-64 with AVX2 and BMI2."""

include "engines/partition/engine.pxi"
