"""`maxclique batch` and `solve_many`."""

import csv
import gzip
import itertools
import json
import signal
import subprocess
import time

import networkx as nx
import pytest
from launching import ENVIRONMENT, command, run

from maxclique_mpi import InputError, generators, solve_many, write_graph
from maxclique_mpi.batch import tuning

GRAPHS = [nx.gnp_random_graph(5 + seed % 20, 0.5, seed) for seed in range(120)]
ANSWERS = [max(map(len, nx.find_cliques(graph))) for graph in GRAPHS]


def lines_of(graphs):
    writers = itertools.cycle([nx.to_graph6_bytes, nx.to_sparse6_bytes])
    return b"".join(next(writers)(graph, header=False) for graph in graphs)


def rows_of(text):
    return [json.loads(line) for line in text.splitlines()]


@pytest.fixture
def stream(tmp_path):
    (path := tmp_path / "many.g6.gz").write_bytes(gzip.compress(lines_of(GRAPHS)))
    return path


@pytest.mark.parametrize("ranks, threads", [(None, 1), (None, 3), (3, 1), (2, 2)])
def test_rows_come_in_order_and_a_bad_graph_has_its_error(launch, stream, ranks, threads):
    (bad := stream.with_name("bad.clq")).write_text("p edge 2 1\ne 1 3\n")
    stream.with_name("short.g6").write_text("D\n\nA_\n")
    done = launch(ranks, "batch", stream.parent, "missing.g6", "--threads", threads)
    first, *rows, short, good, missing = rows_of(done.stdout)
    assert (first["graph"], first["status"]) == (str(bad), "error")
    assert [row["size"] for row in rows] == ANSWERS
    assert [row["graph"] for row in rows] == [f"{stream}:{line}" for line in range(1, 121)]
    assert "characters for 5 vertices" in short["error"]
    assert (good["graph"].endswith("short.g6:3"), good["size"]) == (True, 2)
    assert "No such file" in missing["error"]
    assert done.returncode == 1 and "3 of the graphs" in done.stderr


def test_standard_input_to_csv_with_the_solvers_flags(launch):
    done = launch(None, "batch", "-", "--csv", "--cover", input=lines_of(GRAPHS[:9]).decode())
    assert done.returncode == 0
    for graph, row in zip(GRAPHS[:9], csv.DictReader(done.stdout.splitlines()), strict=True):
        cover = set(map(int, row["cover"].split()))
        assert all(u in cover or v in cover for u, v in graph.edges)
        assert len(graph) - len(cover) == max(map(len, nx.find_cliques(nx.complement(graph))))


@pytest.mark.parametrize("ranks", [None, 2])
@pytest.mark.parametrize(
    "flags, cause",
    [
        (["--checkpoint", "run"], "needs --output"),
        (["--csv", "--all"], "no room for a listing"),
        (["--simulate", 2], "for one graph"),
        (["--gap", 1, "--count"], "cannot be combined"),
        (["--output", "nowhere/rows.csv"], "nowhere"),
    ],
)
def test_refusals(launch, stream, ranks, flags, cause):
    done = launch(ranks, "batch", stream, *flags, cwd=stream.parent)
    assert (done.returncode, done.stdout, done.stderr.count(cause)) == (2, "", 1)


@pytest.mark.parametrize(
    "ranks, stop, name",
    [(None, signal.SIGKILL, "rows.csv"), (2, signal.SIGUSR1, "rows.json")],
)
def test_a_stopped_batch_solves_nothing_twice(launch, stream, ranks, stop, name):
    """The second graph is endless, so all after it finish before their turn."""
    folder = stream.parent
    write_graph(generators.gnp(30, 0.5), folder / "first.clq")
    write_graph(generators.gnp(600, 0.9), folder / "second.clq")
    arguments = ["batch", "first.clq", "second.clq", stream.name]
    arguments += ["--output", name, "--checkpoint", "run", "--threads", 2]
    journal, deadline = folder / "run", time.monotonic() + 60
    with subprocess.Popen(command(ranks, *arguments), cwd=folder, env=ENVIRONMENT) as process:
        try:
            while not journal.exists() or journal.read_text().count(f"{stream.name}:") < 120:
                assert time.monotonic() < deadline and process.poll() is None
                time.sleep(0.05)
            process.send_signal(stop)
            assert process.wait(30) != 0
        finally:
            process.terminate()
    saved = [line.split(" ", 1)[1] for line in journal.read_text().splitlines()[1:]]
    with open(folder / name, "a") as file:
        file.write("a row that was cut of")
    write_graph(generators.moon_moser(4), folder / "second.clq")
    for _ in range(2):
        assert launch(None if ranks else 3, *arguments, cwd=folder).returncode == 0
        text = (folder / name).read_text()
        rows = list(csv.DictReader(text.splitlines())) if name.endswith("csv") else rows_of(text)
        assert [int(row["size"]) for row in rows[1:]] == [4, *ANSWERS]
        assert set(saved) <= set(text.splitlines())  # Solved again, they would differ in seconds.
    other_flags = launch(None, *arguments, "--complement", cwd=folder)
    assert "not of a batch with these options" in other_flags.stderr
    other_graphs = launch(None, "batch", *arguments[2:], cwd=folder)
    assert "row 1 is of first.clq, and not of second.clq" in other_graphs.stderr
    assert (folder / name).read_text() == text


def test_python_takes_any_graphs_and_limits_each():
    graphs = [GRAPHS[3], generators.gnp(600, 0.9), object(), [("a", "b")]]
    rows = list(solve_many(graphs, time_limit=0.3, threads=1))
    assert [row.name for row in rows] == ["0", "1", "2", "3"]
    assert [row.result and row.result.status for row in rows] == [
        "optimal",
        "time_limit",
        None,
        "optimal",
    ]
    assert rows[2].error and rows[3].result.clique == ["a", "b"]
    with pytest.raises(InputError, match="for one graph"):
        next(solve_many(graphs, checkpoint="run"))


def test_an_endless_stream_is_read_only_a_little_ahead(monkeypatch):
    monkeypatch.setattr(tuning, "MOST_ROWS_AHEAD", 20)
    counter = itertools.count()
    graphs = (GRAPHS[0] if number else generators.gnp(600, 0.9) for number in counter)
    rows = solve_many(graphs, time_limit=0.5, threads=2)
    assert next(rows).result.status == "time_limit"
    assert next(counter) <= 22
    rows.close()


def test_a_chunk_that_takes_too_long_is_given_back(monkeypatch):
    monkeypatch.setattr(tuning, "LONGEST_CHUNK", 0.0)
    assert [row.result.size for row in solve_many(GRAPHS, threads=2)] == ANSWERS


@pytest.mark.parametrize(
    "line",
    [
        "batch in/g.txt --output in/g.txt",
        "batch in --output in/g.txt",
        "batch in/g.txt --output rows --checkpoint in/g.txt",
        "batch in/g.txt --vertices v.txt --output v.txt",
        "in/g.txt --vertices v.txt --output v.txt",
    ],
)
def test_no_output_replaces_an_input(tmp_path, line):
    (tmp_path / "in").mkdir()
    contents = {tmp_path / "in/g.txt": "1 2\n", tmp_path / "v.txt": "1\n2\n"}
    for path, text in contents.items():
        path.write_text(text)
    done = run(command(None, *line.split()), cwd=tmp_path)
    assert done.returncode == 2 and "would overwrite" in done.stderr
    assert {path: path.read_text() for path in contents} == contents
