"""Optional libraries parse some whole formats."""

import importlib
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from maxclique_mpi.errors import InputError


def optional_library(module: str, purpose: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        package = module.partition(".")[0]
        raise InputError(f"{purpose} needs {package}: pip install {package}") from None


@contextmanager
def parsing(place: str) -> Iterator[None]:
    """On bad input these libraries raise errors of many kinds: make each one line."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (MemoryError, InputError):
        raise
    except Exception as error:
        cause = " ".join(str(error).split())[:200] or "malformed"
        raise InputError(f"{place}: {cause}") from None
