from typing import Any

import numpy as np
from numpy.typing import NDArray

_Numbers = NDArray[np.int64]
_Vertices = NDArray[np.int32]
_Reals = NDArray[np.float64]

def subtract(
    starts: _Numbers, members: _Vertices, duals: NDArray[Any], residuals: NDArray[Any]
) -> None: ...
def scale(
    starts: _Numbers, members: _Vertices, room: _Reals, values: _Reals, overshoot: float
) -> None: ...
def descend(starts: _Numbers, members: _Vertices, duals: _Numbers, residuals: _Numbers) -> None: ...
def grow_violated(
    offsets: _Numbers,
    neighbours: _Vertices,
    draws: _Reals,
    seeds: _Numbers,
    values: _Reals,
    residuals: _Reals,
    temperature: float,
    violated: float,
    marks: _Vertices,
) -> tuple[_Numbers, _Vertices, _Reals]: ...
