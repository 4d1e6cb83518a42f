"""Choose the build of the kernel that this rank's processor runs best."""

from __future__ import annotations

import importlib
import os
from typing import TYPE_CHECKING, Any

from maxclique_core.bits.cpu import supported_instruction_sets
from maxclique_mpi.errors import InputError

VARIABLE = "MAXCLIQUE_INSTRUCTION_SET"


def instruction_set() -> str:
    """Name the best supported one, unless the environment forces another."""
    supported = supported_instruction_sets()
    name = os.environ.get(VARIABLE) or supported[-1]
    if name not in supported:
        raise InputError(f"{VARIABLE}={name}: this processor runs {', '.join(supported)}")
    return name


class _ChosenKernel:
    """This stands for the chosen module, so that nothing is loaded before it is needed."""

    def __getattr__(self, name: str) -> Any:
        choose_kernel()
        return object.__getattribute__(self, name)


if TYPE_CHECKING:
    from maxclique_core.engines import kernel_baseline as kernel
else:
    kernel = _ChosenKernel()


def choose_kernel() -> str:
    """Read the environment afresh, as each solve does, and return the instruction set's name."""
    name = instruction_set()
    vars(kernel).update(vars(importlib.import_module(f"maxclique_core.engines.kernel_{name}")))
    return name


def partition_kernel() -> Any:
    """Load the compiled code for partitions into independent sets, which few runs need."""
    return importlib.import_module(f"maxclique_core.engines.partition_{instruction_set()}")
