"""This builds the pivot tree for x86-64 with AVX2 and BMI2."""

include "listing/pivoting.pxi"
