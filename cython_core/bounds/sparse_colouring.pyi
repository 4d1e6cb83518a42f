import numpy as np
from numpy.typing import NDArray

def first_fit(
    offsets: NDArray[np.int64],
    neighbours: NDArray[np.int32],
    complement: bool,
    order: NDArray[np.int32],
) -> NDArray[np.int32]: ...
