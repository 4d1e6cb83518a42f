"""The schedule of a sweep, whatever that of the trees: each worker owns a range of a layer.

Whoever has made states sends the root a sample of their keys. The root cuts the keys into ranges,
and the states go straight to their owners, so that no rank has to hold a whole layer. States may be
swept in any grouping and order: a poor one only merges fewer.
"""

from __future__ import annotations

import math
import os
from collections import defaultdict
from typing import NamedTuple, cast

import numpy as np

from maxclique_mpi.engines.narrow_order import layers
from maxclique_mpi.engines.narrow_order.layers import Layers, States, joined
from maxclique_mpi.engines.narrow_order.phases import LayerPhases
from maxclique_mpi.errors import InputError, SolverError
from maxclique_mpi.memory import memory_limit
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.subproblems import NOTHING, Packed
from maxclique_mpi.parallel import messages
from maxclique_mpi.parallel.links import ROOT
from maxclique_mpi.parallel.schedule import Schedule, Services
from maxclique_mpi.parallel.transports.base import PAYLOAD, Message
from maxclique_mpi.portfolio.placement import EVERYONE, Plan
from maxclique_mpi.search.phases import Phases

SAMPLE_KEYS = 400
# Every owner sends to every other, and a message costs as much as sweeping so many states.
STATES_A_MESSAGE = 24
# A worker holds its range, what it makes of it, and a copy of that: this multiple of the second.
COPIES = 4
OVERFLOWED = -1  # as a number of states


class Sample(NamedTuple):
    states: int
    byte_count: int
    keys: Packed


def _boundaries(samples: list[Sample], shares: list[float]) -> list[int]:
    """Keys that cut the states in those proportions. Round ones co-component the fewest near keys."""
    keys = subproblems.join(sample.keys for sample in samples)
    counts = np.concatenate([np.full(len(s.keys), s.states / len(s.keys)) for s in samples])
    order = np.argsort(keys)
    keys, below = keys[order], counts[order].cumsum()
    cuts = np.searchsorted(below, below[-1] * np.cumsum(shares)[:-1] / sum(shares))
    slack = 1 + len(keys) // len(shares) // 50
    ends = zip(*(keys.take(cuts + s, mode="clip").tolist() for s in (-slack, slack)), strict=True)
    return sorted(high & -(1 << max(0, (low ^ high).bit_length() - 1)) for low, high in ends)


class ExchangeSchedule(Schedule):
    def __init__(self, pool: int, services: Services) -> None:
        super().__init__(pool, services)
        self.handlers |= {
            messages.SAMPLE: self._on_sample,
            messages.RANGES: self._on_ranges,
            messages.WORK: self._on_states,
        }
        self._layers = cast(Layers, self.search)
        beside = self.worker_count if self.options.simulate else os.cpu_count() or 1
        self._most_bytes = memory_limit() // 2 // COPIES // min(self.worker_count, beside)
        self._shares = dict.fromkeys(range(self.worker_count), 1.0)  # of its workers' time
        self._made: dict[int, States] = {}  # by layer
        self._arrived: list[tuple[int, States]] = []
        self._senders = 0  # of this worker's range, while it is awaited
        self._owns_all = False
        # At the root.
        self._samples: defaultdict[int, dict[int, Sample]] = defaultdict(dict)
        self._owners: set[int] = set()
        self._overflowed = False
        self._under_way = False  # states were dealt, and none has reached the last layer yet
        self._began: tuple[float, float] | None = None  # the time, and the share done

    def follow(self, plan: Plan) -> None:
        workers = plan.workers_of(self.pool)
        if EVERYONE not in workers:
            self._shares = {w: plan.shares_of(w)[self.pool] for w in sorted(workers)}

    def subproblems_in(self, kind: int, message: Message) -> Packed:
        return message[PAYLOAD:]

    def open_subproblems(self) -> list[Packed]:
        """The states themselves travel only for a checkpoint."""
        search, packed = self._layers, []
        if self._overflowed:  # it has proved nothing
            packed.append(subproblems.node([], [], search.component.bound, search.component.slot))
        elif self.phases and not self.phase_finished():
            packed.append(search.marker(1 - self.phases.progress(0.0)))
        if self.options.checkpoint:
            in_hand = [] if search.loaded is None else [(search.sweep.layer, search.loaded)]
            packed += [search.packed(*p) for p in (*self._made.items(), *self._arrived, *in_hand)]
        return packed

    def _tell(self, address: int, kind: int, *numbers: int, tail: Message = NOTHING) -> None:
        if address == self.address:
            self.handlers[kind](address, subproblems.join([np.array(numbers, np.int64), tail]))
        else:
            self.send(address, kind, *numbers, tail=tail)

    # As a worker.

    def _on_ranges(self, source: int, payload: Message) -> None:
        layer, senders, count, *rest = payload.tolist()
        owners, boundaries = rest[:count], rest[count:]
        if self.address in owners:
            self._senders, self._owns_all = senders, count == 1
        if (states := self._made.pop(layer, None)) is None or not owners:
            return
        pieces = [states]
        if boundaries:
            keys = self._layers.sweep.separator.keys(layer, states)
            ranges = np.searchsorted(boundaries, keys, side="right").astype(np.uint16)
            ends = np.bincount(ranges, minlength=count).cumsum()
            pieces = np.split(states.take(np.argsort(ranges, kind="stable"), axis=0), ends[:-1])
        for owner, piece in zip(owners, pieces, strict=True):
            if owner == self.address:
                self._arrived.append((layer, piece))
            else:
                self.send(owner, messages.WORK, tail=self._layers.packed(layer, piece))

    def _on_states(self, source: int, payload: Message) -> None:
        self._arrived += self._layers.unpacked(payload)

    def _load_if_complete(self) -> None:
        search = self._layers
        while self._senders and len(self._arrived) == self._senders and search.has_order:
            layer, states = self._arrived[0][0], joined([piece for _, piece in self._arrived])
            self._arrived, self._senders = [], 0
            if layer < search.component.size:
                search.load(layer, states)
                return
            if found := search.conclude(states):
                self.incumbents.offer(*found)
                self.account.cliques += 1
            self._under_way = False
            self._tell(ROOT, messages.SAMPLE, layer, 0, 0)

    def share(self, seconds: float) -> bool:
        """A range that the plan has no time for is finished anyway, since all wait for it."""
        self._load_if_complete()
        if unplanned := self.has_work() and self.address not in self._shares:
            self.work(seconds, 0.0)
        return unplanned

    def work(self, seconds: float, stretch_end: float) -> None:
        search, sweep, end = self._layers, self._layers.sweep, self.transport.now() + seconds
        while not search.idle and (left := end - self.transport.now()) > 0:
            self.run(search, left)
            if sweep.bytes_made > self._most_bytes:
                search.take()
                self._tell(ROOT, messages.SAMPLE, sweep.end, OVERFLOWED, 0)
            elif sweep.idle:
                self._go_on(sweep.end, search.take())
            self._load_if_complete()

    def _go_on(self, layer: int, states: States) -> None:
        goes_on = (
            self._owns_all and self.address in self._shares and layer < self._layers.component.size
        )
        if goes_on and len(states) < layers.BUCKET:
            self._layers.load(layer, states)
            self._note_progress(layer)
        else:
            self._hold(layer, states)
            self._tell(
                ROOT, messages.SAMPLE, layer, len(states), states.nbytes, tail=self._keys(layer)
            )

    def _hold(self, layer: int, states: States) -> None:
        if len(states):
            self._made[layer] = joined([states, self._made.get(layer, states[:0])])

    def _keys(self, layer: int) -> Packed:
        if self.worker_count == 1 or (states := self._made.get(layer)) is None:
            return NOTHING
        sample = np.ascontiguousarray(states[:: 1 + len(states) // SAMPLE_KEYS])
        return self._layers.sweep.separator.keys(layer, sample)

    # At the root.

    def lead(self, phases: Phases) -> None:
        self.phases = phases
        self.distribute(phases.first_phase(self.incumbents).subproblems)

    def distribute(self, packed: Packed) -> None:
        by_layer = defaultdict(list)
        for layer, states in self._layers.unpacked(packed):
            by_layer[layer].append(states)
        for layer, pieces in by_layer.items():
            self._hold(layer, states := joined(pieces))
            if len(states):
                self._samples[layer][ROOT] = Sample(len(states), states.nbytes, self._keys(layer))
        self._deal()

    def phase_finished(self) -> bool:
        return not (self._owners or self._samples)

    def _on_sample(self, source: int, payload: Message) -> None:
        layer, count, byte_count = payload[:3].tolist()
        self._owners.remove(source)
        if count == OVERFLOWED:
            self._give_up()
        elif count:
            self._samples[layer][source] = Sample(count, byte_count, payload[3:])
        self._deal()
        if self._under_way and self.phase_finished() and not self._overflowed:
            raise SolverError("no state of the narrow order's sweep has reached its last layer")

    def _give_up(self) -> None:
        if self._layers.counting:
            raise InputError("the count's states do not fit in memory: more nodes would add some")
        assert self.phases is not None
        self._overflowed, self.phases.complete = True, False

    def _deal(self) -> None:
        while self._samples and not self._owners:
            holders = self._samples.pop(layer := min(self._samples))
            samples = list(holders.values())
            shares = {} if self._overflowed else self._choose_owners(layer, samples)
            boundaries = _boundaries(samples, list(shares.values())) if len(shares) > 1 else []
            self._owners, self._under_way = set(shares), bool(shares)
            self._note_progress(layer)
            ranges = np.array([layer, len(holders), len(shares), *shares, *boundaries])
            for address in sorted({*holders, *shares}, reverse=True):
                self._tell(address, messages.RANGES, tail=ranges)

    def _choose_owners(self, layer: int, samples: list[Sample]) -> dict[int, float]:
        """With the share of the layer that each is to have."""
        if layer == self._layers.component.size:
            return {ROOT: 1.0}
        count = sum(sample.states for sample in samples)
        # A layer may double in a stretch.
        needed = math.ceil(2 * sum(sample.byte_count for sample in samples) / self._most_bytes)
        useful = min(2 * count // layers.BUCKET, math.isqrt(count // STATES_A_MESSAGE) + 1)
        planned = sorted(self._shares, key=lambda w: (-round(self._shares[w]), w == ROOT))
        keen = [w for w in planned if 2 * self._shares[w] > self._shares[planned[0]]] or [ROOT]
        if needed > 1 and needed > min(useful, len(keen)):
            return dict.fromkeys(
                list(dict.fromkeys([*planned, *range(self.worker_count)]))[:needed], 1.0
            )
        return {w: self._shares.get(w, 1.0) for w in keen[: max(1, useful)]}

    def _note_progress(self, layer: int) -> None:
        if isinstance(phases := self.phases, LayerPhases):
            now, phases.done = self.transport.now(), self._layers.share_before(layer)
            then, done = self._began = self._began or (now, phases.done)
            if phases.done > done:
                rate = (now - then) * self.worker_count / (phases.done - done)
                phases.seconds_left = rate * (1 - phases.done)
