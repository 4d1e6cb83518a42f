"""Code outside the engines gets the table as an argument, and so cannot know one by its name."""

from collections.abc import Sequence

from maxclique_mpi.errors import InputError
from maxclique_mpi.heuristics import HEURISTICS
from maxclique_mpi.model.node_pool import NodePool
from maxclique_mpi.model.problem import Problem
from maxclique_mpi.options import Options
from maxclique_mpi.options.checks import switched_on
from maxclique_mpi.search.contract import Engine
from maxclique_mpi.switches import is_off


class EngineTable:
    """The default engine takes any problem, and any subproblem that presolve makes."""

    def __init__(self, rows: Sequence[Engine], default: Engine) -> None:
        self.rows, self.default = list(rows), default
        self.names = [engine.name for engine in rows]
        self.heuristics = [*HEURISTICS, *(own for engine in rows for own in engine.heuristics)]

    def of_pool(self, pool: int) -> Engine:
        return self.rows[NodePool.numbered(pool).engine]

    def pool(self, engine: Engine, component: int, probing: bool = False) -> int:
        return NodePool(component, self.names.index(engine.name), probing).number

    def favourite(self, problem: Problem, component: int) -> Engine:
        name = problem.sole_engine or problem.favourites.get(component, self.default.name)
        return self.rows[self.names.index(name)]

    def permitted(self, options: Options) -> list[Engine]:
        """List the engines that may race."""
        racing = {engine.name: engine for engine in self.rows if engine.prior}
        if options.engines is None:
            rivals = switched_on(options, "reductions")
            rivals_on = [name for name in racing if rivals and not is_off(name)]
            return [e for e in racing.values() if e is self.default or e.name in rivals_on]
        for name in (named := options.engines.split(",")):
            if name not in racing:
                raise InputError(f"--engines: there is no {name!r}; they are {', '.join(racing)}")
        return [engine for name, engine in racing.items() if name in named]

    def permits_default(self, options: Options) -> bool:
        return self.default in self.permitted(options)
