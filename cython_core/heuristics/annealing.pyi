import numpy as np
from numpy.typing import NDArray

_Numbers = NDArray[np.int64]
_Vertices = NDArray[np.int32]
_Mask = NDArray[np.bool_]

def greedy_independent_set(
    offsets: _Numbers, neighbours: _Vertices, weights: _Numbers | None = None
) -> _Vertices: ...
def first_free_set(offsets: _Numbers, neighbours: _Vertices, order: _Vertices) -> _Numbers: ...
def merge(
    offsets: _Numbers, neighbours: _Vertices, weights: _Numbers, held: _Mask, offered: _Numbers
) -> int: ...

class Annealing:
    work: int
    visits: int
    def __init__(
        self,
        offsets: _Numbers,
        neighbours: _Vertices,
        weights: _Numbers,
        start: _Numbers,
        seed: int,
    ) -> None: ...
    def run(self, work: int, churn: float) -> None: ...
    def take_sets(self) -> tuple[_Numbers, _Numbers]: ...
