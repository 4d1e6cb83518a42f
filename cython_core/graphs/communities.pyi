import numpy as np
from numpy.typing import NDArray

def communities(
    offsets: NDArray[np.int64],
    neighbours: NDArray[np.int32],
    sizes: NDArray[np.int64],
    resolution: float,
    sweeps: int,
) -> NDArray[np.int32]: ...
