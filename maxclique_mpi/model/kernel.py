"""Choose the build of the kernel that this rank's processor runs best."""

import importlib
from typing import TYPE_CHECKING, Any

from maxclique_core.bits.cpu import supported_instruction_sets, variable
from maxclique_mpi.errors import InputError

VARIABLE = "MAXCLIQUE_INSTRUCTION_SET"
_SUPPORTED = supported_instruction_sets()


def instruction_set() -> str:
    """Name the best supported one, unless the environment forces another."""
    name = variable(VARIABLE.encode()) or _SUPPORTED[-1]
    if name not in _SUPPORTED:
        raise InputError(f"{VARIABLE}={name}: this processor runs {', '.join(_SUPPORTED)}")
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
    if vars(kernel).get("chosen") != name:
        module = importlib.import_module(f"maxclique_core.engines.kernel_{name}")
        vars(kernel).update(vars(module), chosen=name)
    return name


def partition_kernel() -> Any:
    """Load the compiled code for partitions into independent sets, which few runs need."""
    return importlib.import_module(f"maxclique_core.engines.partition_{instruction_set()}")
