"""A caller hears of a running solve through these."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol

if TYPE_CHECKING:
    from maxclique_mpi.model.batches import Punctuation
    from maxclique_mpi.result import Progress, Result

CliqueCallback = Callable[[list[Any]], object]
#: This takes many cliques at once.
BatchCallback = Callable[[list[list[Any]]], object]


class Writer(Protocol):
    """It takes the cliques as text, which the ranks make."""

    @property
    def punctuation(self) -> Punctuation: ...
    @property
    def resumable(self) -> bool: ...
    def word(self, label: Any) -> str: ...
    def write(self, text: memoryview) -> None: ...
    def mark(self) -> dict[str, Any]:
        """Bring all that was written to the disk, and describe it."""

    def resume(self, mark: dict[str, Any]) -> None:
        """Go on from a mark, and drop whatever followed it."""


@dataclass(eq=False, repr=False)
class Callbacks:
    """All are called on rank 0 only, in the calling thread."""

    progress: Callable[[Progress], object] | None = None
    on_incumbent: Callable[[Result], object] | None = None
    on_clique: CliqueCallback | None = None
    on_note: Callable[[str], object] | None = None
    on_batch: BatchCallback | None = None
    writer: Writer | None = None

    @property
    def takes_batches(self) -> BatchCallback | None:
        if on_clique := self.on_clique:
            return lambda cliques: deque(map(on_clique, cliques), maxlen=0)
        return self.on_batch

    def announce(self, result: Result) -> None:
        """Pass on at once all that a longer run would have told."""
        if self.on_note:
            for note in result.notes:
                self.on_note(note)
        if self.on_incumbent and result.clique and result.count is None:
            self.on_incumbent(result)
