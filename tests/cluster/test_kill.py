"""kill -9 of a random rank, then a resume. MAXCLIQUE_KILL_TRIALS=50 runs more trials."""

import contextlib
import itertools
import json
import os
import random
import re
import signal
from pathlib import Path

import engine_cases
import networkx as nx
import pytest
from cluster.running import Running, family_of, is_alive, is_stopped, saved_search, wait_until

from maxclique_mpi import generators, solve, write_graph
from maxclique_mpi.formats.adapters import as_graph

TRIALS = int(os.environ.get("MAXCLIQUE_KILL_TRIALS", "3"))
FEWER_TRIALS = max(1, TRIALS // 3)
SCHEDULES = ("manager", "steal", "static")
MOMENTS = ("writing", "root", "worker", "any")
#: Graphs, each larger than the last, until a kill leaves enough work.
TRIES = 8
#: An engine's first graph, as vertices and density, and the most nodes before the kill.
ENGINE_GRAPHS = {
    "bitset": (130, 0.8, 2000),
    "partition": (130, 0.8, 2000),
    "branch-and-reduce": (130, 0.8, 2000),
    "branch-and-cut": (64, 0.6, 60),
    "core-guided": (56, 0.85, 60),
    "dolls": (130, 0.7, 50_000),
    "narrow-order": (72, 0.8, 50_000),
}


def freeze_while_writing(pid, partial):
    """Whether the process is now stopped, with a checkpoint begun and not yet in place."""
    if not partial.exists():
        return False
    os.kill(pid, signal.SIGSTOP)
    wait_until(lambda: is_stopped(pid))
    if partial.exists():
        return True
    os.kill(pid, signal.SIGCONT)
    return False


def kill_mid_search(run, victim, checkpoint, nodes, writing):
    """False if the search ended first."""
    pid = run.pid_of(victim)

    def ended():
        return run.poll() is not None

    wait_until(lambda: ended() or (checkpoint.exists() and saved_search(checkpoint)["nodes"] > 0))
    family = family_of(run.pid)
    wait_until(lambda: ended() or saved_search(checkpoint)["nodes"] >= nodes)
    with contextlib.suppress(ProcessLookupError):
        if writing and pid:
            partial = checkpoint.with_name(f".{checkpoint.name}.partial")
            wait_until(lambda: ended() or freeze_while_writing(pid, partial), pause=0)
        if pid and not ended():
            os.kill(pid, signal.SIGKILL)
    run.wait(60)
    wait_until(lambda: not any(map(is_alive, family)))
    return not saved_search(checkpoint)["finished"]


def random_graph(growth, seed):
    return generators.gnp(150 + 10 * growth, 0.9, seed), ["--algorithm", "bbmc"]


def constraint_problem(growth, seed):
    """The partition search is its favourite, and the other engines race it."""
    return generators.model_rb(32 + growth, 16, 360 + 10 * growth, planted=False, seed=seed), []


def symmetric_graph(growth, seed):
    """A dense circulant: the workers branch on its orbits."""
    size = 181 + 10 * growth
    conflicts = nx.circulant_graph(size, random.Random(seed).sample(range(1, size // 2), 10))
    return as_graph(nx.complement(conflicts)), ["--symmetry", "on", "--heuristic", "off"]


@pytest.mark.parametrize(
    ("family", "seed"),
    [(random_graph, seed) for seed in range(TRIALS)]
    + list(itertools.product([constraint_problem, symmetric_graph], range(FEWER_TRIALS))),
)
def test_a_killed_run_resumes_to_the_right_answer(family, seed, tmp_path, launch):
    results = resumed_runs(family, seed, tmp_path, launch, most_nodes=150_000)
    assert any(map(searched_in_both_legs, results))


@pytest.mark.parametrize("trial", range(FEWER_TRIALS))
@pytest.mark.parametrize("name", engine_cases.NAMES)
def test_a_run_killed_with_an_engine_at_work_resumes(name, trial, tmp_path, launch):
    """The engine alone searches before the kill, and shares the rest of the proof after it."""
    size, density, nodes = ENGINE_GRAPHS[name]

    def family(growth, seed):
        graph = generators.gnp(size + size // 12 * growth, density, seed)
        flags = ["--engines", name, "--heuristic", "off", "--reductions", "off"]
        if seed % 2 and name != "partition":
            weights = [20 + 37 * vertex % 30 for vertex in range(graph.vertex_count)]
            return graph.with_weights(weights), [*flags, "--weighted"]
        return graph, flags

    seed = trial * (len(engine_cases.NAMES) + 1) + engine_cases.NAMES.index(name)
    schedule = SCHEDULES[seed % 2]  # the static one shares only what is there at the start
    fewest_workers = 1 if name == "core-guided" else 2  # whose finder may never stall
    for result in resumed_runs(family, seed, tmp_path, launch, nodes, schedule):
        assert result["engine"] == name
        workers = sum(step["workers"] for step in result["steps"] if step["name"] == name)
        if searched_in_both_legs(result) and workers >= fewest_workers:
            return
    pytest.fail(f"no resumed run had work for {fewest_workers} of its workers")


def test_a_kill_leaves_no_shared_memory_for_a_requeued_job_to_find(tmp_path, launch):
    write_graph(generators.gnp(400, 0.9), path := tmp_path / "graph.clq")
    with Running(2, path, "--checkpoint", checkpoint := tmp_path / "run.ckpt") as run:
        wait_until(checkpoint.exists)
        maps = Path(f"/proc/{run.pid_of(1)}/maps").read_text()
    if not (segments := re.findall(r"/dev/shm/mpich_\w+", maps)):
        pytest.skip("this MPI library has no such memory")
    assert [segment for segment in segments if os.path.exists(segment)] == []


def searched_in_both_legs(result):
    """An unfinished checkpoint may leave nothing to do: its bound can meet its incumbent."""
    return 0 < sum(rank["nodes"] for rank in result["per_rank"]) < result["nodes"]


def resumed_runs(family, seed, tmp_path, launch, most_nodes, schedule=None):
    """Each result is checked. How much work a kill leaves is up to the machine."""
    chance = random.Random(seed)
    moment = MOMENTS[seed % len(MOMENTS)]
    ranks, ranks_after = chance.randint(2, 4), chance.randint(2 if schedule else 1, 3)
    ranks_after += ranks_after >= ranks
    victim = {"worker": chance.randrange(1, ranks), "any": chance.randrange(ranks)}.get(moment, 0)
    nodes = chance.randrange(1, most_nodes)

    for growth in range(TRIES):
        graph, flags = family(growth, seed)
        (folder := tmp_path / str(growth)).mkdir()
        path, checkpoint, output = (folder / f"run.{e}" for e in ("clq", "ckpt", "json"))
        write_graph(graph, path)
        arguments = [path, *flags, "--schedule", schedule or SCHEDULES[seed % len(SCHEDULES)]]
        arguments += ["--checkpoint", checkpoint, "--output", output, "--json"]
        with Running(ranks, *arguments, "--checkpoint-interval", 0.01) as run:
            in_time = kill_mid_search(run, victim, checkpoint, nodes, moment == "writing")
            status, out, _ = run.outcome()
        if in_time:
            assert status != 0
            assert "optimal" not in out
            assert not output.exists() or json.loads(output.read_text())["status"] == "interrupted"

        resumed = launch(ranks_after, *arguments)
        assert resumed.returncode == 0, resumed.stderr
        result = json.loads(resumed.stdout)
        uncut = solve(
            graph,
            threads=1,
            engines="bitset" if "--engines" in flags and "bitset" not in flags else None,
            weighted="--weighted" in flags,
        )
        assert result["status"] == "optimal"
        assert (result.get("weight") or result["size"]) == (uncut.weight or uncut.size)
        assert result["earlier_seconds"] > 0
        assert not list(folder.glob(".*.partial"))
        if in_time:
            yield result
