"""A sweep has a schedule of its own, in which each worker owns a range of a layer.

Whoever has made states sends the root a sample of their keys. The root cuts the keys into ranges,
and the states go straight to their owners, so that no rank has to hold a whole layer. States may be
swept in any grouping and order: a poor one only merges fewer.
"""

import math
from collections import defaultdict
from typing import NamedTuple, cast

import numpy as np

from maxclique_mpi.engines.narrow_order import tuning
from maxclique_mpi.engines.narrow_order.layers import LayerPhases, Layers, Piece, merged
from maxclique_mpi.memory import memory_limit
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.subproblems import NOTHING, Packed
from maxclique_mpi.parallel import messages
from maxclique_mpi.parallel.links import ROOT
from maxclique_mpi.parallel.schedule import Schedule, Services
from maxclique_mpi.parallel.transports.base import Message
from maxclique_mpi.portfolio.placement import EVERYONE, Plan
from maxclique_mpi.search.phases import Phases

# The states travel as WORK, between any two workers.
SAMPLE = messages.FIRST_OWN_KIND  # To the root go the layer, the states, their bytes and some keys.
RANGES = SAMPLE + 1  # Back go the layer, the senders, the owners and the keys between the owners.

# A worker holds its range, what it makes of it, and a copy of that, in half of its memory.
COPIES = 8


class Sample(NamedTuple):
    states: int
    byte_count: int
    keys: Packed


def _boundaries(samples: list[Sample], fractions: list[float]) -> list[int]:
    """Choose keys that cut the states in those proportions. Round ones split the fewest buckets."""
    samples = [sample for sample in samples if sample.states]
    keys = subproblems.join(sample.keys for sample in samples)
    counts = np.concatenate([np.full(len(s.keys), s.states / len(s.keys)) for s in samples])
    order = np.argsort(keys)
    keys, below = keys[order], counts[order].cumsum()
    cuts = np.searchsorted(below, below[-1] * np.cumsum(fractions)[:-1] / sum(fractions))
    slack = 1 + len(keys) // len(fractions) // 50
    ends = zip(*(keys.take(cuts + s, mode="clip").tolist() for s in (-slack, slack)), strict=True)
    return sorted(high & -(1 << max(0, (low ^ high).bit_length() - 1)) for low, high in ends)


class ExchangeSchedule(Schedule):
    name = "exchange"

    def __init__(self, pool: int, services: Services) -> None:
        super().__init__(pool, services)
        self._layers = cast(Layers, self.search)
        self.handlers |= {
            SAMPLE: self._on_sample,
            RANGES: self._on_ranges,
            messages.WORK: lambda _, payload: self._arrived.extend(self._layers.unpacked(payload)),
        }
        self._copies = COPIES * self.transport.workers_on_node
        self._most_bytes = memory_limit() // self._copies
        #: Each worker gives the sweep this fraction of its time.
        self._fractions = dict.fromkeys(range(self.worker_count), 1.0)
        self._made: dict[int, Piece] = {}  # The pieces wait here by layer, for their ranges.
        self._arrived: list[Piece] = []
        self._senders = 0  # So many send this worker a piece of the range that it awaits.
        self._owns_all = False
        # The root keeps the samples by layer and sender, and knows who is still sweeping.
        self._samples: defaultdict[int, dict[int, Sample]] = defaultdict(dict)
        self._owners: set[int] = set()

    def follow(self, plan: Plan) -> None:
        workers = plan.workers_of(self.pool)
        if EVERYONE not in workers:
            self._fractions = {w: plan.fractions_of(w)[self.pool] for w in sorted(workers)}

    def open_subproblems(self) -> list[Packed]:
        """The states travel only for a checkpoint, since they give no bound."""
        pieces = [*self._made.values(), *self._arrived, self._layers.loaded]
        return [self._layers.packed(piece) for piece in pieces if piece and self.options.checkpoint]

    def _tell(self, address: int, kind: int, *numbers: int, tail: Message = NOTHING) -> None:
        if address == self.address:
            self.handlers[kind](address, subproblems.join([np.array(numbers, np.int64), tail]))
        else:
            self.send(address, kind, *numbers, tail=tail)

    # Every worker does the following.

    def _on_ranges(self, source: int, payload: Message) -> None:
        layer, senders, count, *rest = payload.tolist()
        owners, boundaries = rest[:count], rest[count:]
        if self.address in owners:
            self._senders, self._owns_all = senders, count == 1
        if (made := self._made.pop(layer, None)) is None:
            return
        cut = [made.states]
        if boundaries:
            keys = self._layers.sweep.separator.keys(layer, made.states)
            ranges = np.searchsorted(boundaries, keys, side="right").astype(np.uint16)
            ends = np.bincount(ranges, minlength=count).cumsum()
            cut = np.split(made.states.take(np.argsort(ranges, kind="stable"), axis=0), ends[:-1])
        for place, (owner, states) in enumerate(zip(owners, cut, strict=True)):
            piece = Piece(layer, states, (made.credit + place) // count)
            if owner == self.address:
                self._arrived.append(piece)
            else:
                self.send(owner, messages.WORK, tail=self._layers.packed(piece))

    def _load_if_complete(self) -> None:
        search = self._layers
        if not (self._senders and len(self._arrived) == self._senders and search.has_order):
            return
        piece, self._arrived, self._senders = merged(self._arrived), [], 0
        if piece.layer < search.component.size:
            search.load(piece)
            return
        if found := search.conclude(piece):
            self.incumbents.offer(*found)
            self.account.cliques += 1
        assert self.phases is not None  # The root owns the last layer.
        self.phases.is_proof = True
        self._owners.clear()

    def balance(self, seconds: float) -> bool:
        """A range that the plan has no time for is finished anyway, since all wait for it."""
        self._load_if_complete()
        if unplanned := self.has_work() and self.address not in self._fractions:
            self.work(seconds, 0.0)
        return unplanned

    def work(self, seconds: float, stretch_end: float) -> None:
        search, sweep, end = self._layers, self._layers.sweep, self.transport.now() + seconds
        while not search.idle and (left := end - self.transport.now()) > 0:
            self.run(search, left)
            if sweep.bytes_made > self._most_bytes:
                raise MemoryError(sweep.bytes_made * self._copies)
            if sweep.idle:
                self._go_on(search.take())
            self._load_if_complete()

    def _go_on(self, piece: Piece) -> None:
        alone = self._owns_all and self.address in self._fractions
        few = len(piece.states) < tuning.BUCKET
        if alone and few and piece.layer < self._layers.component.size:
            self._layers.load(piece)
            self._note_progress(piece.layer)
        else:
            states, byte_count, keys = self._hold(piece)
            self._tell(ROOT, SAMPLE, piece.layer, states, byte_count, tail=keys)

    def _hold(self, piece: Piece) -> Sample:
        """Keep a piece until the root has cut its layer, and sample what is held of that layer."""
        earlier = self._made.get(piece.layer)
        pieces = [piece, earlier] if earlier else [piece]
        layer, states, _ = self._made[piece.layer] = merged(pieces)
        keys = NOTHING
        if self.worker_count > 1:
            sample = np.ascontiguousarray(states[:: 1 + len(states) // tuning.SAMPLE_KEYS])
            keys = self._layers.sweep.separator.keys(layer, sample)
        return Sample(len(states), states.nbytes, keys)

    # The root does the following.

    def lead(self, phases: Phases) -> None:
        self.phases = phases
        self.distribute(phases.first_phase(self.incumbents).subproblems)

    def distribute(self, packed: Packed) -> None:
        by_layer = defaultdict(list)
        for piece in self._layers.unpacked(packed):
            by_layer[piece.layer].append(piece)
        for layer, pieces in by_layer.items():
            self._samples[layer][ROOT] = self._hold(merged(pieces))
        self._deal()

    def phase_finished(self) -> bool:
        return not (self._owners or self._samples)

    def _on_sample(self, source: int, payload: Message) -> None:
        layer, count, byte_count = payload[:3].tolist()
        self._owners.remove(source)
        self._samples[layer][source] = Sample(count, byte_count, payload[3:])
        self._deal()

    def _deal(self) -> None:
        if self._owners or not self._samples:
            return
        holders = self._samples.pop(layer := min(self._samples))
        samples = list(holders.values())
        owners = self._choose_owners(layer, samples)
        boundaries = _boundaries(samples, list(owners.values())) if len(owners) > 1 else []
        self._owners = set(owners)
        self._note_progress(layer)
        ranges = np.array([layer, len(holders), len(owners), *owners, *boundaries])
        for address in sorted({*holders, *owners}, reverse=True):
            self._tell(address, RANGES, tail=ranges)

    def _choose_owners(self, layer: int, samples: list[Sample]) -> dict[int, float]:
        """Return the owners, each with the proportion of the layer that it is to have."""
        if layer == self._layers.component.size:
            return {ROOT: 1.0}
        count, fractions = sum(sample.states for sample in samples), self._fractions
        # A layer may double in a stretch.
        needed = math.ceil(2 * sum(sample.byte_count for sample in samples) / self._most_bytes)
        useful = min(2 * count // tuning.BUCKET, math.isqrt(count // tuning.STATES_A_MESSAGE) + 1)
        planned = sorted(fractions, key=lambda w: (-round(fractions[w]), w == ROOT))
        keen = [w for w in planned if 2 * fractions[w] > fractions[planned[0]]] or [ROOT]
        if needed > 1 and needed > min(useful, len(keen)):
            everyone = list(dict.fromkeys([*planned, *range(self.worker_count)]))
            return dict.fromkeys(everyone[:needed], 1.0)
        return {w: fractions.get(w, 1.0) for w in keen[: max(1, useful)]}

    def _note_progress(self, layer: int) -> None:
        if isinstance(self.phases, LayerPhases):
            self.phases.done = self._layers.work_before[layer]
