"""The linear programme of an unweighted independent set, solved roughly, and rows that tighten it.

Floating point only steers. Every row is valid by construction, and every bound is an integer sum.
"""

from cpython.mem cimport PyMem_Free, PyMem_Realloc
from libc.math cimport INFINITY, ceil, fabs
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

import numpy as np

cdef extern from "bits/bits.h" nogil:
    int lowest "mc_lowest" (uint64_t)


cdef inline double positive(double value) noexcept nogil:
    return 0.5 * (value + fabs(value))  # without a branch


cdef inline bint in_conflict(const uint64_t* row, int vertex) noexcept nogil:
    return (row[vertex >> 6] >> (vertex & 63)) & 1


include "bits/scramble.pxi"
include "packing/rows.pxi"
include "packing/ascent.pxi"
include "packing/cliques.pxi"
include "packing/lifting.pxi"
include "packing/halves.pxi"
