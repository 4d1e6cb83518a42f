from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

def class_end(matrix: NDArray[np.uint64], first: int) -> int: ...
def vertex_nodes(
    matrix: NDArray[np.uint64], first: int, subtree_weights: Sequence[float], bound: int
) -> NDArray[np.int64]: ...
