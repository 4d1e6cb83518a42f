# Grow large independent sets greedily. Here a matrix holds the conflicts: the complement.

cdef int most_promising(
    const word[:, ::1] conflicts, const word* among, const double* values
) noexcept nogil:
    """Return the member that keeps most of the others eligible, times its value if any, or -1."""
    cdef int w, vertex, best = -1, words = conflicts.shape[1]
    cdef double score, most = -1
    cdef word rest
    for w in range(words):
        rest = among[w]
        while rest:
            vertex = 64 * w + lowest(rest)
            rest &= rest - 1
            score = count_common(&conflicts[vertex, 0], among, words) + 1
            if values:
                score *= values[vertex]
            if score > most:
                best, most = vertex, score
    return best


cdef class ClassGrower:
    """It grows maximal independent sets among the vertices that are unclaimed, at first all."""

    cdef const word[:, ::1] conflicts
    cdef word* unclaimed
    cdef word* eligible
    cdef list memory
    cdef int words

    def __init__(self, const word[:, ::1] conflicts):
        self.conflicts, self.words, self.memory = conflicts, conflicts.shape[1], []
        self.unclaimed = <word*>zeroed(self.memory, 2 * self.words * sizeof(word))
        self.eligible = self.unclaimed + self.words
        fill(self.unclaimed, conflicts.shape[0], self.words)

    def claim(self, list members):
        """If all these vertices are unclaimed, claim them. Say whether they were."""
        if not all([contains(self.unclaimed, vertex) for vertex in members]):
            return False
        for vertex in members:
            toggle(self.unclaimed, vertex)
        return True

    def around(self, int vertex):
        copy_bits(self.eligible, self.unclaimed, self.words)
        return self.extend([], vertex, NULL)

    def heavier_than(self, double limit, const double[::1] values, seeds):
        """Yield sets whose values exceed `limit`, around each seed that is in none so far."""
        cdef int vertex
        cdef word[::1] support = np.zeros(self.words, dtype=np.uint64)
        cdef word[::1] covered = np.zeros(self.words, dtype=np.uint64)
        cdef double total
        for vertex in range(self.conflicts.shape[0]):
            if values[vertex] > 0:
                toggle(&support[0], vertex)
        for seed in seeds:
            if contains(&covered[0], seed):
                continue
            copy_bits(self.eligible, &support[0], self.words)
            members, total = self.extend([], seed, &values[0]), 0
            copy_bits(self.eligible, self.unclaimed, self.words)
            for vertex in members:
                total += values[vertex]
                intersect(self.eligible, self.eligible, &self.conflicts[vertex, 0], self.words)
            if total <= limit:
                yield None
                continue
            for vertex in members:
                covered[vertex >> 6] |= bit(vertex)
            vertex = most_promising(self.conflicts, self.eligible, NULL)
            yield self.extend(members, vertex, NULL)

    cdef list extend(self, list members, int vertex, const double* values):
        while vertex >= 0:
            members.append(vertex)
            intersect(self.eligible, self.eligible, &self.conflicts[vertex, 0], self.words)
            vertex = most_promising(self.conflicts, self.eligible, values)
        return members


def first_fit(const word[:, ::1] conflicts, const int32_t[::1] order):
    """Return the class of each vertex, when each in turn joins the first class that it can."""
    cdef int at, vertex, joined, count = 0, words = conflicts.shape[1]
    class_of = np.empty(conflicts.shape[0], dtype=np.int32)
    cdef int32_t[::1] classes = class_of
    cdef word[:, ::1] eligible = np.empty_like(conflicts)
    for at in range(order.shape[0]):
        vertex, joined = order[at], 0
        while joined < count and not contains(&eligible[joined, 0], vertex):
            joined += 1
        if joined == count:
            fill(&eligible[joined, 0], conflicts.shape[0], words)
            count += 1
        intersect(&eligible[joined, 0], &eligible[joined, 0], &conflicts[vertex, 0], words)
        classes[vertex] = joined
    return class_of


def clique_in_order(const word[:, ::1] conflicts, const int32_t[::1] order):
    """Each vertex in turn joins the clique if it can."""
    cdef word[::1] barred = np.zeros(conflicts.shape[1], dtype=np.uint64)
    cdef int at, w
    clique = []
    for at in range(order.shape[0]):
        if not contains(&barred[0], order[at]):
            clique.append(order[at])
            for w in range(conflicts.shape[1]):
                barred[w] |= conflicts[order[at], w]
    return clique
