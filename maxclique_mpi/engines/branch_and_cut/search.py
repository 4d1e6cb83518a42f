"""The tree of branch and cut takes the node of best bound first, and dives from it.

The linear programme only steers. Every vertex that is dropped and every node that is closed is so
by a certificate in integers. The rows that are tight at the root are a fact, so that another worker
or a resumed run need not find them again. Idle workers start on the tree once the root is roughly
solved, and take over its better rows when it is finished.
"""

import heapq
import itertools
import math
import time
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from maxclique_mpi.engines.branch_and_cut import tuning
from maxclique_mpi.engines.branch_and_cut.relaxation import Certificate, Mask, Numbers, OpenNode
from maxclique_mpi.engines.branch_and_cut.row_action import RowAction
from maxclique_mpi.engines.branch_and_cut.simplex import Simplex
from maxclique_mpi.model.kernel import kernel, partition_kernel
from maxclique_mpi.model.matrices import as_booleans
from maxclique_mpi.model.problem import Matrix, Reals, Vertices
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.search.node_search import Node
from maxclique_mpi.search.shared_pool import SharedPool
from maxclique_mpi.symmetry import automorphisms, groups
from maxclique_mpi.system.deadline import for_one_call

LARGEST_EXPONENT = 60.0  # A guessed size stays below e to this power, so that sums stay finite.

Steps = Iterator[list[int] | None]


class BranchAndCut:
    def __init__(self, shared: SharedPool) -> None:
        self._shared, self._component = shared, shared.component
        weights, size = self._component.weights, self._component.size
        self._conflicts = kernel.complement_of(self._component.matrix)
        self._weights = np.ones(size, dtype=np.int64) if weights is None else weights
        if weights is None:
            self._relaxation: RowAction | Simplex = RowAction(self._conflicts)
        else:
            self._relaxation = Simplex(self._conflicts, weights)
        self._clique_in_order = partition_kernel().clique_in_order
        self._falls, self._fall_counts = [0.0, 0.0], [0, 0]  # Taking a vertex counts second.
        self._newest_first = itertools.count(0, -1)
        self._cutoff = self.nodes = 0
        self.fraction_left = 0.0
        self._heap: list[tuple[float, int, OpenNode]] = []
        self._stack: list[OpenNode] = []  # The last one is in hand.
        self._steps: Steps = iter(())
        self._rough_root: OpenNode | None = None  # It is still being tightened, but may be split.

    @property
    def idle(self) -> bool:
        return not (self._stack or self._heap)

    def load(self, clique: list[int], candidates: Vertices, bound: int, *_: Packed) -> None:
        mask = np.zeros(self._component.size, dtype=bool)
        mask[candidates] = True
        self._stack, self.fraction_left = [OpenNode(clique, mask, bound, bound)], 1.0
        self._steps = self._search(is_root=bool(mask.all()))

    def clear(self) -> None:
        self._stack, self._heap, self._steps, self._rough_root = [], [], iter(()), None

    def run(self, incumbent: int, nodes: int, seconds: float) -> tuple[int, list[int]] | None:
        self._cutoff, end = incumbent, time.perf_counter() + seconds
        for clique in self._steps:
            self._shared.clock.charge(tuning.STEP_NODES)
            if clique:
                return self._cutoff, clique
            if (nodes := nodes - tuning.STEP_NODES) <= 0 or time.perf_counter() >= end:
                break
        return None

    def split(self) -> list[Node]:
        """Donate every other waiting node, from the best."""
        if self._rough_root:
            self._split_root(self._rough_root)
        self._heap.sort()
        given = self._listed([node for _, _, node in self._heap[::2]])
        del self._heap[::2]
        self.fraction_left -= sum(node[3] for node in given)
        return given

    def _split_root(self, root: OpenNode) -> None:
        """Keep the smaller child for when the root is finished, and offer the larger one."""
        if root.bound <= self._cutoff or not root.candidates.any():
            return
        self._publish_rows(finished=False)
        whole, self._rough_root = self._stack.pop(), None
        self._branch(root)
        if not self._heap:
            self._stack = [whole]
            return
        bound, age, smaller = self._heap.pop()
        self._heap, self._stack = [(bound, age, self._stack.pop())], [smaller]

    def open_nodes(self) -> list[Node]:
        return self._listed([*self._stack[::-1], *(node for _, _, node in sorted(self._heap))])

    def _sizes(self, nodes: list[OpenNode]) -> list[float]:
        """Guess their trees by Le Bodic and Nemhauser's model of branching, which only steers.

        If a node's two branches lower the bound by a and b, the tree grows by a factor g for each
        unit of gap, where g^-a + g^-b = 1.
        """
        without, taking = self._falls
        if not without:
            return [math.exp(LARGEST_EXPONENT)] * len(nodes)
        one = without / self._fall_counts[False]
        other = (taking + tuning.FIRST_GUESS * one) / (self._fall_counts[True] + 1)
        rate = math.log(2) / max(one, other)  # Newton's method rises from here to the root.
        for _ in range(6):
            terms = math.exp(-rate * one), math.exp(-rate * other)
            rate += (sum(terms) - 1) / (one * terms[0] + other * terms[1])
        gaps = np.array([node.estimate - self._cutoff - 1 for node in nodes], dtype=np.float64)
        return list(np.exp(np.clip(rate * gaps, 0, LARGEST_EXPONENT)).tolist())

    def _nodes_left(self) -> float:
        return sum(self._sizes([*self._stack, *(node for _, _, node in self._heap)]))

    @property
    def _on_a_plateau(self) -> bool:
        """The programme does no better than a colouring, as on a constraint problem. Its value then
        stays level far down the tree, so a small gap does not mean a small tree."""
        component = self._component
        return component.weights is None and component.bound >= component.colour_count

    def _listed(self, nodes: list[OpenNode]) -> list[Node]:
        unit = self.fraction_left / max(1.0, self._nodes_left())
        return [
            (node.clique, np.flatnonzero(node.candidates).astype(np.int32), node.bound, unit * size)
            for node, size in zip(nodes, self._sizes(nodes), strict=True)
        ]

    def _search(self, is_root: bool) -> Steps:
        if not (has_root := self._adopt_rows()) and is_root:
            yield from self._tighten_root(self._stack[0])
            has_root = True
        parent_known, resize_at, left = False, 0.0, 0.0
        while not self.idle:
            if not has_root and (fact := self._shared.fact(0)) and fact[0]:
                has_root = self._adopt_rows()
                for node in [*self._stack, *(node for _, _, node in self._heap)]:
                    node.start = None
            if took_vertex := not self._stack:
                self._stack.append(heapq.heappop(self._heap)[2])
            node = self._stack[-1]
            if node.bound > self._cutoff:
                before = node.estimate
                yield from self._tighten(node, self._relaxation.rounds(node))
                if parent_known:
                    self._falls[took_vertex] += max(0.0, before - node.estimate)
                    self._fall_counts[took_vertex] += 1
                parent_known = True
                self.nodes += 1
            yield self._branch(self._stack.pop())
            if self.nodes >= resize_at:
                left = self._nodes_left()
                resize_at = self.nodes + tuning.RESIZING_FRACTION * len(self._heap)
            self.fraction_left *= 1 - max(0.0 if self._on_a_plateau else 1 / (1 + left), 2**-40)

    def _adopt_rows(self) -> bool:
        """Take the root's rows so far. The first number says whether it is finished."""
        if fact := self._shared.fact(0):
            self._relaxation.adopt(fact[1:])
        return bool(fact and fact[0])

    def _tighten_root(self, waiting: OpenNode) -> Steps:
        """Unless it is split, the node stays whole: that is how a resumed run knows the root."""
        root, publish_at = OpenNode([], waiting.candidates, waiting.bound, waiting.bound), 4
        gaps: list[float] = []
        for step, clique in enumerate(self._tighten(root, None, gaps)):
            is_rough = self._stack[0] is waiting and _tails_off(gaps, tuning.ROUGH_GAIN)
            self._rough_root = root if is_rough else None
            waiting.bound = root.bound
            self._shared.prove(root.bound)
            if step >= publish_at and self._relaxation.solved:
                self._publish_rows(finished=False)
                publish_at = 3 * step // 2
            yield clique
        self._rough_root = None
        if root.bound > self._cutoff and isinstance(self._relaxation, Simplex):
            yield from self._relaxation.bound_size(root)
        self._publish_rows(finished=True)
        if self._stack[0] is waiting:
            self._stack[0] = root
        else:
            self._stack[0].start = root.start

    def _publish_rows(self, finished: bool) -> None:
        self._shared.publish(0, [int(finished), *self._relaxation.numbers()])

    def _tighten(
        self, node: OpenNode, rounds: int | None, gaps: list[float] | None = None
    ) -> Steps:
        for certificate in tighten(self._relaxation, node, rounds, lambda: self._cutoff, gaps):
            solved = self._relaxation.solved
            yield self._rounded(node, certificate.reduced_costs) if certificate and solved else None

    def _rounded(self, node: OpenNode, reduced_costs: Numbers) -> list[int] | None:
        """Return the clique nearest the programme's solution, if it is the best so far."""
        order = np.lexsort((reduced_costs, -self._relaxation.values))
        order = order[node.candidates[order]].astype(np.int32)
        return self._if_better(node.clique + self._clique_in_order(self._conflicts, order))

    def _if_better(self, clique: list[int]) -> list[int] | None:
        if (value := self._component.value_of(clique)) <= self._cutoff:
            return None
        self._cutoff = value
        return clique

    def _branch(self, node: OpenNode) -> list[int] | None:
        """Go on without a vertex, and let the child that takes it wait. The first has the longer
        chain of nodes below it, which then keeps its basis and stays on one worker."""
        if node.bound <= self._cutoff or self._relaxation.is_overfull(node):
            return None
        if not node.candidates.any():
            return self._if_better(node.clique)
        values = self._relaxation.values
        vertex = branching_vertex(self._conflicts, self._weights, values, node.candidates)
        without = node.candidates.copy()
        without[vertex] = False
        if not node.clique:
            # Such nodes are one chain from the root, so all cliques with a vertex that they lack
            # are accounted for. Those with one of its images weigh the same.
            without &= ~np.isin(self._orbit_of, self._orbit_of[~without])
        compatible = node.candidates & as_booleans(self._component.matrix[vertex], len(without))
        clique = [*node.clique, vertex]
        waiting = OpenNode(clique, compatible, node.bound, node.estimate, node.start)
        affordable = tuning.MOST_BYTES // node.start.bytes if node.start else tuning.MOST_NODES
        if len(self._heap) < min(tuning.MOST_NODES, affordable):
            heapq.heappush(self._heap, (-node.bound, next(self._newest_first), waiting))
        else:
            waiting.start = node.start if len(self._stack) < affordable else None
            self._stack.append(waiting)
        self._stack.append(OpenNode(node.clique, without, node.bound, node.estimate, node.start))
        return None

    @cached_property
    def _orbit_of(self) -> Numbers:
        """Name each vertex's orbit by its first vertex, if presolve has found symmetry."""
        component, orbit_of = self._component, np.arange(self._component.size)
        if component.problem.symmetric and automorphisms.library_installed():
            deadline = for_one_call(self._shared.clock, self._shared.ends_at)
            group = automorphisms.generators_of(component.matrix, component.weights, deadline)
            for orbit in () if group is None else groups.orbits_of(group):
                orbit_of[orbit] = orbit[0]
        return orbit_of


def branching_vertex(conflicts: Matrix, weights: Numbers, values: Reals, candidates: Mask) -> int:
    """Choose the most fractional one, weighed by how much of the solution conflicts with it."""
    support = np.flatnonzero(values * candidates)
    if not len(support):
        return int(candidates.argmax())
    values, rivals = values[support], as_booleans(conflicts[support], len(candidates))[:, support]
    against = np.einsum("ij,j->i", rivals, values * weights[support])
    return int(support[np.argmax(values * (1 - values) * against + 1e-9 * against)])


def tighten(
    relaxation: RowAction | Simplex,
    node: OpenNode,
    rounds: int | None,
    cutoff: Callable[[], int],
    gaps: list[float] | None = None,
) -> Iterator[Certificate | None]:
    """Solve, and add violated rows for so many rounds, or for as long as that pays. Yield each
    step's certificate, and None while rows are being sought. Each round adds its gap to `gaps`."""
    gaps = [] if gaps is None else gaps
    while node.bound > cutoff() and not relaxation.is_overfull(node):
        for _ in range(tuning.MOST_STEPS):
            yield relaxation.step(node, cutoff())
            if relaxation.solved or node.bound <= cutoff():
                break
        gaps.append(node.estimate - cutoff())
        enough = _tails_off(gaps, tuning.ROOT_GAIN) if rounds is None else len(gaps) > rounds
        if enough or node.bound <= cutoff() or not (yield from relaxation.separate(node)):
            return


def _tails_off(gaps: list[float], gain: float) -> bool:
    window = tuning.ROOT_WINDOW
    return len(gaps) > window and gaps[-1 - window] - gaps[-1] <= gain * gaps[-1]
