"""A file that lacks work proves nothing, a resumed run loses nothing, and memory may run out."""

import json
import resource

import numpy as np
import oracle
import pytest
from engine_cases import NAMES, UNAIDED, case, use_engines, value_of
from launching import command, run

from maxclique_mpi import Graph, engines, generators, solve, write_graph
from maxclique_mpi.model import subproblems
from maxclique_mpi.parallel.executor import Executor
from maxclique_mpi.run import checkpoint

SLOW = {"simulate": 3, "cost_model": "nodes", "node_seconds": 3e-4}
NODE_SECONDS = {"branch-and-cut": 3e-7, "core-guided": 3e-6, "narrow-order": 1e-5}


def lose_subproblems(patch, kept):
    """Checkpoints then keep only so many subproblems, but have a right checksum."""
    write_start = checkpoint.write_start

    def lossy(start):
        search, arrays = write_start(start)
        pieces = list(subproblems.each(arrays["subproblems"]))
        return search, arrays | {"subproblems": subproblems.join(pieces[:kept])}

    patch.setattr(checkpoint, "write_start", lossy)


@pytest.mark.parametrize("kept", [0, -1])
@pytest.mark.parametrize("name", NAMES)
def test_an_engine_whose_work_is_missing_starts_again(name, kept, tmp_path):
    restarts = 0
    for seed in range(6):
        adjacency, weights, answer = case(name, seed)
        options = UNAIDED | SLOW | {"engines": name, "weights": weights}
        options |= {
            "checkpoint": tmp_path / str(seed),
            "node_seconds": NODE_SECONDS.get(name, 3e-4),
        }
        with pytest.MonkeyPatch.context() as patch:
            lose_subproblems(patch, kept)
            solve(adjacency, time_limit=0.005, **options)
        resumed = solve(adjacency, **options)
        assert (resumed.status, value_of(resumed)) == ("optimal", answer)
        restarts += any(f"{name} engine, which starts again" in note for note in resumed.notes)
    assert restarts


@pytest.mark.parametrize("question", [{"algorithm": "bbmc"}, {"count": True, "min_size": 2}])
def test_a_sole_engine_whose_work_is_missing_starts_again(question, tmp_path):
    graph, options = generators.gnp(70, 0.6, 1), question | SLOW
    with pytest.MonkeyPatch.context() as patch:
        lose_subproblems(patch, 0)
        solve(graph, time_limit=0.02, checkpoint=tmp_path / "saved", **options)
    resumed, fresh = solve(graph, checkpoint=tmp_path / "saved", **options), solve(graph, **options)
    assert "starts again" in resumed.notes[0]
    assert (resumed.status, resumed.size, resumed.count) == ("optimal", fresh.size, fresh.count)


def test_a_checkpoint_knows_its_engines_whatever_their_rows(monkeypatch, tmp_path):
    adjacency = oracle.random_adjacency(90, 0.7, 1)
    options = UNAIDED | SLOW | {"engines": "dolls", "node_seconds": 1e-5, "simulate": 1}
    whole = solve(adjacency, **options)
    first = solve(adjacency, checkpoint=tmp_path / "run", time_limit=0.7 * whole.seconds, **options)
    use_engines(monkeypatch, engines.ENGINES.rows[::-1])
    resumed = solve(adjacency, checkpoint=tmp_path / "run", **options)
    assert (resumed.size, resumed.engine, resumed.notes) == (whole.size, "dolls", [])
    assert resumed.nodes - first.nodes < whole.nodes / 2


@pytest.mark.parametrize("first", [{"engines": "dolls"}, {"engines": "branch-and-cut"}, {}])
def test_a_short_leg_reports_nothing_worse_than_its_checkpoint(first, tmp_path):
    graph = generators.gnp(200, 0.85, 2)
    options = {"simulate": 1, "cost_model": "nodes", "checkpoint": tmp_path / "saved"}
    best = solve(graph, time_limit=0.02, **first, **options)
    assert best.status == "time_limit"
    for other in ({}, {"engines": "partition", "heuristic": "off"}):
        leg = solve(graph, time_limit=0, **other, **options)
        assert (leg.size >= best.size, leg.upper_bound <= best.upper_bound) == (True, True)


def test_a_stopped_presolve_keeps_the_bound_of_the_one_before(tmp_path, monkeypatch):
    graph = generators.gnp(150, 0.8, 2)
    options = {"algorithm": "bbmc", "simulate": 1, "cost_model": "nodes"}
    with pytest.MonkeyPatch.context() as patch:
        lose_subproblems(patch, 0)
        best = solve(graph, time_limit=0.03, checkpoint=tmp_path / "saved", **options)
    leg = solve(graph, time_limit=0, checkpoint=tmp_path / "saved", **options)
    assert leg.upper_bound == best.upper_bound < solve(graph, time_limit=0, **options).upper_bound


def run_out_after(patch, slices, error):
    original, calls = Executor.run, iter(range(slices + 1))

    def failing(*arguments):
        if next(calls, slices) == slices:
            raise error
        return original(*arguments)

    patch.setattr(Executor, "run", failing)
    return calls


def test_a_run_out_of_memory_keeps_the_work_that_it_last_saved(tmp_path):
    adjacency = oracle.random_adjacency(90, 0.7, 1)
    options = UNAIDED | SLOW | {"simulate": 1, "lower_bound": oracle.clique_number(adjacency)}
    with pytest.MonkeyPatch.context() as patch:
        calls = run_out_after(patch, 10**9, None)
        whole, slices = solve(adjacency, **options), next(calls)
    options |= {"checkpoint": tmp_path / "saved", "checkpoint_interval": whole.seconds / 20}
    with pytest.MonkeyPatch.context() as patch:
        run_out_after(patch, int(0.7 * slices), MemoryError(3 * 10**9))
        short = solve(adjacency, **options)
    assert short.status == "memory_limit"
    assert short.notes == ["warning: the bitset engine ran out of memory: it wanted 3.0 GB"]
    resumed = solve(adjacency, **options)
    assert resumed.status == "none"
    assert resumed.nodes - short.nodes < 0.6 * whole.nodes


def test_a_sweep_under_a_limit_of_memory_ends_with_its_best_clique(tmp_path):
    random = np.random.default_rng(1)
    graph = Graph.from_index_pairs(30_000, *random.integers(30_000, size=(2, 390_000), dtype="i4"))
    write_graph(graph, path := tmp_path / "conflicts.clq")
    flags = ["--complement", "--engines", "narrow-order", "--threads", "1"]
    flags += ["--checkpoint", tmp_path / "saved", "--time-limit", "100", "--json"]
    limit = 500_000 * 1024
    done = run(
        command(None, path, *flags),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (limit, limit)),
    )
    result = json.loads(done.stdout)
    assert (done.returncode, result["status"]) == (1, "memory_limit")
    assert 0 < result["size"] < result["upper_bound"]
    assert "the narrow-order engine ran out of memory: it wanted" in done.stderr
    resumed = solve(path, complement=True, checkpoint=tmp_path / "saved", time_limit=0)
    assert resumed.size >= result["size"]
