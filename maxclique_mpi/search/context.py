"""A thread makes its co-components, shared pools and searches here, each when it is needed."""

import math
from dataclasses import dataclass, field

from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.knowledge import Knowledge
from maxclique_mpi.model.node_pool import NodePool
from maxclique_mpi.model.problem import Problem
from maxclique_mpi.search.bound_probing import probing_search
from maxclique_mpi.search.contract import Search
from maxclique_mpi.search.engine_table import EngineTable
from maxclique_mpi.search.shared_pool import SharedPool
from maxclique_mpi.system.deadline import Clock


@dataclass(eq=False, repr=False)
class SolverContext:
    """This is all that a search needs: presolve and the sampler use one without any worker."""

    problem: Problem
    knowledge: Knowledge
    engines: EngineTable
    clock: Clock
    seed: int = 0
    ends_at: float = math.inf  # The time limit ends then, on the clock.
    _components: dict[int, CoComponent] = field(default_factory=dict)
    _shared_pools: dict[int, SharedPool] = field(default_factory=dict)

    def component(self, index: int) -> CoComponent:
        if index not in self._components:
            self._components[index] = CoComponent(self.problem, index, self.knowledge, self.seed)
        return self._components[index]

    def shared(self, pool: int) -> SharedPool:
        if pool not in self._shared_pools:
            component = self.component(NodePool.numbered(pool).component)
            self._shared_pools[pool] = SharedPool(component, pool, self.clock, self.ends_at)
        return self._shared_pools[pool]

    def new_search(self, pool: int) -> Search:
        engine, shared = self.engines.of_pool(pool), self.shared(pool)
        probing = NodePool.numbered(pool).probing
        return probing_search(engine, shared) if probing else engine.search(shared)
