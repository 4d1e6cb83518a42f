import numpy as np
from numpy.typing import NDArray

def maximum_matching(
    offsets: NDArray[np.int64], neighbours: NDArray[np.int32], left: NDArray[np.bool_]
) -> tuple[NDArray[np.int32], NDArray[np.bool_]]: ...
