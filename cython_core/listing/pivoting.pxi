# This is the pivot tree's Python face. Each pivoting_*.pyx compiles it for one instruction set.

include "bits/bitsets.pxi"
include "bits/buffers.pxi"
include "bits/matrices.pxi"
include "search/tuning.pxi"
include "search/header.pxi"
include "search/packing.pxi"
include "search/whole_graph.pxi"
include "search/scratch.pxi"
include "listing/tree.pxi"
include "listing/tallies.pxi"
include "bounds/colouring.pxi"
include "bounds/propagation.pxi"
include "listing/rules.pxi"
include "listing/walk.pxi"
include "listing/subproblems.pxi"


cdef class PivotTree:
    """It counts all cliques, or counts and lists the maximal ones, of more vertices than their
    slot's cutoff and at most `most`. One thread may use it.

    With `vertex_bytes` of memory for that, it also keeps tallies for each vertex.
    """

    cdef Tree tree
    cdef const int64_t[::1] cutoffs
    cdef list memory  # It keeps alive what the tree points into.

    def __cinit__(self, problem, cutoffs, bint maximal, bint keep_cliques, most, vertex_bytes=0):
        cdef Tree* tree = &self.tree
        cdef int size = problem.vertex_count
        self.memory, self.cutoffs = [], cutoffs
        read_graph(&tree.graph, problem, self.memory)
        tree.maximal, tree.keep_cliques = maximal, keep_cliques
        tree.by_slot.most_bytes, tree.by_vertex.most_bytes = INT64_MAX, vertex_bytes
        raise_if(not enlarge_tallies(&tree.by_slot))
        raise_if(vertex_bytes and not enlarge_tallies(&tree.by_vertex))
        tree.most = min(most or size, size)
        tree.fast_compress = compress_is_fast()
        tree.clique = <int32_t*>zeroed(self.memory, (size + 1) * sizeof(int32_t))
        tree.pivots = <int32_t*>zeroed(self.memory, (size + 1) * sizeof(int32_t))
        tree.members = <int32_t*>zeroed(self.memory, (size + 1) * sizeof(int32_t))

    def __dealloc__(self):
        cdef Tree* tree = &self.tree
        cdef int i
        for i in range(GENERATIONS):
            free(tree.levels[i].allocation)
        free(tree.bitsets.allocation)
        free(tree.excluded.allocation)
        free(tree.scratch.storage.allocation)
        free(tree.by_slot.table.allocation)
        free(tree.by_vertex.table.allocation)
        free(tree.cliques.data)
        free(tree.unfinished.data)

    @property
    def nodes(self):
        return self.tree.nodes

    def walk(self, const int64_t[::1] subproblems, int64_t nodes, double seconds):
        """Walk packed subproblems for about so many nodes or seconds, and at least one step.

        Return how many entries were taken, the subproblems that are left of those, and whether
        the slice is over.
        """
        cdef Tree* tree = &self.tree
        cdef Py_ssize_t at = 0
        tree.node_limit = tree.nodes + min(nodes, INT64_MAX >> 1)
        tree.deadline, tree.until_clock = clock() + seconds, WORDS_BETWEEN_CLOCKS
        tree.paused = tree.out_of_memory
        with nogil:
            while at < subproblems.shape[0] and not tree.paused:
                walk(tree, &subproblems[at], &self.cutoffs[0])
                at += subproblems[at]
                tree.paused |= tree.nodes >= tree.node_limit or clock() >= tree.deadline
        raise_if(tree.out_of_memory)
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
        """Return the cliques listed since the last call, each as its size and its vertices."""
        return drain(&self.tree.cliques)

    def take_tallies(self):
        """Return the leaves since the last call, as rows of slot, held, pivots and their number."""
        raise_if(self.tree.out_of_memory)
        rows = rows_of(&self.tree.by_slot)
        memset(self.tree.by_slot.table.data, 0, self.tree.by_slot.table.capacity)
        self.tree.by_slot.used = 0
        return rows

    def vertex_tallies(self):
        """Return all leaves so far, as such rows with a vertex's complement for the slot."""
        return rows_of(&self.tree.by_vertex)
