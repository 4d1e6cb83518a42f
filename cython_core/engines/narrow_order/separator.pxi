# This says which bit of a state stands for which vertex. Vertices are numbered by their turns.

cimport cython

cdef enum:
    STRETCH = 8  # Dominated states are sought after so many layers. Checkpoints depend on it.
    NOBODY = -1


@cython.final
cdef class Separator:
    cdef const int64_t[::1] offsets
    cdef const int32_t[::1] neighbours
    cdef int32_t[::1] bit_of, entry  # A vertex's entry is its first neighbour, or itself.
    cdef int32_t[::1] holder  # Each bit stands for this vertex at `layer`.
    cdef readonly int words
    cdef int size, layer

    def __init__(self, offsets, neighbours):
        self.offsets, self.neighbours, self.size = offsets, neighbours, len(offsets) - 1
        self.bit_of = np.full(self.size, NOBODY, dtype=np.int32)
        self.entry = np.arange(self.size, dtype=np.int32)
        cdef int vertex, later, bits = 0
        cdef int64_t arc
        cdef list spare = []
        for vertex in range(self.size):
            if self.bit_of[vertex] != NOBODY:
                spare.append(self.bit_of[vertex])
            for arc in range(self.offsets[vertex], self.offsets[vertex + 1]):
                later = self.neighbours[arc]
                if later > vertex and self.bit_of[later] == NOBODY:
                    bits += not spare
                    self.bit_of[later] = spare.pop() if spare else bits - 1
                    self.entry[later] = vertex
        self.words = max(1, (bits + 63) // 64)
        self.holder = np.full(64 * self.words, NOBODY, dtype=np.int32)

    cdef void move_to(self, int layer) noexcept:
        cdef int64_t arc
        if layer < self.layer:
            self.holder[:] = NOBODY
            self.layer = 0
        while self.layer < layer:
            if self.bit_of[self.layer] != NOBODY:
                self.holder[self.bit_of[self.layer]] = NOBODY
            for arc in range(self.offsets[self.layer], self.offsets[self.layer + 1]):
                if self.neighbours[arc] > self.layer:
                    self.holder[self.bit_of[self.neighbours[arc]]] = self.neighbours[arc]
            self.layer += 1

    cdef void mark_neighbours(self, int vertex, int layer, word* mask) noexcept:
        """Mark only those in that layer's separator."""
        cdef int64_t arc
        cdef int other
        memset(mask, 0, self.words * sizeof(word))
        for arc in range(self.offsets[vertex], self.offsets[vertex + 1]):
            other = self.neighbours[arc]
            if self.entry[other] < layer <= other:
                toggle(mask, self.bit_of[other])

    cdef int next_change(self, int vertex) noexcept:
        """Return the next turn that can change the vertex's bit."""
        cdef int64_t arc
        for arc in range(self.offsets[vertex], self.offsets[vertex + 1]):
            if self.neighbours[arc] >= self.layer:
                return min(self.neighbours[arc], vertex)
        return vertex

    def keys(self, int layer, const int64_t[:, ::1] states):
        """Return each state's bits, those that last longest first. Keys that differ early cannot
        become equal within a stretch, so ranges of keys can be swept apart."""
        self.move_to(layer)
        cdef int place, held, value, byte
        cdef Py_ssize_t state
        changes = [(-self.next_change(v), self.bit_of[v]) for v in self.holder if v != NOBODY]
        cdef int64_t[:, ::1] table = np.zeros((8 * self.words, 256), dtype=np.int64)
        for place, (_, held) in enumerate(sorted(changes)[:62]):
            table[held >> 3, 1 << (held & 7)] = bit(61 - place)
        for byte in range(8 * self.words):
            for value in range(3, 256):
                table[byte, value] = table[byte, value & -value] | table[byte, value & (value - 1)]
        keys = np.zeros(states.shape[0], dtype=np.int64)
        cdef int64_t[::1] out = keys
        for state in range(states.shape[0]):
            for byte in range(8 * self.words):
                out[state] |= table[byte, <word>states[state, byte >> 3] >> 8 * (byte & 7) & 255]
        return keys
