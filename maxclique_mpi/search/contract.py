"""What an exact engine is. It knows its co-component and its own work, and nothing of its rivals."""

from __future__ import annotations

import importlib.util
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple, Protocol

from maxclique_mpi.model import subproblems
from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.incumbents import CLOSED, Entry, fact_key
from maxclique_mpi.model.problem import Start, Vertices
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.options import Options
from maxclique_mpi.search.phases import Phases
from maxclique_mpi.system.deadline import Clock

UNLIMITED = 2**31 - 1  # as an argument of `Search.set_spawning`

# An engine's prior: its odds against a co-component's favourite, before either has been measured.
DOMINANT, LIKELY, EVEN, PLAUSIBLE, LONG_SHOT = 500.0, 8.0, 1.0, 0.25, 0.01


class Search(Protocol):
    """It works for a slice, and gives away and lists its subproblems. So it runs under every
    schedule and resumes from a checkpoint. cython_core/search/search.pxi explains each method."""

    @property
    def nodes(self) -> int: ...
    @property
    def idle(self) -> bool: ...
    @property
    def weight_ahead(self) -> float: ...
    @property
    def weight_done(self) -> float: ...
    def add(self, subproblems: Packed) -> None: ...
    def run(self, nodes: int, seconds: float = ..., share: float = ...) -> Entry | None: ...
    def set_spawning(self, lower: int, upper: int, depth: int, above: int) -> None: ...
    def take_spawned(self) -> Packed: ...
    def take_cliques(self) -> Packed: ...
    def split(self) -> Packed: ...
    def open_subproblems(self) -> Packed: ...
    def abandon(self) -> Packed: ...


#: (clique, candidates, bound, its fraction of the loaded node's work), in a co-component's own vertices.
#: A fifth element is integers of the solver's own, which `load` gets back unless there are none.
Node = tuple[list[int], Vertices, int, float] | tuple[list[int], Vertices, int, float, Packed]


class NodeSolver(Protocol):
    """The short way to a Search: solve one node at a time. `NodeSearch` does the rest."""

    @property
    def nodes(self) -> int: ...
    @property
    def idle(self) -> bool: ...
    @property
    def fraction_left(self) -> float: ...
    def load(
        self, clique: list[int], candidates: Vertices, bound: int, own: Packed = ..., /
    ) -> None: ...
    def run(self, incumbent: int, nodes: int, seconds: float) -> tuple[int, list[int]] | None: ...
    def split(self) -> Sequence[Node]: ...
    def open_nodes(self) -> Sequence[Node]: ...
    def clear(self) -> None: ...


class SharedPool:
    """What a node pool's searches read and post. Bounds and facts travel like incumbents."""

    def __init__(self, component: CoComponent, pool: int, clock: Clock) -> None:
        self.component, self.pool, self.clock = component, pool, clock
        #: By a subproblem's slot, the value that it has to beat.
        self.cutoffs = component.incumbents.cutoffs[: component.problem.component_slots_end]
        self.bound = CLOSED  # the best that was proved here, even if another is better
        self.bounds_lowered = 0

    def prove(self, bound: int) -> None:
        """No clique of the co-component is worth more than this or the incumbent."""
        component = self.component
        self.bound = min(self.bound, bound)
        if (bound := max(bound, component.incumbent)) < component.bound:
            component.incumbents.offer_bound(component.slot, bound, self.pool)
            self.bounds_lowered += 1

    def publish(self, index: int, numbers: list[int]) -> None:
        """Facts are numbered from 0, without gaps. A later one replaces one of the same index."""
        key, incumbents = fact_key(self.pool, index), self.component.incumbents
        incumbents.offer(key, incumbents.facts.get(key, (0,))[0] + 1, numbers)

    def fact(self, index: int) -> list[int] | None:
        return self.component.incumbents.facts.get(fact_key(self.pool, index), (0, None))[1]


def whole_tree(shared: SharedPool, saved: Start | None, options: Options) -> Phases:
    component = shared.component
    start = saved or Start(
        subproblems.node([], component.vertices, component.bound, component.slot)
    )
    return Phases(component.problem, start, options)


@cache
def _is_installed(module: str, names: tuple[str, ...]) -> bool:
    if importlib.util.find_spec(module) is None:
        return False
    return all(hasattr(importlib.import_module(module), name) for name in names)


class Library(NamedTuple):
    package: str  # as pip knows it
    module: str
    needed: bool = True  # else the engine still lowers bounds without it
    names: tuple[str, ...] = ()  # that older releases of the module lack
    only_for_weights: bool = False

    def is_missing(self, weighted: bool) -> bool:
        used = weighted or not self.only_for_weights
        return used and not _is_installed(self.module, self.names)


class Engine(NamedTuple):
    """An exact engine's declaration."""

    name: str
    search: Callable[[SharedPool], Search]
    #: By cheap features and the present gap; 0 keeps it out unless it is named.
    prior: Callable[[CoComponent], float]
    #: Why it cannot prove a co-component, for a user who names it.
    obstacle: Callable[[CoComponent], str | None] = lambda component: None
    #: Whether the co-component looks made for it, so that it starts first. Rank 0 asks, in presolve.
    is_favourite: Callable[[CoComponent], bool] = lambda component: False
    phases: Callable[[SharedPool, Start | None, Options], Phases] = whole_tree
    library: Library | None = None
    start_seconds: float = 0.001  # what loading it costs
    #: Its subproblems are a tree's nodes, which a manager or a sampler can open in no time.
    opens_quickly: bool = True
    most_workers: int | None = None
    #: Its subproblems merge, so they go from worker to worker by their keys, under every schedule.
    exchanges: bool = False

    @property
    def is_one_tree(self) -> bool:
        """Then its open subproblems are all that is left, and can be sampled."""
        return self.opens_quickly and self.phases is whole_tree


class Translated:
    """A search with slots of its own, whose finds are translated to the co-component's."""

    def __init__(self, search: Search, translate: Callable[[Entry | None], Entry | None]) -> None:
        self._search, self._translate = search, translate

    def run(self, nodes: int, seconds: float = 1e9, share: float = 1e9) -> Entry | None:
        return self._translate(self._search.run(nodes, seconds, share))

    def __getattr__(self, name: str) -> Any:
        return getattr(self._search, name)


def needs_matrix(component: CoComponent) -> str | None:
    return (
        None
        if component.fits_matrix
        else f"{component.size:,} vertices are too many for its matrix"
    )
