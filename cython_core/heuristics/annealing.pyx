"""Find a heavy independent set in compressed rows: greedily, by annealing, and by merging two.

A move forces a vertex in, and then takes whichever other vertices gain by it, the best first. A
move that loses weight in all is kept by the Metropolis rule, and else undone. Graphs freeze at very
different temperatures, so the caller sets the churn instead: the fraction of the set's weight that
such moves give up in a sweep over the vertices. The temperature follows.
"""

cimport cython
from libc.math cimport exp
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memcpy

import numpy as np

include "bits/scramble.pxi"
include "graphs/degree_queue.pxi"
include "heuristics/tuning.pxi"

cdef enum:
    # This is added to a member's loss. The weights are scaled until no other is a quarter of it.
    MEMBER = 1 << 30
    DRAWS = 1 << 12


def greedy_independent_set(
    const int64_t[::1] offsets, const int32_t[::1] neighbours, weights=None
):
    """Keep taking the vertex with the most weight for each vertex that it rules out."""
    cdef DegreeQueue queue = DegreeQueue(offsets, neighbours, weights)
    cdef uint8_t[::1] taken = np.zeros(offsets.shape[0] - 1, dtype=np.uint8)
    cdef int32_t[::1] ruled_out = np.empty(offsets.shape[0] - 1, dtype=np.int32)
    cdef int32_t vertex, index, count
    cdef int64_t arc
    with nogil:
        vertex = queue.first()
        while vertex != GONE:
            taken[vertex] = True
            queue.unlink(vertex)
            count = 0
            for arc in range(offsets[vertex], offsets[vertex + 1]):
                if queue.holds(neighbours[arc]):
                    queue.unlink(neighbours[arc])
                    ruled_out[count] = neighbours[arc]
                    count += 1
            for index in range(count):
                queue.release(ruled_out[index])
            vertex = queue.first()
    return np.flatnonzero(taken).astype(np.int32)


def first_free_set(
    const int64_t[::1] offsets, const int32_t[::1] neighbours, const int32_t[::1] order
):
    """Take each vertex in turn that is still free, and return their places. It skips other rows."""
    cdef uint8_t[::1] barred = np.zeros(offsets.shape[0], np.uint8)
    cdef int64_t place, arc
    for place in range(order.shape[0]):
        for arc in range(offsets[order[place]], offsets[order[place] + 1 - barred[order[place]]]):
            barred[neighbours[arc]] = True
    return np.flatnonzero(np.take(barred, order) == 0)


def merge(
    const int64_t[::1] offsets, const int32_t[::1] neighbours, const int64_t[::1] weights,
    uint8_t[::1] held, const int64_t[::1] offered,
):
    """Improve the mask of an independent set by the vertices of another, and return the gain.

    The conflicts between the two fall into components, and each takes its heavier side.
    """
    cdef uint8_t[::1] unseen = np.array(held)
    cdef int32_t[::1] queue = np.empty(held.shape[0], np.int32)
    cdef int64_t index, arc, head, tail, gain, total = 0
    for index in range(offered.shape[0]):
        unseen[offered[index]] ^= True
    for index in range(offered.shape[0]):
        queue[0], head, tail, gain = offered[index], 0, unseen[offered[index]], 0
        unseen[queue[0]] = False
        while head < tail:
            gain += -weights[queue[head]] if held[queue[head]] else weights[queue[head]]
            for arc in range(offsets[queue[head]], offsets[queue[head] + 1]):
                if unseen[neighbours[arc]]:
                    queue[tail], unseen[neighbours[arc]] = neighbours[arc], False
                    tail += 1
            head += 1
        for head in range(tail if gain >= 0 else 0):
            held[queue[head]] ^= True
        total += max(gain, 0)
    return total


def anneal(offsets, neighbours, weights, int64_t work):
    """Cool once, in about so much work. Return the mask of the best set, and its weight."""
    search = Annealing(offsets, neighbours, weights, np.empty(0, np.int64), 0)
    held, weight = np.zeros(len(weights), bool), 0
    for churn in CHURNS:
        for _ in range(STEPS_A_CHURN):
            search.run(1 + work // len(CHURNS) // STEPS_A_CHURN, churn)
        weight += sum([merge(offsets, neighbours, weights, held, s) for s in search.take_sets()])
    return held, weight


@cython.final
cdef class Annealing:
    cdef const int64_t[::1] offsets
    cdef const int32_t[::1] neighbours
    cdef int32_t[::1] weights
    cdef int32_t[::1] losses  # Each is the weight of a vertex's member neighbours, less its own.
    cdef int32_t[::1] journal, gainers  # These list a move's flips, and the vertices that it freed.
    cdef uint8_t[::1] members, peak
    cdef float[::1] draws  # These follow an exponential law, whose mean is the mean weight.
    cdef int32_t count, cursor, flips, gainer_count
    cdef int64_t weight, peak_weight, peak_work
    cdef double lost  # The temperature has yet to answer for so much weight given up.
    cdef uint64_t random
    cdef float reluctance, temperature
    cdef readonly int64_t work, visits  # So many row entries were read, and vertices considered.

    def __init__(self, offsets, neighbours, weights, const int64_t[::1] start, uint64_t seed):
        """`start` is an independent set, and the weights are positive."""
        self.offsets, self.neighbours, self.count = offsets, neighbours, len(weights)
        heaviest = MEMBER // 4 // (int(np.diff(offsets).max()) + 1)
        scaled = self.weights = (-(-weights // -(-weights.max() // heaviest))).astype(np.int32)
        self.losses = -scaled
        self.journal, self.gainers = np.empty((2, 2 * self.count + 1), np.int32)
        self.members, self.peak = np.zeros((2, self.count), np.uint8)
        self.draws = (-scaled.mean() * np.log((np.arange(DRAWS) + 0.5) / DRAWS)).astype(np.float32)
        self.random, self.reluctance = scramble(seed), RELUCTANCE * scaled.mean()
        self.temperature = FIRST_TEMPERATURE
        for index in range(start.shape[0]):
            poll_between(self.offsets[start[index]], self.offsets[start[index] + 1])
            self.flip(start[index])

    def run(self, int64_t work, double churn):
        """Read about so many row entries, and then correct the temperature."""
        cdef double excess
        cdef int64_t first_visit = self.visits, last_work = self.work + work
        with nogil:
            while self.work < last_work:
                self.cursor = 0 if self.cursor + 1 == self.count else self.cursor + 1
                self.work += 1
                self.visits += 1
                # The steeper a loss, the less often do the repairs make it up.
                if self.losses[self.cursor] < max(self.draw() - self.reluctance, 0):
                    self.move(self.cursor)
        churn *= (1.0 + self.weight) * (self.visits - first_visit) / self.count
        excess = min(self.lost / churn - 1, STEEPEST_CORRECTION)
        # In a small set one loss outweighs many steps' churn. To forget it would keep the set hot.
        self.lost = min(self.lost - (1 + excess) * churn, <double>self.weight / <int>MOST_CARRIED)
        self.temperature *= exp(-CORRECTION * excess)
        self.temperature = min(max(self.temperature, COLDEST), HOTTEST)

    def take_sets(self):
        """Return the present set, and about the heaviest one since the last call."""
        self.peak_weight = 0
        return np.flatnonzero(self.members), np.flatnonzero(self.peak)

    cdef inline float draw(self) noexcept nogil:
        self.random = self.random * 6364136223846793005ULL + 1442695040888963407ULL
        return self.draws[(self.random >> 40) % DRAWS]

    cdef inline void spread(self, int32_t vertex, int32_t amount) noexcept nogil:
        cdef int32_t* losses = &self.losses[0]
        cdef int64_t arc
        self.work += self.offsets[vertex + 1] - self.offsets[vertex]
        for arc in range(self.offsets[vertex], self.offsets[vertex + 1]):
            losses[self.neighbours[arc]] += amount

    cdef inline int32_t turn(self, int32_t vertex) noexcept nogil:
        """Put the vertex in or take it out, and return what that adds to its neighbours' losses."""
        cdef int32_t sign = -1 if self.members[vertex] else 1
        self.members[vertex] ^= True
        self.losses[vertex] += sign * MEMBER
        self.weight += sign * self.weights[vertex]
        return sign * self.weights[vertex]

    cdef inline void flip(self, int32_t vertex) noexcept nogil:
        self.spread(vertex, self.turn(vertex))

    cdef inline void force(self, int32_t vertex) noexcept nogil:
        """Put the vertex in and its neighbours out, and list the vertices that would now gain."""
        cdef int32_t* losses = &self.losses[0]
        cdef int32_t index, other, amount = self.turn(vertex)
        cdef int32_t first = self.flips + 1, flips = first, count = self.gainer_count
        cdef int64_t arc
        self.journal[self.flips] = vertex
        self.work += self.offsets[vertex + 1] - self.offsets[vertex]
        for arc in range(self.offsets[vertex], self.offsets[vertex + 1]):
            other = self.journal[flips] = self.neighbours[arc]
            losses[other] += amount
            flips += losses[other] >= MEMBER // 2
        for index in range(first, flips):
            vertex = self.journal[index]
            amount, count = self.turn(vertex), min(count, self.count)
            self.work += self.offsets[vertex + 1] - self.offsets[vertex]
            for arc in range(self.offsets[vertex], self.offsets[vertex + 1]):
                other = self.gainers[count] = self.neighbours[arc]
                losses[other] += amount
                count += losses[other] < 0
        self.flips, self.gainer_count = flips, count

    cdef void move(self, int32_t forced) noexcept nogil:
        cdef int64_t before = self.weight
        cdef int32_t index, vertex, best, kept
        self.flips = self.gainer_count = 0
        self.force(forced)
        for _ in range(MOST_REPAIRS):
            best, kept = forced, 0
            self.work += self.gainer_count
            for index in range(self.gainer_count):
                vertex = self.gainers[index]
                if self.losses[vertex] < 0 and vertex != self.journal[1]:
                    if not adjacent(self.offsets, self.neighbours, forced, vertex):
                        self.gainers[kept], kept = vertex, kept + 1
                        best = vertex if self.losses[vertex] < self.losses[best] else best
            if not kept or self.flips > self.count:  # Then the journal might have no more room.
                break
            self.gainer_count = kept
            self.force(best)
        if before - self.weight > self.temperature * self.draw():
            for index in range(self.flips):
                self.flip(self.journal[index])
            return
        self.lost += max(before - self.weight, 0)
        if self.weight > self.peak_weight and self.work - self.peak_work > self.count // 16:
            memcpy(&self.peak[0], &self.members[0], self.count)  # The moves have paid for the copy.
            self.peak_weight, self.peak_work = self.weight, self.work
