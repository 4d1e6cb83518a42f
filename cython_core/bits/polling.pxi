cdef inline int poll_between(int64_t start, int64_t end) except -1 nogil:
    """Poll at one row in each million entries. That needs no counter, in any order of the rows."""
    if (start ^ end) >> 20:
        with gil:
            from maxclique_core.polling import poller

            poller.get()()
    return 0
