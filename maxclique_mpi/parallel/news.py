"""Spread better cliques, bounds and facts along the tree."""

from __future__ import annotations

import numpy as np

from maxclique_mpi.model.incumbents import (
    FIRST_FACT,
    Entry,
    Incumbents,
    pack_entries,
    unpack_entries,
)
from maxclique_mpi.parallel import messages
from maxclique_mpi.parallel.links import Links
from maxclique_mpi.parallel.supervision import Supervision
from maxclique_mpi.parallel.transports.base import Message


class NewsRelay:
    def __init__(
        self, links: Links, incumbents: Incumbents, supervisor: Supervision | None
    ) -> None:
        self._links, self._incumbents, self._supervisor = links, incumbents, supervisor
        self._history_seen = self._history_repeated = len(incumbents.history)
        self._told: dict[int, int] = {}  # the value last passed on, by slot
        self._heard: dict[int, set[tuple[int, int]]] = {}  # slots and values, by their sender
        self._announced = np.zeros_like(incumbents.values)  # the children need no clique for these
        links.handlers |= {messages.INCUMBENT: self._on_incumbent, messages.VALUES: self._on_values}

    def skip_history(self) -> None:
        """Every worker already has the values that the search starts from."""
        self._history_seen = len(self._incumbents.history)

    def pass_on(self) -> None:
        """Send what is new along the tree. All that arrived since the last call goes together."""
        history, links = self._incumbents.history, self._links
        if self._history_seen == len(history):
            return
        slots = history[self._history_seen :]
        self._history_seen += len(slots)
        entries = map(self._incumbents.entry, dict.fromkeys(slots))
        news = [entry for entry in entries if entry[1] != self._told.get(entry[0])]
        self._told.update((slot, value) for slot, value, _ in news)
        if links.parent is not None:
            self._tell([links.parent], news)
        if links.children:
            self._tell(links.children, list(filter(self._is_unannounced, news)))
        self._heard.clear()
        if self._supervisor and any(0 <= slot < FIRST_FACT for slot, _, _ in news):
            self._supervisor.incumbent_improved(self._incumbents)

    def _is_unannounced(self, entry: Entry) -> bool:
        return not 0 <= entry[0] < FIRST_FACT or entry[1] > self._announced[entry[0]]

    def repeat_to(self, address: int) -> None:
        """Send a worker outside the tree's links what is new since the last such call."""
        slots = self._incumbents.history[self._history_repeated :]
        self._history_repeated += len(slots)
        self._tell([address], list(map(self._incumbents.entry, dict.fromkeys(slots))))

    def _tell(self, neighbours: list[int], news: list[Entry]) -> None:
        """Not those that it all came from."""
        if not news:
            return
        packed, facts = pack_entries(news), {(slot, value) for slot, value, _ in news}
        for neighbour in neighbours:
            if not facts <= self._heard.get(neighbour, set()):
                self._links.send(neighbour, messages.INCUMBENT, tail=packed)

    def announce(self, first_slot: int, values: Message) -> None:
        """Take and pass down values that every worker must have before a phase's subproblems."""
        self._incumbents.raise_to(values, first_slot)
        if self._links.children:
            self._links.send_down(messages.VALUES, first_slot, tail=values)
            self._announced[first_slot : first_slot + len(values)] = values

    def _on_incumbent(self, source: int, payload: Message) -> None:
        for entry in unpack_entries(payload):
            self._incumbents.offer(*entry)
            self._heard.setdefault(source, set()).add(entry[:2])

    def _on_values(self, source: int, payload: Message) -> None:
        self.announce(int(payload[0]), payload[1:])
