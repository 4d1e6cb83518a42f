import numpy as np
from numpy.typing import NDArray

_Node = tuple[list[int], NDArray[np.int32], int, float, NDArray[np.int64]]

class BranchAndReduce:
    def __init__(
        self,
        offsets: NDArray[np.int64],
        neighbours: NDArray[np.int32],
        weights: NDArray[np.int64] | None,
        hard_effort: int = ...,
        heuristic: bool = True,
    ) -> None: ...
    @property
    def idle(self) -> bool: ...
    @property
    def nodes(self) -> int: ...
    @property
    def fraction_left(self) -> float: ...
    def load(
        self,
        clique: list[int],
        candidates: NDArray[np.int32],
        bound: int,
        reduced_graph: NDArray[np.int64] | None = None,
    ) -> None: ...
    def run(self, incumbent: int, nodes: int, seconds: float) -> tuple[int, list[int]] | None: ...
    def split(self) -> list[_Node]: ...
    def open_nodes(self) -> list[_Node]: ...
    def clear(self) -> None: ...
