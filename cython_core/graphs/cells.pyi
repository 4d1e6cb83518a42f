import numpy as np
from numpy.typing import NDArray

def find_row(text: bytes, start: int, comments: bytes) -> int: ...
def split_row(
    text: bytes, start: int, separator: bytes, most: int, retyped: bool = ..., literal: bool = ...
) -> tuple[list[str], int]: ...

class CellScan:
    positions: NDArray[np.int64]
    widths: NDArray[np.int64]
    ids: NDArray[np.int64]
    values: NDArray[np.float64]
    names: bytes
    is_number: NDArray[np.bool_]
    unclosed: int
    unclear_comma: int
    def __init__(
        self,
        text: bytes,
        start: int,
        separator: bytes,
        roles: bytes | None,
        *,
        comments: bytes = ...,
        row_limit: int = ...,
        words: dict[bytes, float] | None = ...,
        retyped: bool = ...,
        literal: bool = ...,
    ) -> None: ...
