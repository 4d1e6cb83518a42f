"""This builds the kernel in plain C, for any processor."""

include "engines/kernel.pxi"
