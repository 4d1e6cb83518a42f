"""Every engine, in seeded simulations with random delays, stopped and resumed.

MAXCLIQUE_SIMULATIONS sets how many run, as in test_simulated_races.py: a fifth as many.
"""

import os
from functools import partialmethod

import methods
import numpy as np
import oracle
import pytest
from engine_cases import NAMES, UNAIDED, case, lattice, step_of, use_engines, value_of

from maxclique_mpi import SolverError, engines, solve
from maxclique_mpi.engines.dolls.phases import OverlappingDollPhases
from maxclique_mpi.engines.narrow_order import exchange
from maxclique_mpi.model.knowledge import Knowledge
from maxclique_mpi.parallel import manager, static, tuning
from maxclique_mpi.parallel.transports import simulated
from maxclique_mpi.portfolio import race
from maxclique_mpi.portfolio import tuning as portfolio_tuning
from maxclique_mpi.run import supervisor
from maxclique_mpi.search.node_search import NodeSearch
from maxclique_mpi.search.shared_pool import SharedPool

EACH = int(os.environ.get("MAXCLIQUE_SIMULATIONS", 600)) // 5 // (len(NAMES) + 2)
BLOCK = 15
FIRSTS = range(0, EACH, BLOCK)
#: These charge the clock hundreds or thousands of nodes a step.
NODE_SECONDS = {"branch-and-cut": 3e-7, "core-guided": 3e-6, "narrow-order": 1e-5}
ENDLESS = 60  # simulated seconds


@pytest.fixture(autouse=True)
def frequent_interruptions(monkeypatch):
    monkeypatch.setattr(tuning, "BATCH_SLICES", 2)
    monkeypatch.setattr(simulated, "NODE_SECONDS", 3e-4)
    monkeypatch.setattr(supervisor, "PROGRESS_SECONDS", 0.02)
    monkeypatch.setattr(
        "maxclique_mpi.engines.core_guided.tuning.MOST_CONFLICTS", 1
    )  # so that the finder stalls
    monkeypatch.setattr("maxclique_mpi.engines.core_guided.tuning.PATIENCE", 1)
    monkeypatch.setattr("maxclique_mpi.engines.narrow_order.tuning.BUCKET", 8)
    monkeypatch.setattr("maxclique_mpi.engines.narrow_order.tuning.STATES_A_MESSAGE", 1)


def stop_and_resume(random, graph, checkpoint, stops=1, **fixed):
    """The results of the legs, each on a schedule and ranks of its own."""
    adjacency, weights, answer = graph

    def watch(progress):
        assert progress.incumbent <= answer <= progress.upper_bound

    results = []
    for limit in (*random.uniform(0.002, 0.04, stops), ENDLESS):
        options = methods.schedule_options(methods.pick(random, *methods.SCHEDULES), random)
        options |= methods.simulation_options(random, 12) | UNAIDED | {"weights": weights} | fixed
        result = solve(
            adjacency, checkpoint=checkpoint, time_limit=limit, progress=watch, **options
        )
        assert value_of(result) <= answer <= result.upper_bound
        results.append(result)
    assert (result.status, value_of(result)) == ("optimal", answer)
    return results


def race_alone(name, seeds, folder):
    shared = 0
    for seed in seeds:
        fixed = {"engines": name, "node_seconds": NODE_SECONDS.get(name)}
        random = np.random.default_rng(seed)
        legs = stop_and_resume(random, case(name, seed), folder / str(seed), **fixed)
        ran = {step["name"] for leg in legs for step in leg.steps if step["kind"] == "engine"}
        assert ran == {name}
        assert legs[-1].engine in (name, "presolve")  # whose bound may be exact
        assert sum(step["cliques"] for leg in legs if (step := step_of(leg, name))) > 0
        shared += any(step["workers"] > 1 for leg in legs if (step := step_of(leg, name)))
    # Many seeds draw one rank, or no donations, so a later block may by chance have hardly any.
    assert seeds[0] or shared >= len(seeds) / 5, "its work was not shared"


@pytest.mark.parametrize("first", FIRSTS)
@pytest.mark.parametrize("name", NAMES)
def test_an_engine_alone_finds_proves_and_shares(name, first, tmp_path):
    race_alone(name, range(first, first + BLOCK), tmp_path)


def first_or_by_chance(self, random, pool, late):
    return pool == self.selection.candidates[0] or random.random() < 0.5


def race_together(seeds, folder, patch):
    """Each plan draws its fractions afresh, on several co-components, so workers move often."""
    provers = set()
    for seed in seeds:
        random = np.random.default_rng(seed)

        def at_random(standings, *_, random=random):
            return dict(zip(standings, random.dirichlet([0.3] * len(standings)), strict=True))

        patch.setattr(race, "allocate", at_random)
        patch.setattr(race.Race, "has_earned_a_start", partialmethod(first_or_by_chance, random))
        patch.setattr(portfolio_tuning, "COMPONENTS_AT_ONCE", methods.pick(random, 1, 2, 8))
        components = [
            case("branch-and-cut", seed + 2 * component) for component in range(1 + seed % 3)
        ]
        adjacency = oracle.joined(*(component[0] for component in components))
        weights = np.concatenate([component[1] for component in components]) if seed % 2 else None
        graph = adjacency, weights, sum(component[2] for component in components)
        names = ["dolls", *random.choice(NAMES, 3)] if seed % 4 else NAMES
        fixed = {"engines": names, "reductions": "on", "node_seconds": 3e-5}
        patch.setattr("maxclique_mpi.presolve.tuning.REDUCTION_TIME_FRACTION", 0)
        provers.add(stop_and_resume(random, graph, folder / str(seed), 2, **fixed)[-1].engine)
    return provers


@pytest.mark.parametrize("first", range(0, 2 * EACH, BLOCK))
def test_the_engines_together_reach_the_answer(first, tmp_path, monkeypatch):
    assert len(race_together(range(first, first + BLOCK), tmp_path, monkeypatch)) > 1


def work_in_legs(name, folder, patch):
    """The nodes of the last of eight legs on changing ranks, and of all, over those of one run."""
    if name == "core-guided":  # pentagons, each of which is a core
        patch.setattr("maxclique_mpi.engines.core_guided.tuning.MOST_CONFLICTS", 500)
        patch.setattr(
            "maxclique_mpi.engines.core_guided.tuning.CLAUSE_NODES", 0
        )  # else a leg is over once it has loaded them
        ring = np.roll(np.eye(5, dtype=bool), 1, axis=0)
        adjacency, answer = oracle.joined(*[ring | ring.T] * 150), 300
    elif name == "narrow-order":
        adjacency = oracle.complement(lattice(11, 5))
        answer = solve(adjacency, engines="bitset", threads=1).size
    else:
        adjacency = oracle.random_adjacency(
            *(120, 0.6) if name == "branch-and-cut" else (90, 0.7), 1
        )
        answer = oracle.clique_number(adjacency)
    options = UNAIDED | {"engines": name, "cost_model": "nodes", "lower_bound": answer}
    options["node_seconds"] = NODE_SECONDS.get(name)
    whole = solve(adjacency, simulate=1, **options)
    totals = []
    for leg in range(8):
        ranks = 1 if name == "core-guided" else 1 + leg % 3
        limit = whole.seconds / 8 / ranks if leg < 7 else None
        result = solve(
            adjacency, simulate=ranks, time_limit=limit, checkpoint=folder / name, **options
        )
        assert result.status == "time_limit" or leg > 2
        totals.append(result.nodes)
    assert result.status == "none"
    return (totals[-1] - totals[-2]) / whole.nodes, totals[-1] / whole.nodes


@pytest.mark.parametrize("name", NAMES)
def test_a_resumed_run_keeps_its_progress(name, tmp_path, monkeypatch):
    last, total = work_in_legs(name, tmp_path, monkeypatch)
    assert last < 0.6
    assert total < 1.5


# Planted faults.


def replace_engine(patch, name, **changes):
    table = [e._replace(**changes) if e.name == name else e for e in engines.ENGINES.rows]
    use_engines(patch, table)


def does_nothing(patch):
    patch.setattr(NodeSearch, "run", lambda self, *_: setattr(self, "nodes", self.nodes + 10**4))


def drops_its_work(patch):
    patch.setattr(NodeSearch, "run", lambda self, *_: self.abandon() is None)


def never_splits(patch):
    from maxclique_mpi.engines.branch_and_cut.search import BranchAndCut

    patch.setattr(BranchAndCut, "split", lambda self: [])
    patch.setattr(BranchAndCut, "open_nodes", lambda self: [([], np.arange(36), 2**40, 1.0)])


def proves_too_much(patch):
    prove = SharedPool.prove
    patch.setattr(SharedPool, "prove", lambda self, bound: prove(self, bound * 4 // 5))


def forgets_a_heavier_doll(patch):
    patch.setattr(OverlappingDollPhases, "revision", lambda *_: None)


def loses_a_range(patch):
    patch.setattr(exchange, "merged", lambda pieces: max(pieces, key=lambda p: len(p.states)))


@pytest.mark.parametrize(
    ("fault", "name"),
    [
        (does_nothing, "partition"),
        (drops_its_work, "branch-and-reduce"),
        (never_splits, "branch-and-cut"),
        (proves_too_much, "core-guided"),
        (forgets_a_heavier_doll, "dolls"),
        (loses_a_range, "narrow-order"),
    ],
)
def test_a_faulty_engine_is_caught(fault, name, monkeypatch, tmp_path):
    fault(monkeypatch)
    with pytest.raises((AssertionError, SolverError)):
        race_alone(name, range(BLOCK), tmp_path)


@pytest.mark.parametrize("name", NAMES)
def test_a_resumed_run_that_starts_again_is_caught(name, monkeypatch, tmp_path):
    lasting = Knowledge.lasting
    engine = engines.ENGINES.rows[engines.ENGINES.names.index(name)]
    replace_engine(
        monkeypatch, name, phases=lambda shared, _, options: engine.phases(shared, None, options)
    )
    if name == "core-guided":
        monkeypatch.setattr(Knowledge, "lasting", lambda self: (lasting(self)[0], self.results()))
    assert work_in_legs(name, tmp_path, monkeypatch)[0] > 0.6


@pytest.mark.parametrize("schedule", [manager.ManagerSchedule, static.StaticSchedule])
def test_a_pool_that_is_called_exhausted_too_soon_is_an_error(schedule, monkeypatch, tmp_path):
    finished = schedule.phase_finished

    def hasty(self):
        return self.search.idle and self.account.nodes > 0 if self.phases else finished(self)

    monkeypatch.setattr(schedule, "phase_finished", hasty)
    options = UNAIDED | {"simulate": 6, "cost_model": "nodes"}
    options["schedule"] = "manager" if schedule is manager.ManagerSchedule else "static"
    with pytest.raises(SolverError, match="still open"):
        for seed in range(BLOCK):
            solve(case("bitset", seed)[0], **options)
