# The checked build adds these assertions to Cython's bounds checks.

cdef extern from * nogil:
    """
    #include <stdio.h>
    #include <stdlib.h>
    #define mc_check(holds, claim) do { if (MC_CHECKED && !(holds)) { \\
        fprintf(stderr, "maxclique: failed check: %s\\n", claim); abort(); } } while (0)
    #define mc_start_of(view) ((void *)(view).data)
    """
    const bint CHECKED "MC_CHECKED"
    # It aborts unless the claim holds. The fast build does not evaluate it.
    void check "mc_check" (bint holds, const char* claim)
    # It stands for &view[0], which is out of bounds in an empty view.
    void* start_of "mc_start_of" (...)
