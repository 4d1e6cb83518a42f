"""This search looks for symmetry below the root, on whichever worker has the node.

An orbital node first gets a trial by the ordinary search, for a few times as long as finding its
orbits would take. So orbits are only sought where they can save more than they cost.
"""

import math

from maxclique_core.search.subproblem_header import (
    BOUND,
    CLIQUE_SIZE,
    FRAME,
    HEADER,
    KIND,
    NODE,
    SLOT,
    SUBTREE_WEIGHT,
    VERTEX_COUNT,
)
from maxclique_mpi.engines.bitset import tuning
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.incumbents import Find
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.subproblems import NOTHING, ORBITAL_NODE, Packed, subtree_weight
from maxclique_mpi.search.queue import SubproblemQueue
from maxclique_mpi.search.shared_pool import SharedPool
from maxclique_mpi.symmetry import automorphisms
from maxclique_mpi.symmetry.branching import orbital_branches
from maxclique_mpi.system.deadline import for_one_call


def _as_kind(node: Packed, kind: int) -> Packed:
    copy = node.copy()
    copy[KIND] = kind
    return copy


class OrbitalSearch(SubproblemQueue):
    """The queue holds the orbital nodes, and the kernel gets all others."""

    def __init__(self, shared: SharedPool) -> None:
        super().__init__()
        self._shared, self._problem = shared, shared.problem
        self._plain, self._trial = (kernel.Search(self._problem, shared.cutoffs) for _ in range(2))
        self._components: dict[int, CoComponent] = {}
        self._on_trial = NOTHING
        self._trial_ends = 0
        self._above: int | None = None
        self._weight_done = 0.0

    @property
    def idle(self) -> bool:
        return self._plain.idle and not self.queue and not len(self._on_trial)

    @property
    def weight_ahead(self) -> float:
        on_trial = subtree_weight(self._on_trial) if len(self._on_trial) else 0.0
        return self._plain.weight_ahead + on_trial + super().weight_ahead

    @property
    def weight_done(self) -> float:
        return self._plain.weight_done + self._weight_done

    def add(self, packed: Packed) -> None:
        for node in subproblems.each(packed):
            (super().add if node[KIND] == ORBITAL_NODE else self._plain.add)(node)

    def set_spawning(self, lower: int, upper: int, depth: int, above: int) -> None:
        self._plain.set_spawning(lower, upper, depth, above)
        self._above = above

    def run(self, nodes: int, seconds: float = 1e9, weight: float = math.inf) -> Find | None:
        found = self._step(nodes, seconds, weight)
        self.nodes = self._plain.nodes + self._trial.nodes
        return found

    def _step(self, nodes: int, seconds: float, weight: float) -> Find | None:
        if not self._plain.idle:
            return self._plain.run(nodes, seconds, weight)
        if not len(self._on_trial) and not self._begin_trial(weight):
            return None
        found = self._trial.run(min(nodes, self._trial_ends - self._trial.nodes), seconds)
        if self._trial.idle:
            self._weight_done += subtree_weight(self._on_trial)
            self._on_trial = NOTHING
        elif self._trial.nodes >= self._trial_ends and not found:
            self._branch()
        return found

    def _begin_trial(self, wanted: float) -> bool:
        """Try the next node that is neither pruned nor handed out whole."""
        while self.queue and wanted >= 0:
            node = self.take_first()
            if node[BOUND] <= self._shared.cutoffs[node[SLOT]]:
                self._weight_done += subtree_weight(node)
            elif self._above == -1 and subtree_weight(node) <= 2 * wanted:
                self.spawned.append(node)
                wanted -= subtree_weight(node)
            else:
                self._on_trial, self._trial_ends = node, self._trial.nodes + tuning.TRIAL_NODES
                self._trial.add(_as_kind(node, NODE))
                return True
        return False

    def _branch(self) -> None:
        node, self._on_trial, unsearched = self._on_trial, NOTHING, self._trial.abandon()
        slot, branches = int(node[SLOT]), None
        knowledge = self._shared.component.knowledge
        component = self._components.setdefault(slot, CoComponent(self._problem, slot, knowledge))
        if automorphisms.library_installed():  # This rank may lack it.
            deadline = for_one_call(self._shared.clock, self._shared.ends_at)
            branches = orbital_branches(component, self._reduced(node), deadline)
        if branches is None:
            self._plain.add(unsearched)
        else:
            self.put_first(subproblems.join(branches))

    def _reduced(self, node: Packed) -> Packed:
        """Leave out the vertices that opening it takes or drops, whose symmetry is of no use."""
        if not self._problem.reduce:
            return node
        self._trial.add(_as_kind(node, NODE))
        found = self._trial.run(1)
        frame = self._trial.abandon()
        if found or len(list(subproblems.each(frame))) != 1 or frame[KIND] != FRAME:
            return node
        clique = frame[HEADER : HEADER + frame[CLIQUE_SIZE]]
        vertices = frame[HEADER + len(clique) :][: frame[VERTEX_COUNT]]
        candidates = sorted(max(vertex, ~vertex) for vertex in vertices.tolist())
        reduced = subproblems.node(clique.tolist(), candidates, int(frame[BOUND]), int(node[SLOT]))
        reduced[SUBTREE_WEIGHT] = node[SUBTREE_WEIGHT]
        return reduced

    def take_spawned(self) -> Packed:
        wants_every_child = self._above is not None and self._above >= 0
        own = super().abandon() if wants_every_child else super().take_spawned()
        return subproblems.join([self._plain.take_spawned(), own])

    def split(self) -> Packed:
        busy = bool(len(self._on_trial)) or not self._plain.idle
        given = (len(self.queue) + busy) // 2
        return self.take_last(given) if given else self._plain.split()

    def open_subproblems(self) -> Packed:
        plain = self._plain.open_subproblems()
        return subproblems.join([plain, *self.spawned, self._on_trial, *self.queue])

    def abandon(self) -> Packed:
        packed, self._on_trial = self.open_subproblems(), NOTHING
        self._plain.abandon()
        self._trial.abandon()
        super().abandon()
        return packed
