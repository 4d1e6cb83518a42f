"""Seeded simulations with a fault at each stage of a snapshot, in a tree with sub-managers.

Every checkpoint that a run writes is resumed. MAXCLIQUE_SIMULATIONS sets how many run.
"""

import functools
import itertools
import os
import signal
from collections import Counter

import methods
import networkx as nx
import numpy as np
import oracle
import pytest
from engine_cases import NAMES, UNAIDED, case, lattice, use_engines, value_of

from maxclique_mpi import SolverError, engines, solve
from maxclique_mpi.engines.narrow_order import layers
from maxclique_mpi.model.knowledge import Knowledge, Withdrawal
from maxclique_mpi.parallel import messages, tuning
from maxclique_mpi.parallel.executor import Executor
from maxclique_mpi.parallel.worker import Worker
from maxclique_mpi.run import checkpoint

SIMULATIONS = int(os.environ.get("MAXCLIQUE_SIMULATIONS", 200))
QUESTIONS = [*NAMES, "all engines", "cliquer", "count of the best", "count of the maximal"]
FAULTS = ["memory", "signal", "withdrawal"]
#: The victim has not been asked yet, has just been asked, is writing its report, has reported and
#: holds its messages, has just been released, or is in the snapshot that ends the run.
STAGES = ["before", "asked", "reporting", "reported", "released", "final"]
CASES = list(itertools.product(STAGES, FAULTS, QUESTIONS))
BLOCK = 50
NODE_SECONDS = {"branch-and-cut": 3e-7, "core-guided": 3e-6, "narrow-order": 1e-5}
NODE_SECONDS["count of the best"] = 3e-5


@pytest.fixture(autouse=True)
def small_pieces(monkeypatch):
    monkeypatch.setattr(tuning, "BATCH_SLICES", 2)
    monkeypatch.setattr("maxclique_mpi.engines.core_guided.tuning.PATIENCE", 1)
    monkeypatch.setattr("maxclique_mpi.engines.narrow_order.tuning.BUCKET", 8)
    monkeypatch.setattr("maxclique_mpi.engines.narrow_order.tuning.STATES_A_MESSAGE", 1)


@functools.cache
def question(name, seed):
    """Return the graph, the options, the value of the best clique, and the count if any."""
    if name == "count of the best":
        adjacency = oracle.complement(lattice(7, 2, 0.9, seed))
        sizes = Counter(map(len, nx.find_cliques(nx.from_numpy_array(adjacency))))
        return adjacency, {"count": True, "heuristic": "off"}, max(sizes), sizes[max(sizes)]
    if name == "count of the maximal":
        adjacency = oracle.random_adjacency(30, 0.6, seed)
        count = sum(1 for _ in nx.find_cliques(nx.from_numpy_array(adjacency)))
        return adjacency, {"count": True, "maximal": True}, None, count
    if name == "cliquer":
        adjacency, _, answer = case("dolls", 2 * seed)
        return adjacency, {"algorithm": "cliquer"}, answer, None
    adjacency, weights, answer = case("narrow-order" if name == "all engines" else name, seed)
    options = UNAIDED | {"weights": weights, "engines": NAMES if name == "all engines" else name}
    return adjacency, options, answer, None


class Saboteur:
    """It strikes one worker that has work, at one stage of the first snapshot that allows it."""

    def __init__(self, patch, stage, fault, random):
        self.stage, self.fault, self.random = stage, fault, random
        self.struck, self.doomed, self.files = False, None, []
        receive, step, report, run = Worker.receive, Worker.step, Worker._own_report, Executor.run

        def watched_receive(worker, message):
            asks = message[0] == messages.SNAPSHOT
            self.at("before" if asks else None, worker)
            receive(worker, message)
            self.at(
                "asked" if asks else "released" if message[0] == messages.RESUME else None, worker
            )

        def watched_step(worker):
            if worker._snapshot.detail is not None and not worker._links.children:
                self.at("reported", worker)
            return step(worker)

        def watched_report(worker, detail):
            self.at("final" if detail.name == "FINAL" else "reporting", worker)
            return report(worker, detail)

        def failing_run(executor, account, search, *limits):
            if executor is self.doomed:
                self.doomed = None
                search.abandon()
                raise MemoryError(12345)
            return run(executor, account, search, *limits)

        def keep(path, data):
            self.files.append(data)

        patch.setattr(Worker, "receive", watched_receive)
        patch.setattr(Worker, "step", watched_step)
        patch.setattr(Worker, "_own_report", watched_report)
        patch.setattr(Executor, "run", failing_run)
        patch.setattr(checkpoint, "replace_file", keep)

    def at(self, stage, worker):
        busy = [pool for pool, schedule in worker._schedules.active.items() if schedule.has_work()]
        if stage != self.stage or self.struck or not busy or self.random.random() < 0.4:
            return
        self.struck = True
        if self.fault == "signal":
            worker._report_signal(signal.SIGTERM)
        elif self.fault == "memory" and stage != "final":
            self.doomed = worker._executor
        else:
            with worker._schedules.guard(methods.pick(self.random, *busy)):
                raise MemoryError


def simulate(seed, folder, stage, fault, name):
    """Return whether the fault struck."""
    random = np.random.default_rng(seed)
    adjacency, asked, answer, count = question(name, int(random.integers(100)))
    path, interval = folder / "saved", random.uniform(0.002, 0.01)
    options = {"cost_model": "nodes", "node_seconds": NODE_SECONDS.get(name, 3e-4)}
    options |= methods.schedule_options(methods.pick(random, *methods.SCHEDULES), random)
    options |= {"simulate": int(random.integers(5, 10)), "group_size": methods.pick(random, 2, 3)}
    options |= {
        "latency": methods.pick(random, 2e-6, 1e-4),
        "jitter": methods.pick(random, 0, 1e-3),
    }
    options |= {"checkpoint": path, "checkpoint_interval": interval, "time_limit": 3 * interval}

    def check(result, ended):
        assert result.status in ("optimal", "time_limit", "interrupted", "memory_limit")
        assert answer is None or value_of(result) <= answer <= result.upper_bound
        assert (result.count or 0) <= (count or 0)
        if ended or result.status == "optimal":
            assert (result.status, result.count) == ("optimal", count)
            assert answer in (None, value_of(result))

    with pytest.MonkeyPatch.context() as patch:
        saboteur = Saboteur(patch, stage, fault, random)
        check(solve(adjacency, **asked, **options), ended=False)
        saboteur.stage, saboteur.doomed = None, None
        saboteur.struck, struck = True, saboteur.struck
        for data in list(saboteur.files):
            path.write_bytes(data)
            ranks = {"simulate": methods.pick(random, 1, 1, 3), "cost_model": "nodes"}
            check(solve(adjacency, checkpoint=path, **asked, **ranks), ended=True)
    path.unlink()
    return struck


@pytest.mark.parametrize("first", range(0, SIMULATIONS, BLOCK))
def test_no_fault_gives_a_wrong_answer(first, tmp_path):
    seeds = range(first, first + BLOCK)
    struck = [simulate(seed, tmp_path, *CASES[seed % len(CASES)]) for seed in seeds]
    assert sum(struck) > BLOCK / 3, "too few runs lasted until their fault"


# These tests put the fault back: the word of a loss is held back during a snapshot.


@pytest.fixture
def held_back(monkeypatch):
    results = Knowledge.results
    monkeypatch.setattr(
        Knowledge, "results", lambda self: [r for r in results(self) if type(r) is not Withdrawal]
    )


def lose_work_unheard(name, folder):
    for seed in range(25):
        simulate(seed, folder, "asked" if seed % 2 else "reporting", "withdrawal", name)
        simulate(seed, folder, "before", "memory", name)


@pytest.mark.parametrize("name", ["narrow-order", "count of the best"])
def test_a_sweep_that_takes_no_work_for_a_proof_is_caught(name, held_back, monkeypatch, tmp_path):
    lose_work_unheard(name, tmp_path)  # The credit alone keeps a sweep right.
    trusting = [row._replace(accounts_for=lambda _: True) for row in engines.ENGINES.rows]
    use_engines(monkeypatch, trusting)
    monkeypatch.setattr(layers.LayerPhases, "is_proof", property(bool, slice), raising=False)
    with pytest.raises((AssertionError, SolverError)):
        lose_work_unheard(name, tmp_path)


@pytest.mark.parametrize("name", ["bitset", "count of the maximal"])
def test_a_loss_that_a_snapshot_does_not_carry_is_caught(name, held_back, tmp_path):
    with pytest.raises(AssertionError):
        lose_work_unheard(name, tmp_path)
