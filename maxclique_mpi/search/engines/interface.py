"""What an engine is: it works for a slice, reports cliques and bounds, and takes up incumbents."""

from __future__ import annotations

import importlib.util
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, Protocol

from maxclique_mpi.search.incumbents import Entry
from maxclique_mpi.search.parts import Part
from maxclique_mpi.search.problem import Vertices
from maxclique_mpi.search.subproblems import Packed

UNLIMITED = 2**31 - 1  # as an argument of `Search.set_spawning`


class Engine(Protocol):
    @property
    def nodes(self) -> int:
        """The work done so far, in search nodes or their like."""

    def run(self, nodes: int, seconds: float = ..., share: float = ...) -> Entry | None:
        """Work for at most so long. Returns at once with a clique that beats its incumbent."""


class Search(Engine, Protocol):
    """An engine that also gives away and lists subproblems, and so runs under every schedule and
    resumes from a checkpoint. cython_core/search/search.pxi explains each method."""

    @property
    def idle(self) -> bool: ...
    @property
    def share_ahead(self) -> float: ...
    @property
    def share_done(self) -> float: ...
    def add(self, subproblems: Packed) -> None: ...
    def set_spawning(self, lower: int, upper: int, depth: int, above: int) -> None: ...
    def take_spawned(self) -> Packed: ...
    def take_cliques(self) -> Packed: ...
    def split(self) -> Packed: ...
    def open_subproblems(self) -> Packed: ...
    def abandon(self) -> Packed: ...


#: (clique, candidates, bound, its fraction of the loaded node's work), in a part's own vertices.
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


class NodeEngine(NamedTuple):
    """A splittable engine's declaration."""

    name: str
    solver: Callable[[Part], NodeSolver]
    #: Whether it, not the bitset search, should share out this part. Rank 0 asks, in presolve.
    leads: Callable[[Part], bool]


class Effort(NamedTuple):
    """Beside T core-seconds of the main search, an engine gets min(T, root sqrt(T)) + linear T:
    much at first, when a better incumbent saves most, and a trickle for ever."""

    root: float
    linear: float
    #: Under the root, T counts the time that the search seems to need yet, up to this multiple.
    foresight: float = 1.0


class Finding(NamedTuple):
    """What one step of a side engine gave."""

    clique: list[int] | None = None
    bound: int | None = None  # no clique of the part is worth more than this or the incumbent
    nodes: int = 3000  # the step's cost to a clock that counts nodes; so many take about 1 ms
    #: The engine's own guess at its time to a proof. Without one, the bound's fall is extrapolated.
    seconds_left: float | None = None
    effort: Effort | None = None  # replaces the declared one


class Turn:
    """What a side engine may know of its time."""

    #: The limits, in nodes and in real seconds, that the next step should keep to.
    budget: tuple[int, float] = (1, 0.0)
    spent = 0.0  # on this part so far
    main_left = float("inf")  # the time that the main search seems to need yet


class SideEngine(NamedTuple):
    """The declaration of an engine that does not split, and runs beside the main search."""

    name: str
    #: A generator that yields after each short step. It ends when it has no more to give.
    steps: Callable[[Part, Turn], Iterator[Finding]]
    suits: Callable[[Part], bool]  # by cheap features
    effort: Effort
    exact: bool = True  # it proves bounds; a heuristic only finds cliques
    seeded: bool = False  # every peer runs it, each with a seed of its own; else one peer does
    #: Core-seconds of the main search before it starts, so that easy graphs pay nothing.
    after: float = 0.002
    library: str | None = None  # the optional module that it imports
    predictable: bool = False  # its `seconds_left` is good to a factor of two or so
    holds_gil: bool = False  # so that of a process's peers only the first runs it

    @property
    def installed(self) -> bool:
        return self.library is None or importlib.util.find_spec(self.library) is not None
