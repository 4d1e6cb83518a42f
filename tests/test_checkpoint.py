import errno
import itertools
import json
import os
import shutil
import stat
from pathlib import Path

import methods
import networkx as nx
import numpy as np
import oracle
import pytest

from maxclique_core.bits.cpu import supported_instruction_sets
from maxclique_mpi import InputError, generators, solve, write_graph
from maxclique_mpi.cli import main
from maxclique_mpi.model.kernel import VARIABLE, choose_kernel
from maxclique_mpi.system import atomic

FIXTURE = Path(__file__).parent / "fixtures" / "checkpoint-v1.ckpt"
GRAPH = generators.gnp(90, 0.8, seed=1)
CLIQUE_NUMBER = 20
SIMULATED = {"cost_model": "nodes", "simulate": 3}
BARE = {"heuristic": "off", "reductions": "off", "symmetry": "off"}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "search.ckpt"


@pytest.fixture
def unfinished(path):
    """A checkpoint from the middle of GRAPH's search."""
    whole = solve(GRAPH, algorithm="bbmc", **SIMULATED)
    cut = solve(GRAPH, algorithm="bbmc", checkpoint=path, time_limit=whole.seconds / 4, **SIMULATED)
    assert cut.status == "time_limit"
    assert 0 < cut.nodes < whole.nodes
    return path


def solve_in_pieces(graph, path, seed, **options):
    """Every piece's result. Each has its own ranks, schedule, delays and instruction set."""
    random = np.random.default_rng(seed)
    limit = solve(graph, cost_model="nodes", simulate=4, **options).seconds / 16
    results = []
    with pytest.MonkeyPatch.context() as patch:
        for piece in itertools.count():
            patch.setenv(VARIABLE, methods.pick(random, *supported_instruction_sets()))
            setting = methods.schedule_options(methods.pick(random, *methods.SCHEDULES), random)
            setting |= {"simulate": int(random.integers(1, 10)), "cost_model": "nodes"}
            setting |= {"jitter": methods.pick(random, 0.0, 1e-5), "time_limit": limit * piece}
            results.append(solve(graph, checkpoint=path, **setting, **options))
            if results[-1].status != "time_limit":
                break
    choose_kernel()
    assert len(results) > 1
    assert [r.nodes for r in results] == sorted(r.nodes for r in results)
    return results


def assert_converges(results, answer):
    values = [r.weight or r.size for r in results]
    assert values == sorted(values)
    assert all(r.upper_bound >= answer for r in results)
    assert (results[-1].status, values[-1]) == ("optimal", answer)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("algorithm", methods.EXACT_ALGORITHMS)
def test_every_algorithm_resumes(algorithm, seed, path):
    random = np.random.default_rng(seed)
    size = {"subsets": 16, "bron-kerbosch": 40, "kreher-stinson": 40}.get(algorithm, 70)
    adjacency = oracle.random_adjacency(size, 0.7, seed)
    results = solve_in_pieces(adjacency, path, seed, **methods.algorithm_options(algorithm, random))
    assert_converges(results, oracle.clique_number(adjacency))
    assert oracle.is_clique(adjacency, results[-1].clique)


def test_the_greedy_algorithm_resumes_and_still_claims_no_proof(path):
    result = solve_in_pieces(GRAPH, path, 0, algorithm="greedy")[-1]
    assert result.status == "heuristic"
    assert result.size == solve(GRAPH, algorithm="greedy", threads=1).size


@pytest.mark.parametrize("seed", range(4))
def test_no_node_is_lost_between_pieces(seed, path):
    """With nothing to find and nothing to prune by, every run has the same tree."""
    graph = generators.gnp(60, 0.7, seed)
    options = {"algorithm": "kreher-stinson", "bound": "size", "lower_bound": solve(graph).size}
    pieces = solve_in_pieces(graph, path, seed, **options)
    assert pieces[-1].status == "none"
    assert pieces[-1].nodes == solve(graph, threads=1, **options).nodes


@pytest.mark.parametrize("seed", range(3))
class TestOtherProblems:
    def test_default_options(self, seed, path):
        graph = generators.gnp(250, 0.7, seed)
        answer = solve(graph, algorithm="bbmc").size
        assert_converges(solve_in_pieces(graph, path, seed), answer)

    def test_weights(self, seed, path):
        adjacency = oracle.random_adjacency(70, 0.75, seed)
        weights = np.random.default_rng(seed).integers(1, 200, 70)
        results = solve_in_pieces(adjacency, path, seed, weights=weights, heuristic="off")
        assert_converges(results, oracle.heaviest_clique(adjacency, weights))

    def test_complement(self, seed, path):
        adjacency = oracle.random_adjacency(70, 0.25, seed)
        results = solve_in_pieces(adjacency, path, seed, complement=True, heuristic="off")
        assert_converges(results, oracle.clique_number(oracle.complement(adjacency)))

    def test_components(self, seed, path):
        components = [oracle.random_adjacency(60, 0.7, (seed, component)) for component in range(3)]
        adjacency = oracle.shuffled(oracle.joined(*components), seed)
        results = solve_in_pieces(adjacency, path, seed, heuristic="off")
        assert_converges(results, sum(map(oracle.clique_number, components)))
        assert len(header_of(path)["layout"]["part_ends"]) == 3

    def test_sparse(self, seed, path):
        graph = nx.fast_gnp_random_graph(12_000, 0.0008, seed)
        results = solve_in_pieces(graph, path, seed, **BARE)
        assert_converges(results, max(map(len, nx.find_cliques(graph))))
        assert header_of(path)["layout"]["sparse"]

    def test_symmetry(self, seed, path):
        steps = 1 + np.flatnonzero(np.random.default_rng(seed).random(50) < 0.7)
        graph = nx.circulant_graph(101, steps.tolist())
        results = solve_in_pieces(graph, path, seed, symmetry="on", algorithm="bbmc")
        assert_converges(results, nx.max_weight_clique(graph, weight=None)[1])
        assert "symmetry" in results[-1].method

    def test_decide(self, seed, tmp_path):
        for size, status in ((CLIQUE_NUMBER, "found"), (CLIQUE_NUMBER + 1, "none")):
            options = {"decide": size, "algorithm": "bbmc", "checkpoint": tmp_path / status}
            cut = solve(GRAPH, time_limit=1e-5 * seed, **SIMULATED, **options)
            assert cut.status == "time_limit"
            assert [solve(GRAPH, threads=2, **options).status for _ in range(2)] == [status] * 2


def header_of(path):
    return json.loads(path.read_bytes().split(b"\n", 2)[1])


@pytest.mark.parametrize("schedule", methods.SCHEDULES)
def test_every_periodic_checkpoint_is_complete(schedule, path, monkeypatch):
    """Long delays keep subproblems in flight while the snapshots are taken."""
    graph = generators.gnp(60, 0.7, 2)
    options = {"algorithm": "kreher-stinson", "bound": "size", "lower_bound": solve(graph).size}
    saved = []
    with monkeypatch.context() as patch:
        patch.setattr(
            "maxclique_mpi.run.checkpoint.replace_file", lambda _, data: saved.append(data)
        )
        setting = {"simulate": 6, "cost_model": "nodes", "jitter": 2e-4, "schedule": schedule}
        whole = solve(graph, checkpoint=path, checkpoint_interval=0.001, **setting, **options)
    assert len(saved) > 3
    for data in saved[:: 1 + len(saved) // 10]:
        path.write_bytes(data)
        assert solve(graph, checkpoint=path, threads=1, **options).nodes == whole.nodes


@pytest.mark.parametrize(("ranks", "threads"), [(None, 3), (3, 1), (2, 2)])
def test_real_ranks_and_threads_resume(ranks, threads, unfinished, tmp_path, launch):
    write_graph(GRAPH, tmp_path / "graph.clq")
    arguments = ["--algorithm", "bbmc", "--checkpoint", unfinished, "--threads", threads, "--json"]
    result = json.loads(launch(ranks, tmp_path / "graph.clq", *arguments).stdout)
    assert (result["status"], result["size"]) == ("optimal", CLIQUE_NUMBER)
    assert result["earlier_seconds"] > 0


def test_format_version_1_resumes(path, instruction_set):
    shutil.copy(FIXTURE, path)
    search = header_of(path)["search"]
    assert search["nodes"] > 0 and not search["finished"]
    assert solve(GRAPH, algorithm="bbmc", checkpoint=path, **SIMULATED, time_limit=0).size < (
        CLIQUE_NUMBER
    )
    result = solve(GRAPH, algorithm="bbmc", checkpoint=path)
    assert (result.status, result.size) == ("optimal", CLIQUE_NUMBER)


@pytest.mark.parametrize("algorithm", ["auto", "bbmc", "cliquer"])
@pytest.mark.parametrize("graph", [GRAPH, nx.path_graph(9), nx.empty_graph(0)])
def test_a_finished_run_gives_its_result_again(graph, algorithm, path):
    first = solve(graph, algorithm=algorithm, checkpoint=path)
    written = path.read_bytes()
    again = solve(graph, algorithm=algorithm, checkpoint=path)
    assert (again.status, again.size, again.nodes) == ("optimal", first.size, first.nodes)
    assert path.read_bytes() == written


def flip(data, at):
    return data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :]


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda data: b"", "not a maxclique-mpi checkpoint"),
        (lambda data: b"p edge 1 0\n", "not a maxclique-mpi checkpoint"),
        (lambda data: data[:26], "cut short"),
        (lambda data: data[:-1], "cut short"),
        (lambda data: data + b"\0", "damaged"),
        (lambda data: flip(data, 60), "damaged"),
        (lambda data: flip(data, len(data) - 40), "damaged"),
        (lambda data: data.replace(b"checkpoint 1", b"checkpoint 5", 1), "needs a newer release"),
    ],
)
def test_a_bad_file_is_refused_and_untouched(damage, cause, path):
    data = damage(FIXTURE.read_bytes())
    path.write_bytes(data)
    with pytest.raises(InputError, match=cause):
        solve(GRAPH, algorithm="bbmc", checkpoint=path)
    assert path.read_bytes() == data


@pytest.mark.parametrize(
    ("graph", "options", "cause"),
    [
        (generators.gnp(90, 0.8, seed=2), {}, "another graph"),
        (GRAPH, {"algorithm": "auto"}, "with --algorithm bbmc, but this run is with --algorithm"),
        (GRAPH, {"complement": True}, "made without --complement"),
        (GRAPH, {"decide": 5}, "this run is with --decide 5"),
        (GRAPH, {"lower_bound": 5}, "--lower-bound"),
    ],
)
def test_a_foreign_file_is_refused_and_untouched(graph, options, cause, path):
    shutil.copy(FIXTURE, path)
    with pytest.raises(InputError, match=cause):
        solve(graph, checkpoint=path, **{"algorithm": "bbmc", **options})
    assert path.read_bytes() == FIXTURE.read_bytes()


def test_other_weights_are_another_graph(path):
    solve(GRAPH, weights=[1] * 90, checkpoint=path)
    for weight in (2, 0.1):
        with pytest.raises(InputError, match="another graph"):
            solve(GRAPH, weights=[weight] * 90, checkpoint=path)


@pytest.mark.parametrize("flag", ["--checkpoint", "--output"])
@pytest.mark.parametrize("name", ["missing/file", ".", "graph.clq", "graph.clq/x", "x" * 300, ""])
def test_a_bad_path_is_reported_at_the_start(flag, name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_graph(generators.gnp(300, 0.9), "graph.clq")
    assert main(["graph.clq", flag, name]) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert os.listdir() == ["graph.clq"]


def test_a_pipe_is_no_checkpoint(path):
    os.mkfifo(path)
    with pytest.raises(InputError, match="regular file"):
        solve(GRAPH, checkpoint=path)


def test_a_refusal_ends_every_rank_with_one_message(path, tmp_path, launch):
    write_graph(GRAPH, tmp_path / "graph.clq")
    path.write_bytes(FIXTURE.read_bytes()[:-1])
    done = launch(2, tmp_path / "graph.clq", "--checkpoint", path)
    assert (done.returncode, done.stderr.count("cut short")) == (2, 1)


@pytest.fixture
def fill_disk(monkeypatch):
    def no_space(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    return lambda: monkeypatch.setattr(os, "fsync", no_space)


def test_a_full_disk_keeps_the_last_good_file_and_the_search_goes_on(unfinished, fill_disk):
    good = unfinished.read_bytes()
    fill_disk()
    result = solve(GRAPH, algorithm="bbmc", checkpoint=unfinished, checkpoint_interval=0.001)
    assert (result.status, result.size) == ("optimal", CLIQUE_NUMBER)
    assert "No space left" in result.notes[0]
    assert unfinished.read_bytes() == good
    assert list(unfinished.parent.iterdir()) == [unfinished]


def test_a_result_that_cannot_be_kept_is_still_printed(tmp_path, fill_disk, capsys):
    write_graph(GRAPH, tmp_path / "graph.clq")
    fill_disk()
    assert main([str(tmp_path / "graph.clq"), "--output", str(tmp_path / "best.json")]) == 1
    out, err = capsys.readouterr()
    assert out.startswith("optimal")
    assert "cannot write the result" in err


def test_the_output_follows_the_incumbent(tmp_path, monkeypatch):
    graph, output, seen = tmp_path / "graph.clq", tmp_path / "best.json", []

    def replace_and_look(path, data):
        atomic.replace_file(path, data)
        seen.append(json.loads(output.read_text()))

    monkeypatch.setattr("maxclique_mpi.cli.outputs.replace_file", replace_and_look)
    write_graph(GRAPH, graph)
    arguments = ["--algorithm", "bbmc", "--simulate", "2", "--cost-model", "nodes"]
    assert main([str(graph), "--output", str(output), *arguments]) == 0
    *earlier, last = seen
    sizes = [result["size"] for result in earlier]
    assert len(sizes) > 1 and sizes == sorted(set(sizes))
    assert {result["status"] for result in earlier} == {"interrupted"}
    assert (last["status"], last["size"]) == ("optimal", CLIQUE_NUMBER)


def test_a_pipe_gets_only_the_last_result(tmp_path, launch):
    write_graph(GRAPH, tmp_path / "graph.clq")
    done = launch(None, tmp_path / "graph.clq", "--quiet", "--output", "/dev/stderr")
    assert json.loads(done.stderr)["status"] == "optimal"


def test_replacing_keeps_a_link_and_the_permissions(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.touch(0o600)
    link.symlink_to(target)
    atomic.replace_file(link, b"new")
    assert link.is_symlink()
    assert (target.read_bytes(), stat.S_IMODE(target.stat().st_mode)) == (b"new", 0o600)
