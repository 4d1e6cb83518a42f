"""A run that ends unproven: its gap, its certified bound, and a presolve that has to hurry."""

import json

import numpy as np
import oracle
import pytest
from engine_cases import value_of
from sparse_cases import disks

from maxclique_core.polling import poller
from maxclique_mpi import InputError, SolverError, generators, solve
from maxclique_mpi.formats import write_graph
from maxclique_mpi.presolve import fallback, pipeline
from maxclique_mpi.system.deadline import Deadline, OutOfTime

REPEATABLE = {"complement": True, "cost_model": "nodes"}


def weights_of(graph, heaviest):
    return heaviest and np.random.default_rng(1).integers(1, heaviest, graph.vertex_count)


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("certify", [False, True])
@pytest.mark.usefixtures("stuck_engine")
def test_a_run_stops_within_its_gap(ranks, certify):
    graph = disks(3000, 30, 1)
    options = {"weights": weights_of(graph, 200), "simulate": ranks, "certify": certify}
    loose, tight = (solve(graph, gap=gap, **options, **REPEATABLE) for gap in (0.3, 0.03))
    assert loose.status == tight.status == "gap_limit"
    assert 0 < tight.gap <= 0.03 < loose.gap <= 0.3 and loose.seconds < tight.seconds
    assert tight.upper_bound <= 1.03 * tight.weight and bool(tight.certified) == certify


@pytest.mark.usefixtures("stuck_engine")
def test_the_gap_of_a_cover_is_a_fraction_of_the_cover():
    result = solve(disks(3000, 30, 1), cover=True, gap=0.01, simulate=1, cost_model="nodes")
    assert result.status == "gap_limit" and result.upper_bound > 1.05 * result.size
    assert result.gap == pytest.approx(1 - result.cover_lower_bound / result.cover_size)
    assert result.gap <= 0.01


def test_a_trees_own_bound_closes_the_gap_too():
    options = {"algorithm": "bbmc", "simulate": 1, "cost_model": "nodes", "node_seconds": 1e-3}
    whole = solve(graph := generators.gnp(150, 0.7, 1), **options)
    result = solve(graph, gap=0.6, **options)
    assert result.status == "gap_limit" and result.gap <= 0.6 and result.nodes < whole.nodes


def test_a_proof_is_still_optimal_and_has_no_gap():
    result = solve(generators.gnp(60, 0.5, 1), gap=1e-6)
    assert result.status == "optimal" and "gap" not in result.to_dict()


@pytest.mark.parametrize("other", [{"count": True}, {"decide": 3}, {"canonical": True}])
def test_a_question_that_needs_the_exact_answer_takes_no_gap(other):
    with pytest.raises(InputError, match=r"--gap and .* cannot be combined"):
        solve(generators.gnp(10, 0.5, 1), gap=0.1, **other)


def test_the_command_prints_the_gap_and_verify_gives_the_bound(tmp_path, launch):
    graph, solution, proof = tmp_path / "graph.clq", tmp_path / "set.json", tmp_path / "proof.gz"
    write_graph(disks(3000, 30, 1), graph)
    done = launch(
        2, graph, "--complement", "--gap", 0.1, "--certificate", proof, "--output", solution
    )
    result = json.loads(solution.read_text())
    assert done.stdout.startswith("gap_limit: ") and "optimal" not in done.stdout
    assert "not proven, with a certified bound" in done.stdout
    assert f"\ngap: {100 * result['gap']:.3g}%\n" in done.stdout
    checked = launch(None, "verify", graph, solution, "--complement", "--certificate", proof)
    proved = f"shows only that no independent set has a size above {result['upper_bound']}\n"
    assert checked.returncode == 1 and checked.stdout.endswith(proved)


@pytest.mark.parametrize(("size", "heaviest"), [(3000, 200), (9000, None), (9000, 2**48)])
@pytest.mark.usefixtures("stuck_engine")
def test_a_stopped_run_certifies_the_clique_lps_bound(size, heaviest, tmp_path):
    graph = disks(size, 30, 1)
    options = {"weights": weights_of(graph, heaviest), "simulate": 2, "time_limit": 0.5}
    result = solve(graph, certify=True, checkpoint=tmp_path / "saved", **options, **REPEATABLE)
    assert (result.status, result.certified) == ("time_limit", True)
    assert 0 < result.gap < 0.1 and result.seconds <= 0.5
    again = solve(graph, certify=True, checkpoint=tmp_path / "saved", **options, **REPEATABLE)
    assert again.certified and again.earlier_seconds
    assert value_of(result) <= value_of(again) < again.upper_bound <= result.upper_bound


@pytest.mark.usefixtures("stuck_engine")
def test_a_false_cover_is_rejected(monkeypatch):
    from maxclique_core.bounds import clique_lp as loops

    def cheating(starts, members, duals, residuals):
        duals -= duals // 50

    monkeypatch.setattr(loops, "descend", cheating)
    with pytest.raises(SolverError, match="the checker rejects the proof"):
        solve(disks(3000, 30, 1), certify=True, simulate=1, time_limit=0.4, **REPEATABLE)


@pytest.fixture(scope="module")
def large():
    return disks(60_000, 40, 1)


@pytest.mark.parametrize("complement", [False, True])
@pytest.mark.parametrize("weighted", [False, True])
def test_a_pass_may_be_broken_off_at_any_poll(large, complement, weighted, monkeypatch):
    """The answer is checked against the input, and each bound must hold for all the answers."""
    results, polls = [], [0]

    def poll(deadline):
        polls[0] += 1
        if polls[0] in broken:
            raise OutOfTime

    monkeypatch.setattr(Deadline, "_raise_if_expired", poll)
    options = {"complement": complement, "weights": weights_of(large, 200 if weighted else None)}
    for first in (1, 3, 6, 10, 15, 22):
        polls[0], broken = 0, range(first, 1000 if first % 2 else first + 1)
        results.append(solve(large, time_limit=0.3, threads=1, **options))
    assert 1 < min(map(value_of, results)) <= max(map(value_of, results))
    assert max(map(value_of, results)) <= min(result.upper_bound for result in results)


def test_a_long_loop_polls_the_deadline(large):
    with pytest.raises(OutOfTime), Deadline(at=0.0).polling():
        pipeline.forms.sparse.core_order(large.offsets, large.neighbours)
    assert poller.get()() is None


@pytest.mark.parametrize("complement", [False, True])
@pytest.mark.parametrize("seed", range(20))
def test_the_last_resort_brackets_the_answer(seed, complement, monkeypatch):
    def too_slow(instance):
        raise OutOfTime

    monkeypatch.setattr(fallback, "_bracket", too_slow)
    adjacency = oracle.random_adjacency(30, seed / 20, seed)
    weights = np.random.default_rng(seed).integers(-2, 9, 30)
    searched = oracle.complement(adjacency) if complement else adjacency
    result = solve(adjacency, weights=weights, complement=complement, time_limit=0)
    answer = oracle.heaviest_clique(searched, weights.clip(0))
    assert 0 < result.weight <= answer <= result.upper_bound


@pytest.mark.usefixtures("stuck_engine")
def test_a_slow_pass_leaves_time_for_the_search(monkeypatch):
    def endless(instance, deadline):
        while not deadline.expired:
            deadline.clock.charge(100)

    monkeypatch.setattr(pipeline, "PASSES", [pipeline.Pass("endless", endless), *pipeline.PASSES])
    result = solve(disks(9000, 30, 1), simulate=1, time_limit=1, **REPEATABLE)
    assert 0.3 < result.presolve_seconds < 0.7 and result.gap < 0.1


def test_the_limit_counts_the_conversion_of_an_object(monkeypatch):
    from maxclique_mpi.run import assembly

    limits = []
    monkeypatch.setattr("maxclique_mpi.solver.time", type("Time", (), {"monotonic": lambda: 1.0}))
    monkeypatch.setattr(assembly, "time", type("Time", (), {"monotonic": lambda: 41.0}))
    root = assembly.Root
    monkeypatch.setattr(
        assembly, "Root", lambda *given: limits.append(given[1].time_limit) or root(*given)
    )
    assert solve([(1, 2), (2, 3)], time_limit=100).size == 2
    assert limits == [60.0]
