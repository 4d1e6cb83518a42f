"""Bring listed cliques to the root, no faster than it can write them."""

from maxclique_mpi.model.batches import Encoder, Encoding
from maxclique_mpi.model.subproblems import Packed
from maxclique_mpi.parallel import messages
from maxclique_mpi.parallel.links import ROOT, Links
from maxclique_mpi.parallel.reports import Detail
from maxclique_mpi.parallel.supervision import Supervision
from maxclique_mpi.parallel.transports.base import Message

# A worker stops searching while so many batches of cliques are unwritten, which bounds memory.
CLIQUE_CREDIT = 2


class CliqueRelay:
    def __init__(
        self, links: Links, supervisor: Supervision | None, encoding: Encoding | None
    ) -> None:
        """Without an encoding, the cliques travel as they were found."""
        self._links, self._supervisor = links, supervisor
        self._encoder = Encoder(encoding) if encoding else None
        self._credit = CLIQUE_CREDIT
        links.handlers |= {messages.CLIQUES: self._on_cliques, messages.CREDIT: self._on_credit}

    def waits(self, snapshot: Detail | None) -> bool:
        """A clique found during a snapshot would be held back: neither written nor open."""
        return self._credit <= 0 or snapshot is Detail.FULL

    def deliver(self, cliques: Packed) -> None:
        if self._encoder:
            cliques = self._encoder.encode(cliques).pack()
        if self._supervisor:
            self._supervisor.cliques_listed(cliques)
        else:
            self._credit -= 1
            self._links.send(ROOT, messages.CLIQUES, tail=cliques)

    def _on_cliques(self, source: int, payload: Message) -> None:
        assert self._supervisor is not None
        self._supervisor.cliques_listed(payload)
        self._links.send(source, messages.CREDIT)

    def _on_credit(self, source: int, payload: Message) -> None:
        self._credit += 1
