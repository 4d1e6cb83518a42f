"""The snapshot: a consistent picture of the search, for progress, checkpoints and the end of a run.

A worker that is asked holds back its other messages and reports, but goes on searching. The root asks
again until as many messages were received as sent.
"""

from __future__ import annotations

from collections.abc import Callable

from maxclique_mpi.errors import SolverError
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.incumbents import Incumbents, pack_entries, unpack_entries
from maxclique_mpi.model.subproblems import NOTHING
from maxclique_mpi.parallel import messages
from maxclique_mpi.parallel.links import Links
from maxclique_mpi.parallel.reports import Detail, Report
from maxclique_mpi.parallel.supervision import Supervision
from maxclique_mpi.parallel.transports.base import Message

# Seconds that a snapshot waits for messages in flight before it takes them for lost.
PATIENCE = 3600.0


class Snapshot:
    def __init__(
        self,
        links: Links,
        incumbents: Incumbents,
        own_report: Callable[[Detail], Report],
        supervisor: Supervision | None,
    ) -> None:
        self._links, self._incumbents = links, incumbents
        self._own_report, self._supervisor = own_report, supervisor
        self.detail: Detail | None = None  # while one is being taken
        self.finished = False
        self._began = 0.0
        self._reports: list[Report] = []
        links.handlers |= {
            messages.SNAPSHOT: lambda _, payload: self.start(Detail(int(payload[0]))),
            messages.REPORT: self._on_report,
            messages.RESUME: lambda *_: self._resume(),
            messages.EXIT: lambda *_: self._exit(),
        }

    def start(self, detail: Detail) -> None:
        if self.detail is None:
            self._began = self._links.transport.now()
        self.detail = detail
        self._links.hold()
        self._links.send_down(messages.SNAPSHOT, detail)
        if not self._links.children:
            self._finish()

    def _on_report(self, source: int, payload: Message) -> None:
        self._reports.append(Report.unpack(payload))
        if len(self._reports) == len(self._links.children):
            self._finish()

    def _merged_report(self, detail: Detail) -> Report:
        # Incumbents are merged here, so each is sent up only once. Most reports have the same.
        for packed in {r.incumbents.tobytes(): r.incumbents for r in self._reports}.values():
            self._incumbents.offer_all(unpack_entries(packed))
        report = Report.merge([self._own_report(detail), *self._reports])
        self._reports = []
        if detail is Detail.SUMMARY:
            report.subproblems = subproblems.summarise(report.subproblems)
        report.incumbents = NOTHING
        if self._links.parent is not None:
            entries = self._incumbents.witnessed() + self._incumbents.proved()
            report.incumbents = pack_entries(entries)
        return report

    def _finish(self) -> None:
        detail, links = self.detail, self._links
        assert detail is not None
        report = self._merged_report(detail)
        if links.parent is not None:
            links.send(links.parent, messages.REPORT, tail=report.pack())
            return
        assert self._supervisor is not None
        now = links.transport.now()
        if not report.consistent:
            if now > self._began + PATIENCE:
                raise SolverError("a message between two ranks was lost")
            self.start(detail)
            return
        if detail is Detail.FINAL:
            self._exit()
        else:  # before a checkpoint is written, so that the others need not wait for the disk
            self._resume()
        self._supervisor.snapshot_taken(detail, report, self._incumbents, now)

    def _resume(self) -> None:
        self.detail = None
        self._links.send_down(messages.RESUME)
        self._links.release()

    def _exit(self) -> None:
        self._links.send_down(messages.EXIT)
        self.finished = True
