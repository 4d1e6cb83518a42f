"""A snapshot is a consistent picture of the search, for progress, checkpoints and the end of a run.

A worker that is asked holds back its other messages and reports, but goes on searching. The root
asks again until as many messages were received as sent.
"""

from collections.abc import Callable

from maxclique_mpi.errors import SolverError
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.knowledge import Knowledge, pack_records, unpack_records
from maxclique_mpi.model.subproblems import NOTHING
from maxclique_mpi.parallel import messages
from maxclique_mpi.parallel.links import Links
from maxclique_mpi.parallel.reports import Detail, Report
from maxclique_mpi.parallel.supervision import Supervision
from maxclique_mpi.parallel.transports.base import Message

# A snapshot waits so many seconds for messages in flight before it takes them for lost.
PATIENCE = 3600.0


class Snapshot:
    def __init__(
        self,
        links: Links,
        knowledge: Knowledge,
        own_report: Callable[[Detail], Report],
        supervisor: Supervision | None,
    ) -> None:
        self._links, self._knowledge = links, knowledge
        self._own_report, self._supervisor = own_report, supervisor
        self.detail: Detail | None = None  # It is set while a snapshot is being taken.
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
        # Knowledge is merged here, so each record is sent up only once. Most reports have the same.
        for packed in {r.records.tobytes(): r.records for r in self._reports}.values():
            self._knowledge.merge(unpack_records(packed))
        report = Report.merge([self._own_report(detail), *self._reports])
        self._reports = []
        if detail is Detail.SUMMARY:
            report.subproblems = subproblems.summarise(report.subproblems)
        # The records are read after the work, so they explain whatever was pruned or dropped.
        is_root = self._links.parent is None
        report.records = NOTHING if is_root else pack_records(self._knowledge.results())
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
        else:  # The others need not wait for the disk while a checkpoint is written.
            self._resume()
        self._supervisor.snapshot_taken(detail, report, self._knowledge, now)

    def _resume(self) -> None:
        self.detail = None
        self._links.send_down(messages.RESUME)
        self._links.release()

    def _exit(self) -> None:
        self._links.send_down(messages.EXIT)
        self.finished = True
