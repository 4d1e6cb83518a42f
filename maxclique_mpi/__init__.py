"""An exact maximum clique solver, from one core to a cluster."""

import importlib
from typing import TYPE_CHECKING, Any

from maxclique_mpi.errors import InputError, SolverError
from maxclique_mpi.version import __version__

if TYPE_CHECKING:
    from maxclique_mpi import generators
    from maxclique_mpi.batch import solve_many
    from maxclique_mpi.formats import read_graph, write_graph
    from maxclique_mpi.graph import Graph
    from maxclique_mpi.options import Options
    from maxclique_mpi.result import BatchRow, Estimate, Progress, Result
    from maxclique_mpi.run.estimation import estimate
    from maxclique_mpi.solver import solve
    from maxclique_mpi.streaming import iter_cliques

__all__ = [
    "BatchRow",
    "Estimate",
    "Graph",
    "InputError",
    "Options",
    "Progress",
    "Result",
    "SolverError",
    "__version__",
    "estimate",
    "generators",
    "iter_cliques",
    "read_graph",
    "solve",
    "solve_many",
    "write_graph",
]

# Loaded on first use, so that the command line can set numpy's environment before importing it.
_HOMES = {
    "BatchRow": "result",
    "Estimate": "result",
    "Graph": "graph",
    "Options": "options",
    "Progress": "result",
    "Result": "result",
    "estimate": "run.estimation",
    "iter_cliques": "streaming",
    "read_graph": "formats",
    "solve": "solver",
    "solve_many": "batch",
    "write_graph": "formats",
}


def __getattr__(name: str) -> Any:
    if name == "generators":
        return importlib.import_module(f"{__name__}.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
