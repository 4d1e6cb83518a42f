import numpy as np
from numpy.typing import NDArray

def greedy_independent_set(
    offsets: NDArray[np.int64],
    neighbours: NDArray[np.int32],
    weights: NDArray[np.int64] | None = None,
) -> NDArray[np.int32]: ...

class SwapSearch:
    @property
    def best_weight(self) -> int: ...
    def __init__(
        self,
        offsets: NDArray[np.int64],
        neighbours: NDArray[np.int32],
        weights: NDArray[np.int64] | None,
        start: NDArray[np.int32],
        seed: int,
    ) -> None: ...
    def run(self, effort: int) -> None: ...
    def best(self) -> NDArray[np.int32]: ...
