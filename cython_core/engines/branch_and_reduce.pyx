"""Branch and reduce: a complete search for independent sets that needs no bit matrix.

A node is (clique, candidates, bound): extend the independent set `clique` among `candidates`,
none of which conflicts with it, to a value of at most `bound`.
"""

cimport cython

import numpy as np

cdef enum:
    WORK_PER_CLOCK_READING = 20000
    # The open nodes together list about so many vertices at most. Past that, the deeper branches
    # are listed as the one node above them.
    MAX_LISTED_VERTICES = 1 << 22

include "reductions/rules.pxi"
include "engines/branch_and_reduce/cover.pxi"
include "engines/branch_and_reduce/partition.pxi"
include "engines/branch_and_reduce/propagation.pxi"
include "engines/branch_and_reduce/choice.pxi"
include "engines/branch_and_reduce/tree.pxi"
include "engines/branch_and_reduce/steps.pxi"

cdef extern from "bits/bits.h" nogil:
    double clock "mc_clock" ()


@cython.final
cdef class BranchAndReduce:
    cdef Tree tree
    cdef const int64_t[::1] offsets, weights
    cdef const int32_t[::1] neighbours
    # The loaded node.
    cdef list clique
    cdef const int32_t[::1] candidates
    cdef int64_t clique_value

    def __init__(self, offsets, neighbours, weights):
        self.offsets, self.neighbours, self.weights = offsets, neighbours, weights
        if weights is not None and len(weights) != len(offsets) - 1:
            raise ValueError(f"there are {len(weights)} weights for {len(offsets) - 1} vertices")
        self.tree.offsets = &self.offsets[0]
        self.tree.neighbours = <int32_t*>start_of(self.neighbours)
        create_tree(&self.tree, len(offsets) - 1, len(neighbours), weights is not None)
        self.check_memory()

    def __dealloc__(self):
        destroy_tree(&self.tree)

    cdef check_memory(self):
        if self.tree.graph.out_of_memory:
            raise MemoryError("branch and reduce ran out of memory")

    cdef value_of(self, list vertices):
        if self.weights is None or not vertices:
            return len(vertices)
        return int(np.take(self.weights, vertices).sum())

    @property
    def idle(self):
        return self.tree.component_count == 0

    @property
    def nodes(self):
        return self.tree.nodes

    @property
    def fraction_left(self):
        """The estimated part of the loaded node's work that is still here."""
        cdef double left = self.tree.fraction
        cdef int32_t index
        for index in range(self.tree.branch_count):
            left += self.tree.branches[index].fraction
        return 0.0 if self.idle else min(left, 1.0)

    def load(self, clique, candidates, int64_t bound):
        cdef int32_t size = self.tree.graph.size
        if not self.idle:
            raise RuntimeError("a node is being searched")
        vertices = np.sort(np.concatenate([[-1], clique, candidates, [size]]))
        if vertices[0] != -1 or vertices[len(vertices) - 1] != size or not np.diff(vertices).all():
            raise ValueError(f"a node needs distinct vertices from 0 to {size - 1}")
        self.clique, self.candidates = list(clique), np.array(candidates, dtype=np.int32)
        self.clique_value = self.value_of(self.clique)
        reset_graph(
            &self.tree.graph, self.tree.offsets,
            <int64_t*>start_of(self.weights) if self.tree.graph.weighted else NULL,
            <int32_t*>start_of(self.candidates), len(self.candidates),
        )
        start_tree(&self.tree, bound - self.clique_value)

    def clear(self):
        self.tree.component_count = self.tree.branch_count = 0

    def run(self, int64_t incumbent, int64_t nodes, double seconds):
        """Search for a slice. Returns at once with a (value, set) that beats the incumbent."""
        cdef Tree* tree = &self.tree
        cdef int64_t first_node = tree.nodes, last_work = tree.graph.work + WORK_PER_CLOCK_READING
        cdef double end = clock() + seconds
        tree.components[0].best = max(tree.components[0].best, incumbent - self.clique_value)
        tree.improved = False
        if tree.components[0].own_bound <= tree.components[0].best:
            self.clear()
        with nogil:
            while tree.component_count and not tree.improved and not tree.graph.out_of_memory:
                advance(tree, last_work)
                if tree.nodes - first_node >= nodes and tree.step == REDUCING:
                    break
                if tree.graph.work >= last_work:
                    if clock() >= end:
                        break
                    last_work = tree.graph.work + WORK_PER_CLOCK_READING
        self.check_memory()
        if not tree.improved:
            return None
        found = self.clique + self.candidates_that_are(IN).tolist()
        value = self.value_of(found)
        tree.components[0].best = value - self.clique_value
        return value, found

    def split(self):
        """Give away the untouched branch nearest the root: a list of nodes with their fractions."""
        cdef Branch* branch
        cdef int32_t index
        for index in range(self.outer_branch_count()):
            branch = &self.tree.branches[index]
            if self.is_open(branch):
                given = self.nodes_of(&branch.before, branch.vertex, branch.bound, branch.fraction)
                branch.vertex, branch.fraction = NONE, 0
                return given
        return []

    def open_nodes(self):
        """All that is left, the deepest first. Nothing changes."""
        cdef Branch* branch
        cdef int32_t index
        cdef int64_t listed = 0
        cdef Component* component = self.outer_component()
        cdef Snapshot here = component.before if component else snapshot(&self.tree)
        cdef int64_t bound = component.parent_bound if component else self.tree.bound
        nodes, fraction = [], self.fraction_left
        for index in range(self.outer_branch_count()):
            branch = &self.tree.branches[index]
            if listed > MAX_LISTED_VERTICES:
                here, bound = branch.before, branch.bound
                break
            fraction -= branch.fraction
            if self.is_open(branch):
                nodes += self.nodes_of(&branch.before, branch.vertex, branch.bound, branch.fraction)
                listed += len(self.clique) + len(self.candidates)
        if not self.idle:
            nodes += self.nodes_of(&here, NONE, bound, max(fraction, 0.0))
        return nodes[::-1]

    cdef Component* outer_component(self) noexcept:
        """The component of the loaded node's own search that is being searched, or NULL."""
        cdef int32_t index = self.tree.component_count - 1
        while index > 0 and self.tree.components[index].parent != 0:
            index = self.tree.components[index].parent
        return &self.tree.components[index] if index > 0 else NULL

    cdef int32_t outer_branch_count(self) noexcept:
        """Branches inside a component stay here: each would carry all the other components."""
        cdef Component* component = self.outer_component()
        return component.first_branch if component else self.tree.branch_count

    cdef bint is_open(self, Branch* branch) noexcept:
        return branch.vertex != NONE and branch.bound > self.tree.components[0].best

    cdef list nodes_of(self, Snapshot* at, int32_t included, int64_t bound, double fraction):
        """Nodes of the given graph that cover an earlier state, with a vertex included or NONE."""
        self.undo_openly(at, included)
        clique = self.clique + self.candidates_that_are(IN).tolist()
        candidates = self.candidates_that_are(OPEN)
        bound += self.clique_value
        if len(candidates) < len(self.candidates) or not self.tree.has_branched:
            return [(clique, candidates, bound, fraction)]
        # The folds hide every decision. A fresh one is needed, or the node could go round for ever.
        self.choose(candidates[0])
        return [
            (clique + [int(candidates[0])], self.candidates_that_are(OPEN), bound, fraction / 2),
            (clique, candidates[1:], bound, fraction / 2),
        ]

    cdef void undo_openly(self, Snapshot* at, int32_t included) noexcept:
        """Set `state` by the records, with the vertices that were alive then still open."""
        cdef Conflicts* graph = &self.tree.graph
        cdef uint8_t* state = self.tree.state
        cdef int32_t index, count = len(self.candidates)
        for index in range(count):
            state[graph.order[index]] = OPEN if index < at.end else OUT
        if included != NONE:
            state[included] = IN
            for index in range(degree(graph, included)):
                state[neighbour(graph, included, index)] = OUT
        replay(graph.records.data, at.records, state)
        for index in range(count):
            if state[graph.order[index]] == IN:
                self.choose(graph.order[index])

    cdef void choose(self, int32_t v) noexcept:
        cdef int64_t arc
        self.tree.state[v] = IN
        for arc in range(self.offsets[v], self.offsets[v + 1]):
            self.tree.state[self.neighbours[arc]] = OUT

    cdef candidates_that_are(self, uint8_t value):
        cdef int32_t[::1] chosen = np.empty(len(self.candidates), dtype=np.int32)
        cdef int32_t index, count = 0
        for index in range(len(self.candidates)):
            chosen[count] = self.candidates[index]
            count += self.tree.state[chosen[count]] == value
        return np.array(chosen[:count])
