"""This package measures the solver: races against its peers, efficiency tables and timelines."""

import importlib.util

from maxclique_mpi.errors import InputError

NO_PLOTS = "plots need the plots extra: pip install matplotlib"


def have_plots() -> bool:
    return importlib.util.find_spec("matplotlib") is not None


def require_plots() -> None:
    if not have_plots():
        raise InputError(NO_PLOTS)
