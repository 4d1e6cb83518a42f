"""This builds the kernel for x86-64 with AVX2 and BMI2."""

include "engines/kernel.pxi"
