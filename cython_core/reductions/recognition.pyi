import numpy as np
from numpy.typing import NDArray

def bipartition(
    offsets: NDArray[np.int64], neighbours: NDArray[np.int32]
) -> tuple[NDArray[np.bool_], int] | None: ...
def chordal_order(
    offsets: NDArray[np.int64], neighbours: NDArray[np.int32], complement: bool
) -> NDArray[np.int32] | None: ...
