"""Spread new records of knowledge along the tree."""

import numpy as np

from maxclique_mpi.model.incumbents import Clique
from maxclique_mpi.model.knowledge import (
    Bulletin,
    Knowledge,
    Record,
    Topic,
    pack_records,
    unpack_records,
)
from maxclique_mpi.parallel import messages
from maxclique_mpi.parallel.links import Links
from maxclique_mpi.parallel.supervision import Supervision
from maxclique_mpi.parallel.transports.base import Message


def _stamp(record: Record) -> tuple[object, ...]:
    """A record's numbers identify it without its list."""
    return type(record), *(field for field in record if not isinstance(field, list | np.ndarray))


class NewsRelay:
    def __init__(self, links: Links, knowledge: Knowledge, supervisor: Supervision | None) -> None:
        self._links, self._knowledge, self._supervisor = links, knowledge, supervisor
        self._passed_on = self._repeated = len(knowledge.journal)  # All start with the same.
        self._heard: dict[int, set[tuple[object, ...]]] = {}  # The stamps are kept by sender.
        # The children have these values, and need no clique for them.
        self._announced = np.zeros_like(knowledge.incumbents.values)
        links.handlers |= {
            messages.NEWS: self._on_news,
            messages.VALUES: lambda _, payload: self.announce(int(payload[0]), payload[1:]),
        }

    def skip(self) -> None:
        """Keep what is new so far from the others, who will be sent the values instead."""
        self._passed_on = len(self._knowledge.journal)

    def pass_on(self) -> None:
        """Send what is new along the tree. All that arrived since the last call goes together."""
        journal, links = self._knowledge.journal, self._links
        if self._passed_on == len(journal):
            return
        entries = journal[self._passed_on :]
        self._passed_on += len(entries)
        news = self._knowledge.latest(entries)
        if links.parent is not None:
            self._tell([links.parent], news)
        if links.children:
            self._tell(links.children, list(filter(self._is_for_children, news)))
        self._heard.clear()
        if self._supervisor and any(isinstance(record, Clique) for record in news):
            self._supervisor.incumbent_improved(self._knowledge)
        if self._supervisor:
            self._supervisor.gap_narrowed(self._knowledge)

    def _is_for_children(self, record: Record) -> bool:
        if isinstance(record, Bulletin):  # Only the root reads the others.
            return record.topic == Topic.BORDER
        return not isinstance(record, Clique) or record.value > self._announced[record.slot]

    def repeat_to(self, address: int) -> None:
        """Send a worker outside the tree's links what is new since the last such call."""
        entries = self._knowledge.journal[self._repeated :]
        self._repeated += len(entries)
        self._tell([address], self._knowledge.latest(entries))

    def _tell(self, neighbours: list[int], news: list[Record]) -> None:
        """Tell each neighbour, unless all of the news came from it."""
        if not news:
            return
        packed, stamps = pack_records(news), set(map(_stamp, news))
        for neighbour in neighbours:
            if not stamps <= self._heard.get(neighbour, set()):
                self._links.send(neighbour, messages.NEWS, tail=packed)

    def announce(self, first_slot: int, values: Message) -> None:
        """Take and pass down values that every worker must have before a phase's subproblems."""
        self._knowledge.incumbents.raise_to(values, first_slot)
        if self._links.children:
            self._links.send_down(messages.VALUES, first_slot, tail=values)
            self._announced[first_slot : first_slot + len(values)] = values

    def _on_news(self, source: int, payload: Message) -> None:
        records = list(unpack_records(payload))
        self._knowledge.merge(records)
        self._heard.setdefault(source, set()).update(map(_stamp, records))
