import numpy as np
from numpy.typing import NDArray

class PairScan:
    pairs: NDArray[np.int64]
    stop: int
    ragged: int
    zeros: int
    def __init__(
        self,
        text: bytes,
        start: int,
        *,
        keyword: bytes = ...,
        separator: bytes = ...,
        skipped: bytes = ...,
        lowest: int = ...,
        highest: int = ...,
        padded: bool = ...,
    ) -> None: ...

def find_line(text: bytes, start: int, comments: bytes) -> int: ...
def scan_rows(
    text: bytes, start: int, row_limit: int
) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.int64]]: ...
