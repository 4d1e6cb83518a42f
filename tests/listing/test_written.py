"""Listings as the command writes them, and listings and counts that are stopped and resumed."""

import json
import shutil
import subprocess
import time

import methods
import networkx as nx
import numpy as np
import oracle
import pytest
from launching import ENVIRONMENT, command

from maxclique_mpi import Graph, InputError, generators, solve, write_graph
from maxclique_mpi.cli.clique_file import CliqueFile
from maxclique_mpi.run.callbacks import Callbacks
from maxclique_mpi.run.checkpoint import Checkpoint
from maxclique_mpi.solver import run
from maxclique_mpi.system.signals import Signals

QUESTIONS = [
    {"maximal": True},
    {"min_size": 3, "max_size": 4},
    {},
    {"containing": [0], "max_size": 5},
]


def write(graph, path, **options):
    """List to a file as the command does, and return the result."""
    file = CliqueFile(str(path), path.suffix == ".json")
    try:
        result = run(
            lambda _: graph, None, options | {"all": True}, Callbacks(writer=file), Signals()
        )
        file.finish(result)
    finally:
        file.close()
    return result


def cliques_in(path):
    text = path.read_text()
    if path.suffix == ".json":
        return sorted(json.loads(text)["cliques"])
    return sorted(list(map(int, line.split())) for line in text.splitlines() if line[0] != "#")


def somewhere(random):
    options = methods.schedule_options(methods.pick(random, *methods.SCHEDULES), random)
    return options | methods.simulation_options(random, 8) | {"node_seconds": 5e-5}


@pytest.fixture
def saved_checkpoints(monkeypatch):
    """Every checkpoint that is written: each is what a kill would have left."""
    saved, save = [], Checkpoint.save

    def save_and_keep(self, *arguments):
        save(self, *arguments)
        with open(self.path, "rb") as file:
            saved.append(file.read())

    monkeypatch.setattr(Checkpoint, "save", save_and_keep)
    return saved


@pytest.mark.parametrize("seed", range(16))
def test_any_checkpoint_resumes_with_nothing_lost_or_repeated(seed, tmp_path, saved_checkpoints):
    random = np.random.default_rng(seed)
    adjacency = oracle.joined(
        oracle.random_adjacency(28, 0.5, random), np.zeros((3, 3), dtype=bool)
    )
    graph, question = Graph.from_adjacency(adjacency), QUESTIONS[seed % 4]
    expected = solve(graph, all=True, reductions=False, threads=1, **question)
    path, checkpoint = (
        tmp_path / methods.pick(random, "cliques.txt", "cliques.json"),
        tmp_path / "saved",
    )

    def go_on(counting):
        options = (
            question | somewhere(random) | {"checkpoint": checkpoint, "checkpoint_interval": 0.002}
        )
        if counting:
            assert solve(graph, count=True, **options).counts == expected.counts
        else:
            assert write(graph, path, **options).counts == expected.counts
            assert cliques_in(path) == sorted(expected.cliques)

    for counting in (False, True):
        checkpoint.unlink(missing_ok=True)
        for _ in range(3):
            saved_checkpoints.clear()
            go_on(counting)
            if saved_checkpoints:
                checkpoint.write_bytes(saved_checkpoints[random.integers(len(saved_checkpoints))])


def test_a_listing_survives_kills(tmp_path):
    write_graph(generators.moon_moser(11), tmp_path / "graph.clq")
    listed, checkpoint = tmp_path / "cliques.txt", tmp_path / "saved"
    flags = [
        "--maximal",
        "--checkpoint",
        checkpoint,
        "--checkpoint-interval",
        0.01,
        "--threads",
        2,
    ]
    argv = command(None, tmp_path / "graph.clq", *flags, "--output", listed)
    for length in (1e6, 2e6, 3e6):
        with subprocess.Popen(argv, env=ENVIRONMENT, stdout=subprocess.DEVNULL) as process:
            while process.poll() is None and not (
                listed.exists() and listed.stat().st_size > length
            ):
                time.sleep(0.001)
            process.kill()
    subprocess.run(argv, env=ENVIRONMENT, check=True, timeout=60, stdout=subprocess.DEVNULL)
    lines = [line for line in listed.read_text().splitlines() if line[0] != "#"]
    assert len(lines) == len(set(lines)) == 3**11


def test_a_resumed_listing_keeps_to_its_limit(tmp_path):
    graph, path = generators.moon_moser(8), tmp_path / "cliques.txt"
    for _ in range(2):
        result = write(graph, path, maximal=True, limit=100, checkpoint=tmp_path / "saved")
        assert (result.status, result.count, len(cliques_in(path))) == ("found", 100, 100)


def test_a_listing_resumes_only_in_its_own_file(tmp_path):
    graph, path = generators.moon_moser(4), tmp_path / "cliques.txt"
    options = {"maximal": True, "checkpoint": tmp_path / "saved"}
    write(graph, path, **options)
    shutil.copy(path, tmp_path / "copy.json")
    (tmp_path / "other.txt").write_text("precious\n" * 1000)
    for name, cause in [
        ("new.txt", "missing"),
        ("other.txt", "something else"),
        ("copy.json", "as text"),
    ]:
        with pytest.raises(InputError, match=cause):
            write(graph, tmp_path / name, **options)
    assert (tmp_path / "other.txt").read_text() == "precious\n" * 1000
    with pytest.raises(InputError, match="made with --all, but this run is without --all"):
        solve(graph, count=True, **options)
    with pytest.raises(InputError, match="a listing to a file"):
        solve(graph, maximal=True, checkpoint=tmp_path / "new")


@pytest.mark.parametrize(
    "labels", [np.array([-(2**63), 0, 2**63 - 1, 10]), ["a b", "é", "x" * 40, '"'], range(7, 11)]
)
def test_labels_are_written_as_they_are(labels, tmp_path):
    graph = Graph.from_adjacency(nx.to_numpy_array(nx.path_graph(4)), labels)
    write(graph, tmp_path / "cliques.json")
    assert cliques_in(tmp_path / "cliques.json") == sorted(solve(graph, all=True).cliques)


def test_three_ranks_write_and_count(tmp_path, launch):
    adjacency = oracle.random_adjacency(90, 0.5, 1)
    write_graph(Graph.from_adjacency(adjacency, range(1, 91)), tmp_path / "graph.clq")
    listed = json.loads(launch(3, tmp_path / "graph.clq", "--maximal", "--json").stdout)
    expected = [[vertex + 1 for vertex in clique] for clique in oracle.maximal_cliques(adjacency)]
    assert sorted(listed["cliques"]) == expected
    counted = launch(3, tmp_path / "graph.clq", "--maximal", "--count", "--json")
    assert json.loads(counted.stdout)["counts"] == listed["counts"]


def test_a_count_of_thousands_of_digits_is_printed(tmp_path, launch):
    (tmp_path / "graph.txt").write_text(
        "".join(f"{v} {w}\n" for v in range(43010) for w in range(v - v % 10, v))
    )
    done = launch(
        None, tmp_path / "graph.txt", "--complement", "--maximal", "--count", "--threads", 1
    )
    assert f" 1{'0' * 4301} independent sets" in done.stdout
