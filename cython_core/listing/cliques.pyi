from typing import Any

import numpy as np
from numpy.typing import NDArray

_Numbers = NDArray[np.int64]
_Vertices = NDArray[np.int32]

WORD_PADDING: int

class Checker:
    def __init__(
        self,
        offsets: _Numbers,
        neighbours: _Vertices,
        complement: bool,
        names: _Vertices,
        fixed: list[int],
    ) -> None: ...
    def sorted_cliques(self, packed: _Numbers) -> tuple[_Numbers, _Numbers, int]: ...

def first_cliques(packed: _Numbers, count: int) -> int: ...
def count_members(packed: _Numbers, counts: _Numbers) -> None: ...
def as_labels(packed: _Numbers, labels: list[Any]) -> list[list[Any]]: ...
def decimal_words(numbers: _Numbers, ending: bytes) -> tuple[bytes, _Numbers]: ...
def as_text(
    packed: _Numbers,
    words: NDArray[np.uint8],
    starts: _Numbers,
    opening: bytes,
    separator: bytes,
    closing: bytes,
) -> tuple[_Numbers, int]: ...
