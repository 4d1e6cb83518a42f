"""The order in which a node pool's subproblems are made."""

from maxclique_mpi.engines.bitset.subsets import SubsetPhases
from maxclique_mpi.engines.dolls.phases import DollPhases, OverlappingDollPhases
from maxclique_mpi.engines.narrow_order.phases import LayerPhases
from maxclique_mpi.model.problem import Problem, Start
from maxclique_mpi.options import Options
from maxclique_mpi.options.checks import algorithm_of
from maxclique_mpi.search.phases import Phases

PHASES: dict[str, type[Phases]] = {"parts": Phases, "dolls": DollPhases, "subsets": SubsetPhases}


def phases_of(problem: Problem, start: Start, options: Options) -> Phases:
    kind = PHASES[algorithm_of(options).phases] if problem.vertex_count else Phases
    if options.colour_classes == "overlap" and kind is DollPhases:
        kind = OverlappingDollPhases
    return (LayerPhases if problem.sweeps else kind)(problem, start, options)
