"""Rank 0 keeps the accounts of a listing or a count, and passes the cliques on to the caller."""

from collections import Counter
from typing import TYPE_CHECKING, Any

import numpy as np

from maxclique_mpi.errors import InputError
from maxclique_mpi.graph import Graph
from maxclique_mpi.model.batches import Batch, Encoder, Encoding
from maxclique_mpi.model.subproblems import NOTHING, Packed
from maxclique_mpi.options import Options
from maxclique_mpi.options.checks import yields_cliques
from maxclique_mpi.presolve.pipeline import Presolved
from maxclique_mpi.run import vertex_counts
from maxclique_mpi.run.callbacks import BatchCallback, Writer
from maxclique_mpi.run.counts import (
    Counts,
    Expired,
    Tallies,
    count_visited,
    counts_of_components,
    largest_size,
    product_of,
    wanted_counts,
)

if TYPE_CHECKING:
    from maxclique_mpi.run.classes import Classes


def _words(graph: Graph, writer: Writer) -> tuple[bytes, Packed]:
    from maxclique_core.listing.cliques import decimal_words

    labels, separator = graph.labels, writer.punctuation.separator
    if isinstance(labels, range):
        labels = np.arange(labels.start, labels.stop, labels.step)
    if isinstance(labels, np.ndarray):
        return decimal_words(np.ascontiguousarray(labels, dtype=np.int64), separator)
    words = [writer.word(label).encode() + separator for label in labels]
    return b"".join(words), np.cumsum([0, *map(len, words)])


class Listing:
    def __init__(
        self, graph: Graph, options: Options, writer: Writer | None, on_batch: BatchCallback | None
    ) -> None:
        self._graph, self._options, self._writer = graph, options, writer
        #: This holds the cliques, when they are wanted and there is nowhere to stream them to.
        self.collected: list[list[Any]] | None = None
        if yields_cliques(options) and not writer and not on_batch:
            self.collected = []
            on_batch = self.collected.extend
        self._on_batch = on_batch
        self._labels: list[Any] = []
        self.classes: Classes | None = None  # --distinct sets them.
        #: If best cliques are wanted, this is the one that the first search proved.
        self.optimum: list[int] | None = None
        self.largest: list[int] = []
        self.resumed = False
        self._listed: Counter[int] = Counter()  # The keys are sizes.
        self._earlier: Tallies = Counter()
        self._reported = self._earlier_by_vertex = NOTHING.reshape(0, 4)
        self._visits = NOTHING  # A count that visits each clique adds up each vertex's here.
        #: These are the co-components' counts, and their product.
        self._products: tuple[list[Counts], Counts] = [], {}

    def check_resumable(self) -> None:
        if yields_cliques(self._options) and not (self._writer and self._writer.resumable):
            raise InputError(
                "--checkpoint: cliques that were passed on cannot be taken back, so only a count, "
                "or a listing to a file with --output, can be resumed"
            )

    def begin(self, presolved: Presolved, expired: Expired) -> Encoding | None:
        """Return what the ranks need to finish their cliques. With a limit they leave that to
        rank 0, which alone knows where to cut."""
        self._presolved, goal = presolved, presolved.problem.goal
        self._expired = expired
        if goal.per_vertex and not presolved.problem.tallies_by_size and not len(self._visits):
            self._visits = np.zeros(presolved.problem.vertex_count, dtype=np.int64)
        if not goal.wants_cliques:
            return None
        encoding = self._encoding()
        self._encoder = Encoder(encoding)
        if self._fixed_are_wanted and not self._listed:  # They come first, so not on resuming.
            self._pass_on(self._encoder.encode(np.zeros(1, dtype=np.int64)))
            if self.classes:
                self.classes.is_new(presolved.postsolve.restore([]))
        if self.classes and not presolved.stopped:
            self.take(NOTHING)  # An earlier run may have left some waiting.
        return encoding if goal.limit is None and not goal.distinct else None

    def _encoding(self) -> Encoding:
        from maxclique_core.listing.cliques import WORD_PADDING

        graph, postsolve = self._graph, self._presolved.postsolve
        rows = graph.offsets, graph.neighbours
        encoding = Encoding(*rows, self._options.complement, postsolve.names, postsolve.fixed)
        if self._writer:
            words, encoding.word_starts = _words(graph, self._writer)
            encoding.words = np.frombuffer(words + bytes(WORD_PADDING), dtype=np.uint8)
            encoding.punctuation = self._writer.punctuation
        elif self._on_batch:
            self._labels = graph.labels_of(range(graph.vertex_count))
        return encoding

    @property
    def _fixed_are_wanted(self) -> bool:
        """The fixed vertices are a clique by themselves, which the search never reports."""
        problem, postsolve = self._presolved.problem, self._presolved.postsolve
        if self._presolved.stopped or (problem.goal.maximal and problem.vertex_count):
            return False
        fits = (problem.goal.max_size or 0) >= 0
        return bool(postsolve.fixed) and postsolve.offset > postsolve.cutoff and fits

    @property
    def full(self) -> bool:
        return self._listed.total() == self._options.limit

    def _has_enough(self) -> bool:
        return self.full or self._expired()

    def take(self, packed: Packed) -> bool:
        """Take cliques, and tell whether the limit has been reached."""
        from maxclique_core.listing.cliques import count_members, first_cliques

        if self.classes:
            restore = self._presolved.postsolve.restore
            for clique in self.classes.first_of_each(packed, restore, self._has_enough):
                self._pass_on(self._encoder.encode(np.array([len(clique), *clique])))
        elif self._options.per_vertex:
            count_members(packed, self._visits)
        elif (limit := self._options.limit) is None:
            self._pass_on(Batch.unpack(packed))
        elif length := first_cliques(packed, limit - self._listed.total()):
            self._pass_on(self._encoder.encode(packed[:length]))
        return self.full

    def _pass_on(self, batch: Batch) -> None:
        from maxclique_core.listing.cliques import as_labels

        sizes = batch.counts.nonzero()[0]
        self._listed.update(dict(zip(sizes.tolist(), batch.counts[sizes].tolist(), strict=True)))
        if len(batch.largest) > len(self.largest):
            self.largest = batch.largest.tolist()
        if self._writer:
            self._writer.write(batch.text)
        elif self._on_batch:
            self._on_batch(as_labels(batch.content, self._labels))

    def take_tallies(self, rows: Packed) -> None:
        """Take all of this run's so far, from a snapshot."""
        self._reported = rows.reshape(-1, 4)

    def _tallies(self) -> Tallies:
        tallies = self._earlier.copy()
        for slot, held, pivots, leaves in self._reported[self._reported[:, 0] >= 0].tolist():
            tallies[slot, held, pivots] += leaves
        return tallies

    def _vertex_tallies(self) -> Packed:
        return np.concatenate([self._earlier_by_vertex, self._reported[self._reported[:, 0] < 0]])

    def totals(self, expired: Expired) -> tuple[int, Counts | None]:
        """Return the number of cliques, and the number of each size where that is known."""
        problem, fixed = self._presolved.problem, len(self._presolved.postsolve.fixed)
        counts: Counts = self._listed
        if problem.tallies_by_size and not problem.goal.wants_cliques:
            components = counts_of_components(problem, self._tallies(), expired)
            self._products = components, product_of(components, largest_size(problem), expired)
            unfixed = wanted_counts(problem, self._products[1])
            counts = {fixed + size: count for size, count in unfixed.items()}
        elif not problem.goal.wants_cliques:
            count = count_visited(problem, self._tallies()) + self._fixed_are_wanted
            size = len(self.optimum) if self.optimum and not self._options.weighted else None
            if problem.vertex_count and size is None:
                return count, None
            counts = {size or fixed: count}
        return sum(counts.values()), {size: counts[size] for size in sorted(counts) if counts[size]}

    def per_vertex(self, count: int, expired: Expired) -> dict[Any, int]:
        """This follows `totals`, which gave the count."""
        graph, problem, postsolve = self._graph, self._presolved.problem, self._presolved.postsolve
        counts = np.zeros(graph.vertex_count, dtype=object)
        counts[postsolve.fixed] = count
        if problem.tallies_by_size:
            tallies = self._vertex_tallies()
            unfixed = vertex_counts.from_pivot_tree(problem, tallies, *self._products, expired)
            counts[postsolve.names] = unfixed
        elif problem.vertex_count:
            unfixed = vertex_counts.from_visits(problem, self._visits, self._tallies())
            counts[postsolve.names] = unfixed
        return dict(zip(graph.labels_of(range(graph.vertex_count)), counts.tolist(), strict=True))

    def state(self) -> dict[str, Any]:
        """A checkpoint takes this with a snapshot, when no clique is on its way."""
        per_vertex = None
        if self._options.per_vertex:
            tallies = vertex_counts.merged(self._vertex_tallies()).reshape(-1)
            per_vertex = {"tallies": tallies.tolist(), "visits": self._visits.tolist()}
        return {
            "per_vertex": per_vertex,
            "classes": self.classes and self.classes.state(),
            "optimum": self.optimum,
            "largest": self.largest,
            "listed": list(self._listed.items()),
            "tallies": [[*key, leaves] for key, leaves in self._tallies().items()],
            "written": self._writer.mark() if self._writer else None,
        }

    def start_again(self) -> bool:
        """Forget what was counted, and tell whether that is possible: written cliques are not."""
        self._listed.clear()
        self._earlier.clear()
        if self.classes:
            self.classes.restore({"members": [], "waiting": []})
        self._earlier_by_vertex, self._visits, self.largest = NOTHING.reshape(0, 4), NOTHING, []
        return self._writer is None

    def restore(self, state: dict[str, Any]) -> None:
        if bool(saved := state.get("per_vertex")) != self._options.per_vertex:
            then, now = ("with", "without") if saved else ("without", "with")
            raise InputError(
                f"{self._options.checkpoint}: the checkpoint was made {then} --per-vertex, "
                f"but this run is {now} it; the file was left as it is"
            )
        if saved:
            self._earlier_by_vertex = np.array(saved["tallies"], dtype=np.int64).reshape(-1, 4)
            self._visits = np.array(saved["visits"], dtype=np.int64)
        if self.classes:
            self.classes.restore(state["classes"])
        self.optimum, self.largest, self.resumed = state["optimum"], state["largest"], True
        self._listed.update(dict(state["listed"]))
        self._earlier.update({tuple(key): leaves for *key, leaves in state["tallies"]})
        if self._writer:
            self._writer.resume(state["written"])
