cdef inline uint64_t scramble(uint64_t value) noexcept nogil:
    """Apply the finaliser of SplitMix64."""
    value = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9ULL
    value = (value ^ (value >> 27)) * 0x94d049bb133111ebULL
    return value ^ (value >> 31)
