"""This builds the partition engine in plain C, for any processor."""

include "engines/partition/engine.pxi"
