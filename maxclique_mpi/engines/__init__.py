"""The table of exact engines. Each module declares its own, and loads what is heavy only to run."""

from __future__ import annotations

from maxclique_mpi.engines.bitset import BITSET, kernel_search
from maxclique_mpi.engines.branch_and_cut import BRANCH_AND_CUT
from maxclique_mpi.engines.branch_and_reduce import BRANCH_AND_REDUCE
from maxclique_mpi.engines.core_guided import CORE_GUIDED
from maxclique_mpi.engines.dolls import DOLLS
from maxclique_mpi.engines.narrow_order import NARROW_ORDER
from maxclique_mpi.engines.partition import PARTITION
from maxclique_mpi.errors import InputError
from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.incumbents import Incumbents
from maxclique_mpi.model.node_pool import WHOLE, NodePool
from maxclique_mpi.model.problem import Problem
from maxclique_mpi.options import Options
from maxclique_mpi.options.checks import switched_on
from maxclique_mpi.search.bound_probing import probing_search
from maxclique_mpi.search.contract import Engine, Search, SharedPool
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


def require_an_engine(component: CoComponent, options: Options) -> None:
    named = [ENGINES[row] for row in permitted_rows(options)]
    obstacles = [engine.obstacle(component) for engine in named]
    if component.gap > 0 and all(obstacles):
        raise InputError(f"--engines {named[0].name} cannot run on this graph: {obstacles[0]}")


def favourite_row(problem: Problem, component: int) -> int:
    return row_of(problem.favourites.get(component, BITSET.name))


def engine_of(pool: int) -> Engine:
    return BITSET if pool == WHOLE else ENGINES[NodePool.numbered(pool).engine]


def missed_libraries(problem: Problem, incumbents: Incumbents, options: Options) -> list[str]:
    """Those that an engine would use on the largest co-component, if they were installed."""
    if not problem.portfolio:
        return []
    sizes = [len(vertices) for vertices in problem.components]
    component = CoComponent(problem, sizes.index(max(sizes)), incumbents)
    return [
        engine.library.package
        for engine in map(ENGINES.__getitem__, permitted_rows(options))
        if engine.library and engine.library.is_missing(component.weights is not None)
        if engine.prior(component)
    ]


class SolverContext:
    """One thread's co-components and boards, each made when it is first needed."""

    def __init__(self, problem: Problem, incumbents: Incumbents, clock: Clock, seed: int) -> None:
        self.problem, self.incumbents, self.clock, self._seed = problem, incumbents, clock, seed
        self._components: dict[int, CoComponent] = {}
        self.shared_pools: dict[int, SharedPool] = {}

    def component(self, index: int) -> CoComponent:
        if index not in self._components:
            self._components[index] = CoComponent(self.problem, index, self.incumbents, self._seed)
        return self._components[index]

    def release(self, index: int) -> None:
        """Free a closed co-component's matrix."""
        if component := self._components.get(index):
            component.forget_graph()

    def shared(self, pool: int) -> SharedPool:
        if pool not in self.shared_pools:
            component = self.component(NodePool.numbered(pool).component)
            self.shared_pools[pool] = SharedPool(component, pool, self.clock)
        return self.shared_pools[pool]

    def new_search(self, pool: int) -> Search:
        if pool == WHOLE and self.problem.sweeps:
            return NARROW_ORDER.search(SharedPool(self.component(0), WHOLE, self.clock))
        if pool == WHOLE:
            return kernel_search(self.problem, self.incumbents, self.incumbents.cutoffs, self.clock)
        engine, shared = engine_of(pool), self.shared(pool)
        if NodePool.numbered(pool).probing:
            return probing_search(engine, shared)
        return engine.search(shared)
