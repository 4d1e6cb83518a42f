import numpy as np
from numpy.typing import NDArray

class Sweep:
    def __init__(
        self,
        offsets: NDArray[np.int64],
        neighbours: NDArray[np.int32],
        weights: NDArray[np.int64],
        chosen: NDArray[np.uint8],
    ) -> None: ...
    @property
    def vertex(self) -> int: ...
    def run(self, work: int, effort: int) -> NDArray[np.int32] | None: ...
    def settle(self, optimum: list[int] | None) -> None: ...
