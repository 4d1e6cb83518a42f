# The pivot tree's Python face. Each pivoting_*.pyx compiles this for one instruction set.

include "bits/bitsets.pxi"
include "bits/buffers.pxi"
include "bits/matrices.pxi"
include "search/header.pxi"
include "search/scratch.pxi"
include "listing/tree.pxi"
include "listing/vertex_tallies.pxi"
include "bounds/colouring.pxi"
include "bounds/propagation.pxi"
include "listing/levels.pxi"
include "listing/rules.pxi"
include "listing/walk.pxi"
include "listing/subproblems.pxi"


cdef class PivotTree:
    """Counts all cliques, or counts and lists the maximal ones, of more vertices than their
    slot's floor and at most `most`. One thread may use it.

    With `vertex_bytes` of memory for that, it also keeps tallies for each vertex.
    """

    cdef Tree tree
    cdef const int64_t[::1] floors
    cdef object arrays  # keeps alive what the tree points into

    def __cinit__(self, problem, floors, bint maximal, bint keep_cliques, most, vertex_bytes=0):
        cdef Tree* tree = &self.tree
        cdef const word[:, ::1] matrix = problem.matrix
        cdef const int64_t[::1] offsets = problem.offsets
        cdef const int32_t[::1] neighbours = problem.neighbours
        cdef int size = problem.vertex_count
        cdef const int32_t[::1] names = np.arange(size if matrix is not None else 0, dtype="i4")
        self.arrays, self.floors = (matrix, offsets, neighbours, names), floors
        if matrix is not None:
            tree.whole.rows, tree.whole.words = <word*>start_of(matrix), matrix.shape[1]
            tree.whole.names = <int32_t*>start_of(names)
        else:
            tree.offsets, tree.neighbours = &offsets[0], <int32_t*>start_of(neighbours)
            tree.lists_conflicts = problem.lists_conflicts
        tree.maximal, tree.keep_cliques = maximal, keep_cliques
        tree.by_vertex.most_bytes = vertex_bytes
        tree.most = min(most or size, size)
        tree.fast_compress = compress_is_fast()
        tree.clique = <int32_t*>calloc(size + 1, sizeof(int32_t))
        tree.pivots = <int32_t*>calloc(size + 1, sizeof(int32_t))
        tree.members = <int32_t*>calloc(size + 1, sizeof(int32_t))
        tree.positions = <int32_t*>calloc(size + 1, sizeof(int32_t))
        if not (tree.clique and tree.pivots and tree.members and tree.positions):
            raise MemoryError

    def __dealloc__(self):
        cdef Tree* tree = &self.tree
        cdef int i
        for i in range(GENERATIONS):
            free(tree.levels[i].allocation)
        free(tree.bitsets.allocation)
        free(tree.excluded.allocation)
        free(tree.scratch.storage.allocation)
        free(tree.clique)
        free(tree.pivots)
        free(tree.by_vertex.table)
        free(tree.members)
        free(tree.positions)
        free(tree.tallies.table)
        free(tree.tallies.flushed.data)
        free(tree.cliques.data)
        free(tree.unfinished.data)

    cdef int check_memory(self) except -1:
        if self.tree.out_of_memory:
            raise MemoryError("the search ran out of memory")
        return 0

    @property
    def nodes(self):
        return self.tree.nodes

    def walk(self, const int64_t[::1] subproblems, int64_t nodes, double seconds):
        """Walk packed subproblems for about so many nodes or seconds, and at least one step.

        Returns how many entries were taken, the subproblems that are left of those, and whether
        the slice is over.
        """
        cdef Tree* tree = &self.tree
        cdef Py_ssize_t at = 0
        tree.node_limit = tree.nodes + min(nodes, INT64_MAX >> 1)
        tree.deadline, tree.until_clock = clock() + seconds, WORK_BETWEEN_CLOCKS
        tree.paused = tree.out_of_memory
        with nogil:
            while at < subproblems.shape[0] and not tree.paused:
                walk(tree, &subproblems[at], &self.floors[0])
                at += subproblems[at]
                tree.paused |= tree.nodes >= tree.node_limit or clock() >= tree.deadline
        self.check_memory()
        return at, drain(&tree.unfinished), tree.paused

    @staticmethod
    def subtree_weight(const int64_t[::1] subproblems):
        cdef Py_ssize_t at = 0
        total = 0
        while at < subproblems.shape[0]:
            total += subproblems[at + <int>SUBTREE_WEIGHT]
            at += subproblems[at]
        return total

    def take_cliques(self):
        """The cliques listed since the last call, each as its size and its vertices."""
        return drain(&self.tree.cliques)

    def take_tallies(self):
        """The leaves since the last call, as rows of slot, held, pivots and their number."""
        flush_tallies(&self.tree)
        self.check_memory()
        return drain(&self.tree.tallies.flushed)

    def vertex_tallies(self):
        """All leaves so far, as such rows with a vertex's bitwise complement for the slot."""
        rows = np.empty((self.tree.by_vertex.used, 4), dtype=np.int64)
        cdef int64_t[:, ::1] view = rows
        cdef const VertexTally* entry
        cdef size_t at, row = 0
        for at in range(self.tree.by_vertex.capacity):
            entry = self.tree.by_vertex.table + at
            if entry.leaves:
                view[row, 0], view[row, 1] = ~entry.vertex, entry.held
                view[row, 2], view[row, 3] = entry.pivots, entry.leaves
                row += 1
        return rows.reshape(-1)
