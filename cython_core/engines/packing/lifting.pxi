# Sequential lifting: a vertex joins a valid row with the factor that the heaviest independent set
# of the members beside it leaves of the limit. An exact search finds that set.

cdef enum:
    MOST_MEMBERS = 63  # They are the bits of a word.


cdef class Lifter:
    cdef const uint64_t[:, ::1] conflicts
    cdef const double[::1] values
    cdef const int32_t[::1] order
    cdef Entry[MOST_MEMBERS] members
    cdef uint64_t[MOST_MEMBERS] rivals
    cdef uint64_t[::1] rivals_of  # It has the members that each vertex conflicts with.
    cdef int size, nodes, heaviest

    def __init__(self, conflicts, values, order):
        self.conflicts, self.values, self.order = conflicts, values, order
        self.rivals_of = np.empty(64 * self.conflicts.shape[1], dtype=np.uint64)

    cdef void search(self, uint64_t among, int weight, int enough) noexcept nogil:
        """Raise `heaviest`, with a greedy clique cover as the bound."""
        cdef int[MOST_MEMBERS] order, bounds
        cdef int count = 0, total = 0, top, member
        cdef uint64_t clique, left = among
        self.nodes -= 1
        self.heaviest = max(self.heaviest, weight)
        while left:
            clique, top = left, 0
            while clique:
                member = lowest(clique)
                clique &= self.rivals[member]
                left ^= <uint64_t>1 << member
                top = max(top, self.members[member].factor)
                order[count], bounds[count] = member, total + top
                count += 1
            total += top
        while count and self.heaviest < enough and self.nodes > 0:
            count -= 1
            if weight + bounds[count] <= self.heaviest:
                return
            member = order[count]
            among ^= <uint64_t>1 << member
            self.search(among & ~self.rivals[member], weight + self.members[member].factor, enough)

    cdef void join(self, int vertex, int factor) noexcept nogil:
        cdef uint64_t rest = self.rivals_of[vertex], own = <uint64_t>1 << self.size
        cdef int w
        self.members[self.size], self.rivals[self.size] = Entry(vertex, factor), rest
        self.size += 1
        while rest:
            self.rivals[lowest(rest)] |= own
            rest &= rest - 1
        for w in range(self.conflicts.shape[1]):
            rest = self.conflicts[vertex, w]
            while rest:
                self.rivals_of[64 * w + lowest(rest)] |= own
                rest &= rest - 1

    cdef int add_if_violated(
        self, Rows rows, int32_t[::1] factors, int limit, double violation
    ) except -1:
        """Keep a valid row's vertices that have a value, and lift the others, highest first."""
        cdef int at, vertex
        cdef double excess = -limit
        cdef uint64_t rivals
        self.size = 0
        self.rivals_of[:] = 0
        for at in range(self.order.shape[0]):
            vertex = self.order[at]
            if factors[vertex] and self.values[vertex] > 0 and self.size < MOST_MEMBERS:
                self.join(vertex, factors[vertex])
                excess += factors[vertex] * self.values[vertex]
        for at in range(self.order.shape[0]):
            vertex = self.order[at]
            if self.size == MOST_MEMBERS or (self.values[vertex] == 0 and excess <= violation):
                break
            rivals = self.rivals_of[vertex]
            if (factors[vertex] and self.values[vertex] > 0) or not rivals & (rivals - 1):
                continue
            self.heaviest, self.nodes = 0, LIFTING_NODES
            self.search(((<uint64_t>1 << self.size) - 1) & ~rivals, 0, limit)
            if self.nodes > 0 and self.heaviest < limit:
                self.join(vertex, limit - self.heaviest)
                excess += (limit - self.heaviest) * self.values[vertex]
        if excess > violation:
            for at in range(self.size):
                rows.put(self.members[at].vertex, self.members[at].factor)
            rows.close(limit, 0)
        return 0
