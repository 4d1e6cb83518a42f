"""Rank 0 keeps a proof's ledger, its file and its checkpoint, and watches the clock."""

import math
import signal
from dataclasses import replace

from maxclique_mpi.errors import InputError, SolverError
from maxclique_mpi.memory import in_words
from maxclique_mpi.model.subproblems import Packed, pack_arrays, unpack_arrays
from maxclique_mpi.parallel.proof_manager import ProofManager
from maxclique_mpi.parallel.proving import task_for
from maxclique_mpi.proofs import tuning
from maxclique_mpi.proofs.files import FIRST_LINE, CertificateWriter, Recorder
from maxclique_mpi.proofs.jobs import Advice, Job, pack_jobs, unpack_jobs
from maxclique_mpi.proofs.piece import Piece, Surroundings
from maxclique_mpi.proofs.steps import Step, counted, encoded
from maxclique_mpi.result import Progress
from maxclique_mpi.run.certificates.methods import first_piece
from maxclique_mpi.run.reporting import STOPS, add_stage
from maxclique_mpi.run.root import Root
from maxclique_mpi.run.supervisor import PROGRESS_SECONDS


class Certification:
    def __init__(self, root: Root) -> None:
        assert root.result is not None
        self._root, self._search, options = root, root.reporter.searches[-1], root.options
        self._result = root.result
        self._deadline, self._clock = root.deadline(), root.ranks.world
        self._started = self._clock.now()
        task = task_for(root.graph, options.weighted, options.complement)
        self.task = replace(task, ends_at=self._deadline.at, records=bool(options.certificate))
        self._ledger = task.new_checker()
        self._file: CertificateWriter | None = None
        self._signal = self._earlier_milliseconds = 0
        self._limit_met, self._last_sample = "time_limit", (self._started, 0)
        self.stops_at = self._deadline.at
        #: A stopped search goes on in the next run, so the proof of its bound is not saved.
        self._stopped = root.result.status in STOPS
        self._saves = bool(options.checkpoint) and not self._stopped
        self.saves_at = self._started + options.checkpoint_interval if self._saves else math.inf
        self.shows_at = self._started + PROGRESS_SECONDS if root.callbacks.progress else math.inf

    def first_jobs(self) -> list[Job]:
        """State the theorem. Then check the first piece, or take over what a checkpoint has."""
        search, options = self._search, self._root.options
        (clique, bound), outcome = self._root.answer, search.outcome
        if only_found := self._result.status == "found":  # The total is a bound on any clique.
            weights = self.task.weights
            bound = self._root.graph.vertex_count if weights is None else weights.clip(0).sum()
        elif self._stopped:
            bound = outcome.certifiable(search.knowledge)
        theorem = encoded(bound, outcome.value(clique), counted(clique))
        claim = self._ledger.state_theorem(theorem)
        if (jobs := self._resumed_jobs()) is not None:
            return jobs
        if options.certificate:
            self._file, first = CertificateWriter(options.certificate, 0), Recorder(FIRST_LINE)
            scale = self._root.graph.weight_scale * options.weighted
            first.add(encoded(options.complement, scale) + theorem)
            self._file.append(first.finish())
        common = self._clock, self._deadline.at, 1, self.task.records
        surroundings = Surroundings(self.task.graph, self.task.new_checker(), *common)
        piece = Piece(Job([claim], Advice(""), 0), surroundings)
        if only_found:
            piece.write(Step.CLOSE)
        else:
            first_piece(piece, search, self._stopped, self._deadline)
        receipt, new_jobs, record = piece.finish()
        self.accept(receipt, record)
        return [job._replace(family=number) for number, job in enumerate(new_jobs)]

    def _resumed_jobs(self) -> list[Job] | None:
        """A proof that was not written down has to start again, if a file is wanted now."""
        if not len(saved := self._search.start.proof):
            return None
        (length, milliseconds), summary, jobs = unpack_arrays(saved)
        if path := self._root.options.certificate:
            if not length:
                self._root.note("the checkpoint's proof is in no certificate, so it starts again")
                return None
            self._file = CertificateWriter(path, int(length))
        elif length:
            raise InputError("the checkpoint's proof goes to a file: give the same --certificate")
        self._ledger.accept(summary.tobytes())
        self._earlier_milliseconds = int(milliseconds)
        return list(unpack_jobs(jobs))

    # The manager calls these.

    def accept(self, receipt: Packed, record: bytes) -> None:
        self._ledger.accept(receipt.tobytes())
        if self._file:
            self._file.append(record)

    def signalled(self, number: int) -> None:
        self._signal, self.stops_at = self._signal or number, 0.0

    def ran_out_of_memory(self, byte_count: int) -> None:
        wanted = f": it wanted {in_words(byte_count)}" if byte_count else ""
        self._root.note(f"warning: the proof ran out of memory{wanted}")
        self._limit_met, self.stops_at = "memory_limit", 0.0

    @property
    def _core_seconds(self) -> float:
        workers = self._clock.size * self._root.ranks.threads
        return self._earlier_milliseconds / 1000 + (self._clock.now() - self._started) * workers

    def save(self, jobs: list[Job]) -> None:
        if self._file:
            self._file.sync()
        head = self._file.length if self._file else 0, int(1000 * self._core_seconds)
        self._root.save_proof(pack_arrays([head, self._ledger.summary(), pack_jobs(jobs)]))
        self.saves_at = self._clock.now() + self._root.options.checkpoint_interval

    def show(self, nodes: int, busy_workers: int) -> None:
        result, show, now = self._result, self._root.callbacks.progress, self._clock.now()
        assert show is not None
        self._root.note("the search has ended; certifying its result")
        (then, nodes_then), self._last_sample = self._last_sample, (now, nodes)
        self.shows_at, workers = now + PROGRESS_SECONDS, result.ranks * result.threads
        searched = (self._search.start.seconds + self._started) * workers
        done = min(0.99, self._core_seconds / (tuning.USUAL_COST * searched))
        best = result.size if result.weight is None else result.weight
        figures = result.nodes + nodes, (nodes - nodes_then) / (now - then), busy_workers, workers
        show(Progress(now, best, result.upper_bound, *figures, done, bool(result.simulated)))

    # These end the run.

    def conclude(self, manager: ProofManager) -> None:
        result, ranks, jobs = self._result, self._root.ranks, manager.open_jobs
        if self._saves:
            self.save(jobs)
        elif self._file:
            self._file.sync()
        result.certified = not self._ledger.open_claims
        if not (result.certified or jobs):
            raise SolverError("the checker rejects the proof: a claim was assumed, and not proved")
        if result.certified and self._stopped:
            self._root.weaken_to(self._search.outcome.certifiable(self._search.knowledge))
        elif not result.certified:
            result.status = "interrupted" if self._signal else self._limit_met
            result.signal = signal.Signals(self._signal).name if self._signal else None
        result.nodes += manager.nodes.total()
        for address, nodes in manager.nodes.items():
            result.per_rank[address // ranks.threads]["nodes"] += nodes
            busy = manager.nanoseconds[address] / 1e9 / ranks.threads
            result.per_rank[address // ranks.threads]["busy_seconds"] += busy
        figures = {"cliques": 0, "bounds": 0, "workers": len(manager.nodes)}
        add_stage(result, ranks, "certificate", self._started, **figures)

    def close(self) -> None:
        if self._file:
            self._file.close()
