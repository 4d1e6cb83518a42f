import numpy as np
from numpy.typing import NDArray

def from_pairs(
    vertex_count: int, tails: NDArray[np.int64], heads: NDArray[np.int64]
) -> tuple[NDArray[np.int64], NDArray[np.int32], int]: ...
def from_lower_triangle(
    bits: NDArray[np.uint8], first_bits: NDArray[np.int64]
) -> tuple[NDArray[np.int64], NDArray[np.int32]]: ...
def from_graph6(body: bytes, vertex_count: int) -> tuple[NDArray[np.int64], NDArray[np.int32]]: ...
def number_by_first_use(values: NDArray[np.int64]) -> NDArray[np.int64]: ...
def first_violation(
    offsets: NDArray[np.int64],
    neighbours: NDArray[np.int32],
    vertices: list[int],
    complement: bool,
) -> tuple[int, int] | None: ...
