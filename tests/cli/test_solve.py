import io
import json
from dataclasses import replace
from pathlib import Path

import pytest

from maxclique_mpi import Progress, generators, write_graph
from maxclique_mpi.cli import main
from maxclique_mpi.cli.progress import ProgressDisplay
from maxclique_mpi.solver import run

PAW = "p edge 4 4\ne 1 2\ne 2 3\ne 1 3\ne 3 4\n"
KEYS = {"status", "size", "clique", "upper_bound", "vertices", "edges", "nodes", "seconds"}
KEYS |= {"ranks", "threads", "algorithm", "schedule", "instruction_set", "messages", "per_rank"}


@pytest.fixture
def paw(tmp_path):
    (tmp_path / "paw.clq").write_text(PAW)
    return str(tmp_path / "paw.clq")


@pytest.mark.parametrize("ranks", [None, 1, 3])
def test_one_json_object_from_rank_0(launch, ranks):
    done = launch(ranks, "-", "--json", "--algorithm", "bbmc", input=PAW)
    result = json.loads(done.stdout)
    assert (done.returncode, result["clique"], result["ranks"]) == (0, [1, 2, 3], ranks or 1)
    assert result.keys() >= KEYS
    assert (result["mpi_library"] is None) == (ranks is None)


@pytest.mark.parametrize("ranks", [None, 4])
@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        (None, [], "g.clq"),
        ("p edge 3 1\ne 1 9\n", [], "line 2"),
        (PAW, ["--threads", "many"], "--threads"),
        (PAW, ["--output", "/no/such/folder/x"], "cannot write"),
    ],
)
def test_bad_input_gives_one_line_and_status_2(launch, tmp_path, ranks, text, flags, message):
    if text:
        (tmp_path / "g.clq").write_text(text)
    done = launch(ranks, tmp_path / "g.clq", *flags)
    errors = [line for line in done.stderr.splitlines() if line.startswith("maxclique: error")]
    assert (done.returncode, done.stdout, len(errors)) == (2, "", 1)
    assert message in errors[0]
    assert "Traceback" not in done.stderr


def test_an_unknown_instruction_set_is_refused(launch, paw):
    done = launch(2, paw, env={"MAXCLIQUE_INSTRUCTION_SET": "sse9"})
    assert done.returncode == 2
    assert done.stderr.count("this processor runs baseline") == 1


def test_the_short_help_leaves_out_what_the_long_one_has(launch):
    short, long = launch(2, "--help").stdout, launch(None, "--help-all").stdout
    assert short.count("examples:") == 1
    assert "--time-limit" in short
    assert "--kappa" not in short
    assert "--kappa" in long


@pytest.mark.parametrize(
    ("flags", "first_line"),
    [
        ([], "optimal: maximum clique of size 3 (proven)"),
        (["--complement"], "optimal: maximum independent set of size 2 (proven)"),
        (["--decide", "3"], "found: clique of size 3"),
        (["--decide", "4"], "none: no clique of size above 3 exists"),
        (["--lower-bound", "3"], "none: no clique of size above 3 exists"),
        (["--maximal", "--count"], "optimal: 2 cliques (complete)"),
        (["--all"], "1 2 3"),
    ],
)
def test_the_readable_result(paw, capsys, flags, first_line):
    assert main([paw, *flags]) == 0
    assert capsys.readouterr().out.splitlines()[0] == first_line


@pytest.mark.parametrize(("least", "cliques"), [(2, [[1, 2, 3], [3, 4]]), (9, [])])
def test_streamed_cliques_make_one_json_object(paw, capsys, least, cliques):
    main([paw, "--maximal", "--min-size", str(least), "--json"])
    result = json.loads(capsys.readouterr().out)
    assert (sorted(result["cliques"]), result["count"]) == (cliques, len(cliques))


def test_cliques_stream_to_a_file_from_several_ranks(launch, tmp_path):
    write_graph(generators.moon_moser(9), tmp_path / "g.clq")
    done = launch(3, tmp_path / "g.clq", "--all", "--output", tmp_path / "all.txt")
    lines = [line for line in (tmp_path / "all.txt").read_text().splitlines() if line[0] != "#"]
    assert len(lines) == len(set(lines)) == 3**9
    assert done.stdout.startswith("optimal: 19683 cliques")


def test_a_solution_file_verifies(paw, tmp_path):
    assert main([paw, "--output", str(tmp_path / "x.sol")]) == 0
    assert main(["verify", paw, str(tmp_path / "x.sol")]) == 0


def test_the_graph_is_never_overwritten(paw, capsys):
    assert main([paw, "--output", paw]) == 2
    assert "would overwrite the graph" in capsys.readouterr().err


def test_labels_stay_text(tmp_path, capsys):
    (tmp_path / "g.csv").write_text("source,target\nAda King,007\n007,Zoë\nZoë,Ada King\n")
    main([str(tmp_path / "g.csv")])
    assert 'vertices: "Ada King" 007 Zoë\n' in capsys.readouterr().out


def test_listed_labels_stay_text(tmp_path, capsys):
    path = tmp_path / "g.csv"
    path.write_text("source,target\nAda King,007\n007,Zoë\n", encoding="utf-8")
    main([str(path), "--all"])
    assert sorted(capsys.readouterr().out.splitlines()[:2]) == ['"Ada King" 007', "007 Zoë"]
    main([str(path), "--all", "--json"])
    cliques = json.loads(capsys.readouterr().out)["cliques"]
    assert sorted(cliques) == [["007", "Zoë"], ["Ada King", "007"]]


def test_a_timeline_picture(paw, tmp_path):
    picture = tmp_path / "t.png"
    assert main([paw, "--algorithm", "bbmc", "--simulate", "3", "--timeline", str(picture)]) == 0
    assert picture.read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(("terminal", "lines", "redraws"), [(True, 0, 30), (False, 4, 0)])
def test_progress_is_redrawn_or_logged(terminal, lines, redraws):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    display = ProgressDisplay(stream)
    for second in range(1, 31):
        display(Progress(second, 20, 31, 10**6, 2.5e6, 7, 8, 0.25))
    assert (stream.getvalue().count("\n"), stream.getvalue().count("\r")) == (lines, redraws)
    assert "0:00:05  best 20  bound 31  2.5M nodes/s  7/8 busy  roughly 25.0% done" in (
        stream.getvalue()
    )


@pytest.mark.parametrize("flags", [[], ["--quiet"], ["--count"]])
@pytest.mark.parametrize("is_announced", [False, True])
def test_a_lack_of_memory_fails_with_its_note(paw, flags, is_announced, monkeypatch, capsys):
    def run_out_of_memory(read, comm, given, callbacks, signals):
        result = run(read, comm, given, callbacks, signals)
        if is_announced:
            callbacks.on_note("it wanted 9 GB")
        return replace(result, status="memory_limit", notes=[*result.notes, "it wanted 9 GB"])

    monkeypatch.setattr("maxclique_mpi.cli.ranks.run", run_out_of_memory)
    assert main([paw, *flags]) == 1
    output, errors = capsys.readouterr()
    ending = "incomplete" if "--count" in flags else "not proven"
    assert f"(stopped for lack of memory, {ending})" in output.splitlines()[0]
    assert errors.count("it wanted 9 GB") == 1
    if "--count" not in flags:
        Path(paw + ".txt").write_text(output)
        assert main(["verify", paw, paw + ".txt"]) == 0
