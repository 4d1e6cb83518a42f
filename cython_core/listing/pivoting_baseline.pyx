"""This builds the pivot tree for any processor."""

include "listing/pivoting.pxi"
