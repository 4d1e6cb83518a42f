"""Seeded simulations with random delays. The simulator itself fails on a deadlock or a message
left over, and the supervisor on a subproblem left over.

MAXCLIQUE_SIMULATIONS sets how many run.
"""

import os

import methods
import numpy as np
import oracle
import pytest

from maxclique_mpi import SolverError, solve
from maxclique_mpi.engines.dolls.phases import DollPhases
from maxclique_mpi.model.incumbents import Incumbents
from maxclique_mpi.parallel import links, manager, messages, reports, snapshot, static, tuning
from maxclique_mpi.parallel.transports import simulated
from maxclique_mpi.run import supervisor

SIMULATIONS = int(os.environ.get("MAXCLIQUE_SIMULATIONS", 600))
BLOCK = 50


@pytest.fixture(autouse=True)
def frequent_interruptions(monkeypatch):
    """Slow nodes, small batches and frequent snapshots, so that small graphs are split, stolen and
    paused."""
    monkeypatch.setattr(tuning, "BATCH_SLICES", 2)
    monkeypatch.setattr(simulated, "NODE_SECONDS", 1e-4)
    monkeypatch.setattr(supervisor, "PROGRESS_SECONDS", 0.02)


def simulate(seed, algorithm=None, schedule=None):
    random = np.random.default_rng(seed)
    algorithm = algorithm or methods.pick(random, *methods.EXACT_ALGORITHMS)
    schedule = schedule or methods.pick(random, *methods.SCHEDULES)
    adjacency = methods.graph_for(algorithm, random)
    options = methods.algorithm_options(algorithm, random)
    answer = oracle.clique_number(adjacency)
    serial_nodes = None
    if algorithm == "bbmc" and seed % 2:
        options["lower_bound"] = answer
        serial_nodes = solve(adjacency, threads=1, **options).nodes
    options |= methods.schedule_options(schedule, random) | methods.simulation_options(random)

    def watch(progress):
        assert progress.incumbent <= answer <= progress.upper_bound

    result = solve(adjacency, progress=watch, **options)
    if serial_nodes is None:
        oracle.assert_optimal(result, adjacency, answer)
    else:
        assert (result.status, result.nodes) == ("none", serial_nodes)


@pytest.mark.parametrize("first", range(0, SIMULATIONS, BLOCK))
def test_random_simulations(first):
    for seed in range(first, first + BLOCK):
        simulate(seed)


@pytest.mark.parametrize("schedule", methods.SCHEDULES)
def test_bbmc_visits_each_serial_node_exactly_once(schedule):
    for seed in range(1, 80, 2):
        simulate(seed, "bbmc", schedule)


@pytest.mark.parametrize("schedule", methods.SCHEDULES)
def test_a_stop_at_any_moment_gives_a_true_bound(schedule):
    stopped = 0
    for seed in range(60):
        random = np.random.default_rng(seed)
        algorithm = methods.pick(random, *methods.EXACT_ALGORITHMS)
        adjacency = methods.graph_for(algorithm, random)
        options = methods.algorithm_options(algorithm, random)
        options |= methods.schedule_options(schedule, random)
        options |= methods.simulation_options(random, 20)
        result = solve(adjacency, time_limit=random.uniform(0, 0.005), **options)
        assert result.size <= oracle.clique_number(adjacency) <= result.upper_bound
        assert (result.status == "optimal") == (result.size == result.upper_bound)
        stopped += result.status == "time_limit"
    assert stopped > 10


@pytest.mark.parametrize("colour_classes", ["tight", "plain", "overlap"])
def test_a_serial_start_finishes_the_nodes_that_it_stacks(colour_classes):
    options = {"algorithm": "cliquer", "colour_classes": colour_classes, "serial_start": 20}
    options |= {"schedule": "steal", "too_much_work": 4, "simulate": 3, "cost_model": "nodes"}
    for seed in range(20):
        adjacency = oracle.random_adjacency(24, 0.6, seed)
        oracle.assert_optimal(
            solve(adjacency, **options), adjacency, oracle.clique_number(adjacency)
        )


def trust_stale_requests(patch):
    original = manager.AsParent.on_request

    def gullible(self, child, payload):
        original(self, child, np.array([self._work_sent[child], *payload[1:]]))

    patch.setattr(manager.AsParent, "on_request", gullible)


def ignore_busy_children(patch):
    patch.setattr(manager.ManagerSchedule, "phase_finished", lambda self: self.queue.idle)


def acknowledge_at_once(patch):
    def hasty(self, sender):
        self.send(sender, messages.DONE)

    patch.setattr(static.StaticSchedule, "acknowledge_later", hasty)


def forget_own_debts(patch):
    patch.setattr(static.StaticSchedule, "phase_finished", lambda self: not self.has_work())


def lose_a_donation(patch):
    original = links.Links.send

    def leaky(self, destination, kind, *numbers, tail=None):
        if kind % messages.KINDS != messages.WORK or destination != self.parent:
            original(self, destination, kind, *numbers, tail=tail)

    patch.setattr(links.Links, "send", leaky)


@pytest.mark.parametrize(
    ("sabotage", "schedule"),
    [
        (trust_stale_requests, "manager"),
        (ignore_busy_children, "manager"),
        (lose_a_donation, "manager"),
        (acknowledge_at_once, "steal"),
        (forget_own_debts, "static"),
    ],
)
def test_broken_termination_is_caught(sabotage, schedule, monkeypatch):
    sabotage(monkeypatch)
    with pytest.raises((AssertionError, SolverError)):
        for seed in range(1, 400, 2):
            simulate(seed, "bbmc", schedule)


def cut_and_resume(seed, schedule, folder):
    """The snapshot of a stopped run must hold exactly the nodes that it has not visited."""
    random = np.random.default_rng(seed)
    adjacency = oracle.random_adjacency(70, 0.7, random)
    question = {"algorithm": "bbmc", "lower_bound": oracle.clique_number(adjacency)}
    saving = question | {"checkpoint": folder / f"{schedule}-{seed}"}
    options = methods.schedule_options(schedule, random) | methods.simulation_options(random, 20)
    solve(adjacency, time_limit=random.uniform(0, 0.01), **saving, **options)
    assert solve(adjacency, threads=1, **saving).nodes == solve(adjacency, **question).nodes


@pytest.mark.parametrize("schedule", methods.SCHEDULES)
def test_a_snapshot_misses_no_subproblem_in_flight(schedule, tmp_path):
    for seed in range(40):
        cut_and_resume(seed, schedule, tmp_path)


def test_a_snapshot_that_ignores_messages_in_flight_is_caught(monkeypatch, tmp_path):
    monkeypatch.setattr(reports.Report, "consistent", True)
    with pytest.raises((AssertionError, SolverError)):
        for seed in range(300):
            cut_and_resume(seed, "steal", tmp_path)


def test_a_lost_message_is_an_error_and_never_a_proof(monkeypatch):
    original = simulated.SimulatedWorld.send

    def lossy(self, message):
        if (
            message[0] % messages.KINDS != messages.WORK or message[2] != links.ROOT
        ):  # drops donations
            original(self, message)

    monkeypatch.setattr(simulated.SimulatedWorld, "send", lossy)
    monkeypatch.setattr(snapshot, "PATIENCE", 0.01)
    options = {"simulate": 30, "cost_model": "nodes", "split_depth": 1}
    with pytest.raises(SolverError, match="was lost"):
        solve(oracle.random_adjacency(70, 0.8, 1), algorithm="bbmc", **options)


def test_node_costs_repeat_exactly_from_a_seed():
    adjacency = oracle.random_adjacency(90, 0.7, 1)
    options = {"simulate": 17, "cost_model": "nodes", "jitter": 1e-3, "schedule": "steal"}
    first, again, other = (solve(adjacency, seed=seed, **options) for seed in (1, 1, 2))
    assert first == again
    assert first.simulated
    assert first.seconds != other.seconds


def test_expensive_messages_saturate_the_manager():
    adjacency = oracle.random_adjacency(90, 0.7, 1)
    options = {"simulate": 16, "cost_model": "nodes", "algorithm": "bbmc", "split_depth": 2}
    cheap, dear = (solve(adjacency, handling=cost, **options) for cost in (1e-6, 1e-2))
    assert dear.seconds > 5 * cheap.seconds


def test_a_thiefs_find_reaches_the_root_before_the_next_phase(monkeypatch):
    """Its acknowledgement goes to its victim, which may be a quicker way than the tree."""
    everyones = []
    make, next_phase = Incumbents.__init__, DollPhases.next_phase

    def remembered(self, *arguments):
        make(self, *arguments)
        everyones.append(self)

    def checked(self, incumbents):
        assert incumbents.values.max() == max(other.values.max() for other in everyones)
        return next_phase(self, incumbents)

    monkeypatch.setattr(Incumbents, "__init__", remembered)
    monkeypatch.setattr(DollPhases, "next_phase", checked)
    options = {"algorithm": "cliquer", "schedule": "steal", "group_size": 2, "simulate": 12}
    options |= {"cost_model": "nodes", "node_seconds": 3e-3, "jitter": 3e-3}
    for seed in range(30):
        everyones.clear()
        solve(oracle.random_adjacency(36, 0.8, seed), seed=seed, **options)
