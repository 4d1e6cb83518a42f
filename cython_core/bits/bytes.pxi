# These functions handle a set of at most 8 members for each of 64 colour classes at once.

from libc.stdint cimport uint8_t, uint16_t

cdef extern from "bits/bytes.h" nogil:
    ctypedef struct Bytes "mc_bytes":
        uint8_t of[64]
    word with_at_most "mc_with_at_most" (const Bytes* sets, int count, word among)
    word kill "mc_kill" (Bytes* alive, const Bytes* killed, word among)
    ctypedef struct Lanes "mc_lanes":
        uint16_t literals[8][64]
    void index_literal "mc_index_literal" (Lanes* lanes, int place, int colour)
    void index_lanes "mc_index_lanes" (Lanes* lanes, const Bytes* members, word among)
    void missing_members "mc_missing_members" (
        const Lanes* lanes, const word* row, int words, word among, Bytes* missing)
