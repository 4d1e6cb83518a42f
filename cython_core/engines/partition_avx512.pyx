"""This builds the partition engine for x86-64 with AVX-512 and VPOPCNTDQ."""

include "engines/partition/engine.pxi"
