"""The kernel in plain C, for any processor."""

include "kernel.pxi"
