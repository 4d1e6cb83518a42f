"""This builds the kernel for x86-64 with AVX-512 and VPOPCNTDQ."""

include "engines/kernel.pxi"
