import numpy as np
from numpy.typing import NDArray

_Numbers = NDArray[np.int64]
_Vertices = NDArray[np.int32]
_Mask = NDArray[np.bool_]

def grow_regions(
    offsets: _Numbers, neighbours: _Vertices, count: int, seeds: _Numbers
) -> tuple[_Vertices, _Mask]: ...
def next_to(offsets: _Numbers, neighbours: _Vertices, mask: _Mask) -> _Mask: ...
