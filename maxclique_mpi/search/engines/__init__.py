"""The table of exact engines. Each module declares its own, and loads what is heavy only to run."""

from __future__ import annotations

from maxclique_mpi.errors import InputError
from maxclique_mpi.options import Options
from maxclique_mpi.options.checks import switched_on
from maxclique_mpi.search.engines.bitset import BITSET, kernel_search
from maxclique_mpi.search.engines.branch_and_cut import BRANCH_AND_CUT
from maxclique_mpi.search.engines.branch_and_reduce import BRANCH_AND_REDUCE
from maxclique_mpi.search.engines.core_guided import CORE_GUIDED
from maxclique_mpi.search.engines.descent import descending_search
from maxclique_mpi.search.engines.dolls import DOLLS
from maxclique_mpi.search.engines.interface import Board, Engine, Search
from maxclique_mpi.search.engines.narrow_order import NARROW_ORDER
from maxclique_mpi.search.engines.partition import PARTITION
from maxclique_mpi.search.model.frontier import WHOLE, Frontier
from maxclique_mpi.search.model.incumbents import Incumbents
from maxclique_mpi.search.model.parts import Part
from maxclique_mpi.search.model.problem import Problem
from maxclique_mpi.system.deadline import Clock

#: Checkpoints know an engine by its row, so new ones go last.
ENGINES: list[Engine] = [
    BITSET,
    PARTITION,
    BRANCH_AND_REDUCE,
    BRANCH_AND_CUT,
    CORE_GUIDED,
    DOLLS,
    NARROW_ORDER,
]


def row_of(name: str) -> int:
    names = [engine.name for engine in ENGINES]
    if name not in names:
        raise InputError(f"--engines: there is no {name!r}; they are {', '.join(names)}")
    return names.index(name)


def permitted_rows(options: Options) -> list[int]:
    if options.engines is not None:
        return sorted({row_of(name) for name in options.engines.split(",")})
    return list(range(len(ENGINES) if switched_on(options, "reductions") else 1))


def permits_bitset(options: Options) -> bool:
    return row_of(BITSET.name) in permitted_rows(options)


def require_named_engines(options: Options) -> None:
    for row in permitted_rows(options) if options.engines is not None else ():
        name, library = ENGINES[row].name, ENGINES[row].library
        if library and library.is_missing(options.weighted):
            raise InputError(f"--engines {name} needs {library.package}, of the full extra")


def require_an_engine(part: Part, options: Options) -> None:
    named = [ENGINES[row] for row in permitted_rows(options)]
    obstacles = [engine.obstacle(part) for engine in named]
    if part.gap > 0 and all(obstacles):
        raise InputError(f"--engines {named[0].name} cannot run on this graph: {obstacles[0]}")


def favourite_row(problem: Problem, part: int) -> int:
    return row_of(problem.favourites.get(part, BITSET.name))


def engine_of(frontier: int) -> Engine:
    return BITSET if frontier == WHOLE else ENGINES[Frontier.numbered(frontier).engine]


def missed_libraries(problem: Problem, incumbents: Incumbents, options: Options) -> list[str]:
    """Those that an engine would use on the largest part, if they were installed."""
    if not problem.portfolio:
        return []
    sizes = [len(vertices) for vertices in problem.parts]
    part = Part(problem, sizes.index(max(sizes)), incumbents)
    return [
        engine.library.package
        for engine in map(ENGINES.__getitem__, permitted_rows(options))
        if engine.library and engine.library.is_missing(part.weights is not None)
        if engine.promise(part)
    ]


class Workbench:
    """One thread's parts and boards, each made when it is first needed."""

    def __init__(self, problem: Problem, incumbents: Incumbents, clock: Clock, seed: int) -> None:
        self.problem, self.incumbents, self.clock, self._seed = problem, incumbents, clock, seed
        self._parts: dict[int, Part] = {}
        self.boards: dict[int, Board] = {}

    def part(self, index: int) -> Part:
        if index not in self._parts:
            self._parts[index] = Part(self.problem, index, self.incumbents, self._seed)
        return self._parts[index]

    def release(self, index: int) -> None:
        """Free a closed part's matrix."""
        if part := self._parts.get(index):
            part.forget_graph()

    def board(self, frontier: int) -> Board:
        if frontier not in self.boards:
            part = self.part(Frontier.numbered(frontier).part)
            self.boards[frontier] = Board(part, frontier, self.clock)
        return self.boards[frontier]

    def new_search(self, frontier: int) -> Search:
        if frontier == WHOLE and self.problem.sweeps:
            return NARROW_ORDER.search(Board(self.part(0), WHOLE, self.clock))
        if frontier == WHOLE:
            return kernel_search(self.problem, self.incumbents, self.incumbents.cutoffs, self.clock)
        engine, board = engine_of(frontier), self.board(frontier)
        if Frontier.numbered(frontier).descends:
            return descending_search(engine, board)
        return engine.search(board)
