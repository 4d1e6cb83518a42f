import json
import re
import shlex
from statistics import fmean, median
from types import SimpleNamespace

import numpy as np
import pytest

from maxclique_mpi import InputError, estimate, generators, solve, write_graph
from maxclique_mpi.cli import main
from maxclique_mpi.engines import ENGINES
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.goal import Goal
from maxclique_mpi.options.checks import make_options
from maxclique_mpi.parallel.transports.simulated import SimulatedWorld
from maxclique_mpi.portfolio.portfolio import Portfolio
from maxclique_mpi.presolve.pipeline import presolve
from maxclique_mpi.run import forecast, sizing, supervisor, tuning
from maxclique_mpi.search.context import SolverContext
from maxclique_mpi.search.sampling import TreeSampler
from maxclique_mpi.system.deadline import Deadline

LIMITS = 2, 8, 32  # a slow machine may be asked for a longer one
ENDLESS = generators.gnp(500, 0.9, 1)


@pytest.mark.parametrize(
    ("graph", "given"),
    [
        (generators.gnp(150, 0.7, 1), {"algorithm": "bbmc"}),
        (generators.gnp(250, 0.6, 2), {}),
        (generators.gnp(120, 0.8, 3).with_weights(np.arange(120) % 20 + 1), {"weighted": True}),
        (generators.gnp(4000, 0.02, 4), {"reductions": "off"}),
    ],
    ids=["bbmc", "default", "weighted", "sparse"],
)
def test_descents_average_to_the_size_of_the_tree(graph, given):
    best = solve(graph, **given)
    cutoff, given = best.weight or best.size, given | {"heuristic": "off"}
    truth = solve(graph, lower_bound=cutoff, simulate=1, cost_model="nodes", **given).nodes
    options = make_options(given | {"simulate": 1, "cost_model": "nodes", "node_seconds": 1e-5})
    presolved = presolve(graph, options, Goal(cutoff=cutoff), Deadline())
    knowledge = presolved.start.knowledge(presolved.problem)
    context = SolverContext(presolved.problem, knowledge, ENGINES, SimulatedWorld(options))
    sampler = TreeSampler(context, seed=1)
    ((pool, state),) = presolved.start.pools.items()
    level = list(subproblems.each(subproblems.tagged(state.subproblems, pool)))
    totals = [list(sampler.sample(level))[-1] for _ in range(100)]
    assert len(set(totals)) > 10
    assert fmean(totals) == pytest.approx(truth, rel=0.15)


@pytest.mark.parametrize(
    ("effort", "factor", "off"), [(tuning.FORECAST_EFFORT, 2, 0.15), ((0.0, 0.0), 3, 0.2)]
)
def test_a_running_job_knows_its_time_left(effort, factor, off, monkeypatch):
    """Also if its descents take longer than the time between two snapshots."""
    monkeypatch.setattr(tuning, "FORECAST_EFFORT", effort)
    monkeypatch.setattr(supervisor, "PROGRESS_SECONDS", 0.5)
    monkeypatch.setattr(tuning, "FIRST_SNAPSHOT", 0.5)
    graph, errors = generators.gnp(170, 0.85, 1), []
    options = {"simulate": 3, "cost_model": "nodes", "node_seconds": 1e-4, "algorithm": "bbmc"}
    options["lower_bound"] = solve(graph).size
    for seed in range(5):  # the descents are random, and one run in four is further off
        seen = []
        result = solve(graph, progress=seen.append, seed=seed, **options)
        assert len(seen) > 10
        middle = seen[len(seen) // 5 : -len(seen) // 5]
        ratios = [p.seconds_left / (result.seconds - p.seconds) for p in middle]
        shares = [abs(p.share_done - p.nodes / result.nodes) for p in middle]
        errors.append((max(*ratios, 1 / min(ratios)), max(shares)))
    ratio, share = map(median, zip(*errors, strict=True))
    assert ratio < factor
    assert share < off


def test_a_job_with_very_many_conflicts_is_not_sampled(monkeypatch):
    monkeypatch.setattr(supervisor, "PROGRESS_SECONDS", 0.01)
    monkeypatch.setattr(tuning, "FIRST_SNAPSHOT", 0.0)
    monkeypatch.setattr(tuning, "MOST_SAMPLED_CONFLICTS", 1000)
    monkeypatch.setattr(forecast, "TreeSampler", None)
    seen = []
    options = {"complement": True, "simulate": 1, "cost_model": "nodes", "time_limit": 0.02}
    solve(generators.gnp(5000, 0.003, 1), progress=seen.append, **options)
    assert seen and seen[-1].seconds_left is None


@pytest.mark.parametrize(
    ("trees", "left", "shown"), [({0: "tree"}, 20, 20), ({0: "tree"}, 2000, None), ({}, 2000, 2000)]
)
def test_a_distant_extrapolation_yields_to_a_tree_that_can_be_sampled(trees, left, shown):
    """A leader that was far from a proof on G(500, 0.9) guessed 2,000 s within its first second."""
    race = SimpleNamespace(leader="unsampled", left=left, core_seconds=1.0)
    portfolio = SimpleNamespace(races={0: race}, seconds_left=left, _best_trees=lambda: trees)
    assert Portfolio.unsampled_left.fget(portfolio) == shown


def test_a_short_search_is_simply_measured():
    found = estimate(generators.gnp(60, 0.5, 1))
    assert found.finished and found.low == found.core_seconds == found.high
    assert (found.ranks, found.incumbent, found.notes) == (1, found.upper_bound, [])


@pytest.mark.parametrize("given", [{}, {"maximal": True, "count": True}])
def test_a_long_search_gets_an_interval_and_many_ranks(given):
    for limit in LIMITS:
        try:
            found = estimate(ENDLESS, time_limit=limit, **given)
            break
        except InputError as error:
            assert "longer --time-limit" in str(error) and limit < LIMITS[-1]
    assert 3600 < found.low < found.core_seconds < found.high
    assert found.ranks > 32
    assert any("may still rise" in note for note in found.notes) == ("count" not in given)


def test_a_start_from_python_stands_as_a_file_in_the_sbatch_line():
    found = estimate(generators.gnp(40, 0.5), start=[1])
    assert shlex.split(found.sbatch)[-3:] == ["GRAPH", "--start", "FILE"]


def test_a_checkpoint_is_only_read(tmp_path, capsys):
    graph, saved = tmp_path / "my graph.clq", tmp_path / "saved"
    write_graph(ENDLESS, graph)
    solve(graph, checkpoint=saved, time_limit=0.3)
    before = saved.read_bytes()
    flags = ["--checkpoint", str(saved), "--seed", "3"]
    command = ["estimate", str(graph), "--json", *flags, "--time-limit"]
    assert any(main([*command, str(limit)]) == 0 for limit in LIMITS)
    found = json.loads(capsys.readouterr().out)
    assert found["earlier_seconds"] > 0 and found["low"] < found["core_seconds"] < found["high"]
    assert shlex.split(found["sbatch"])[-5:] == [str(graph), *flags]
    assert saved.read_bytes() == before


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"algorithm": "cliquer", "time_limit": 3}, "cannot be estimated"),
        ({"simulate": 4}, "--simulate"),
        ({"time_limit": 0}, "longer --time-limit"),
    ],
)
def test_refusals(given, cause):
    with pytest.raises(InputError, match=cause):
        estimate(ENDLESS, **given)


def test_jobs_are_sized_to_stay_efficient():
    assert [sizing.rank_count(seconds, 0.1) for seconds in (1, 59, 3600, 1e9)] == [1, 1, 64, 1024]
    assert sizing.rank_count(3600, 30) == 4
    assert (
        sizing.sbatch_line(8, 3600, 43_200, 10**9, ["g"])
        == "sbatch --ntasks=8 --mem=954M --time=1:03:00 jobs/solve.sbatch g"
    )
    assert "--time=12:00:00 jobs/long.sbatch g run" in sizing.sbatch_line(8, 1e6, 43_200, 0, ["g"])


@pytest.mark.parametrize(
    ("given", "seconds"),
    [("90", 5400), ("90:30", 5430), ("4:00:00", 14_400), ("2-12", 216_000), ("1-0:30", 88_200)],
)
def test_a_wall_time_is_read_as_sbatch_reads_it(given, seconds):
    assert sizing.wall_limit(given) == sizing.wall_limit(seconds) == seconds


def test_a_job_is_sized_for_the_ranks_or_the_time_that_can_be_had(tmp_path, capsys):
    graph = generators.gnp(400, 0.9, 1)
    few, many = (estimate(graph, time_limit=1, ranks=ranks) for ranks in (3, 48))
    assert (few.ranks, many.ranks) == (3, 48) and "--ntasks=48 --mem=" in many.sbatch
    assert few.wall_seconds == pytest.approx(few.core_seconds / 3 / sizing.EFFICIENCY, rel=0.05)
    assert many.memory_bytes > few.memory_bytes > 3 * sizing.RANK_BYTES
    assert sizing.ranks_within(3780, 90_000, 0) == 28  # 3 minutes are kept for stopping.
    assert sizing.ranks_within(600, 1e9, 0) == sizing.MOST_RANKS
    write_graph(generators.gnp(1000, 0.9, 1), tmp_path / "g.clq")
    flags = ["--time-limit", "2", "--ranks", "5", "--wall-time", "1:30:00"]
    assert main(["estimate", str(tmp_path / "g.clq"), *flags]) == 0
    printed = capsys.readouterr().out
    assert re.search(r"--ntasks=5 --mem=\d+M --time=1:30:00 jobs/long.sbatch", printed)
    for wrong in ({"ranks": 0}, {"wall_time": "soon"}, {"wall_time": 60}):
        with pytest.raises(InputError, match="must be"):
            estimate(graph, **wrong)
