from typing import Any

import numpy as np
from numpy.typing import NDArray

_Numbers = NDArray[np.int64]

class PivotTree:
    def __init__(
        self,
        problem: Any,
        cutoffs: _Numbers,
        maximal: bool,
        keep_cliques: bool,
        most: int | None,
        vertex_bytes: int = 0,
    ) -> None: ...
    @property
    def nodes(self) -> int: ...
    def walk(
        self, subproblems: _Numbers, nodes: int, seconds: float
    ) -> tuple[int, _Numbers, bool]: ...
    @staticmethod
    def subtree_weight(subproblems: _Numbers) -> int: ...
    def take_cliques(self) -> _Numbers: ...
    def take_tallies(self) -> _Numbers: ...
    def vertex_tallies(self) -> _Numbers: ...
