"""Select the node pools that may race on a co-component, and give each its prior."""

from maxclique_mpi.errors import InputError
from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.node_pool import NodePool
from maxclique_mpi.options import Options
from maxclique_mpi.options.checks import switched_on
from maxclique_mpi.portfolio import tuning
from maxclique_mpi.search.context import SolverContext
from maxclique_mpi.search.contract import DOMINANT, EVEN, LIKELY, Engine
from maxclique_mpi.search.engine_table import EngineTable


def is_probing(pool: int) -> bool:
    return NodePool.numbered(pool).probing


class Selection:
    """The first candidate starts at once. It is the favourite, unless the user left that out."""

    def __init__(self, context: SolverContext, index: int, options: Options) -> None:
        component, engines, self._context = context.component(index), context.engines, context
        self._component, self._engines, self._named = component, engines, options.engines
        self._favourite = favourite = engines.favourite(component.problem, component.index)
        rivals = [] if component.problem.sole_engine else engines.permitted(options)
        if rivals and self._named is not None:
            rivals = [engine for engine in rivals if not engine.obstacle(component)]
        else:  # A checkpoint's favourite may be from a run with other options.
            rivals.append(favourite)
        rivals.sort(key=lambda engine: engine is not favourite)
        self.candidates = list(dict.fromkeys(engines.pool(e, component.index) for e in rivals))
        probes = switched_on(options, "reductions") and not component.problem.sole_engine
        if probes and favourite in rivals:
            self.candidates.append(engines.pool(favourite, component.index, probing=True))

    def prior(self, pool: int) -> float:
        if is_probing(pool):
            return LIKELY if self._bound_may_be_met() else tuning.PROBING_PRIOR
        engine = self._engines.of_pool(pool)
        if self._named is not None or engine is self._favourite:
            return EVEN
        lacking = engine.library and engine.library.needed and _lacks(engine, self._component)
        return engine.prior(self._context.shared(pool)) if engine.prior and not lacking else 0.0

    def _bound_may_be_met(self) -> bool:
        """A large co-component's optimum often equals the size of its clique cover. Searching for
        that value forces a vertex from each clique, so propagation is strong."""
        if not (self._component.is_large and self._component.weights is None):
            return False
        return all(self.prior(pool) < DOMINANT for pool in self.candidates if not is_probing(pool))


def _lacks(engine: Engine, component: CoComponent) -> bool:
    return bool(engine.library and engine.library.is_missing(component.weights is not None))


def require_libraries(engines: EngineTable, options: Options) -> None:
    for name, library in ((engine.name, engine.library) for engine in engines.permitted(options)):
        if options.engines is not None and library and library.is_missing(options.weighted):
            raise InputError(f"--engines {name} needs {library.package}, of the full extra")


def require_an_engine(component: CoComponent, engines: EngineTable, options: Options) -> None:
    named = engines.permitted(options)
    obstacles = [engine.obstacle(component) for engine in named]
    if component.gap > 0 and all(obstacles):
        raise InputError(f"--engines {named[0].name} cannot run on this graph: {obstacles[0]}")


def missed_libraries(context: SolverContext, options: Options) -> list[str]:
    """List those that an engine would use on the largest co-component, if they were installed."""
    index, engines = context.problem.largest_component, context.engines
    return [
        engine.library.package
        for engine in engines.permitted(options)
        if engine.library and engine.prior and _lacks(engine, context.component(index))
        if engine.prior(context.shared(engines.pool(engine, index)))
    ]
