import json
from pathlib import Path

import pytest
from experiments import fake_solver

from maxclique_mpi.cli import main
from maxclique_mpi.experiments.benchmark.racers import BUILT_IN, is_installed

# A triangle with a tail, under a header that counts each edge twice.
GRAPH = "p col 5 10\ne 1 2\ne 2 3\ne 1 3\ne 3 4\ne 4 5\n"
ALONE = ("--built-in", "none")


@pytest.fixture
def benchmark(tmp_path, monkeypatch, capsys):
    """Runs the command in a folder with one graph; returns the exit status and the output."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("FAKE_LOG", str(tmp_path / "log"))
    Path("a graph.clq").write_text(GRAPH)

    def run(*words, solver=("--solver", fake_solver.COMMAND)):
        status = main(["benchmark", "a graph.clq", "--quiet", "--repeats", "1", *solver, *words])
        output = capsys.readouterr()
        return status, json.loads(output.out) if "--json" in words else output.out + output.err

    return run


def peer(name, script):
    return "--peer", name, f"sh -c '{script}' - {{graph}}", r"size (\d+)"


def outcomes(report):
    return report["graphs"][0]["outcomes"]


def test_repeats_are_interleaved_and_variants_get_their_flags(benchmark):
    variants = ("--variant", "a=--order degree", "--variant", "b=")
    other = peer("p", "echo peer >>log; echo size 2; echo size 3")
    status, text = benchmark(*ALONE, *variants, *other, "--repeats", "2", "--", "--seed", "7")
    tails = [line.split("--quiet ")[-1] for line in Path("log").read_text().splitlines()]
    a, b = "--threads 1 --seed 7 --order degree", "--threads 1 --seed 7"
    assert (status, tails) == (0, [a, b, "peer", b, "peer", a])
    assert "ratio, a" in text
    assert "geometric mean" in text


def test_peers_get_a_plain_complement_and_the_solver_gets_the_flag(benchmark):
    Path("answers.tsv").write_text("file\tflags\tanswer\na graph.clq\t--complement\t3\n")
    assert benchmark(*ALONE, *peer("p", 'cp "$1" seen; echo size 3'))[0] == 0
    lines = [line.split() for line in Path("seen").read_text().splitlines()]
    assert ["p", "edge", "5", "5"] in lines
    pairs = {"".join(sorted(line[1:])) for line in lines if line[0] == "e"}
    assert pairs == {"14", "15", "24", "25", "35"}
    assert "a graph.clq --json --quiet --threads 1 --complement" in Path("log").read_text()


def test_a_wrong_answer_fails_the_benchmark(benchmark):
    Path("answers.tsv").write_text("file\tanswer\na graph.clq\t3\n")
    status, text = benchmark(*ALONE, *peer("liar", "echo size 4"))
    assert status == 1
    assert "liar wrong: answered 4, but the known answer is 3" in text


def test_a_crashed_peer_is_reported_but_only_our_crash_fails(benchmark):
    status, text = benchmark(*ALONE, *peer("p", "echo size 3; echo broken >&2; exit 3"))
    assert status == 0
    assert "p failed: exit status 3: broken" in text
    assert benchmark(*ALONE, solver=("--solver", "false"))[0] == 1


def test_a_peer_that_answers_and_exits_with_1_is_timed(benchmark):
    assert "failed" not in benchmark(*ALONE, *peer("p", "echo size 3; exit 1"))[1]
    assert "p failed: exit status 1" in benchmark(*ALONE, *peer("p", "exit 1"))[1]


def test_an_unproven_result_of_ours_is_no_answer(benchmark):
    solver = """sh -c 'echo "{\\"status\\": \\"heuristic\\", \\"size\\": 3}"'"""
    status, text = benchmark(*ALONE, solver=("--solver", solver))
    assert status == 1
    assert "no proven answer" in text


def test_a_stopped_peer_gives_a_lower_bound_and_is_not_repeated(benchmark):
    words = (*ALONE, *peer("slow", "sleep 600"), "--time-limit", "4", "--repeats", "2")
    _, report = benchmark(*words, "--json", "--output", "kept/race.json")
    assert outcomes(report)["slow"]["times"] == [4]
    assert report["geometric_mean"]["maxclique"]["relation"] == ">"
    assert json.loads(Path("kept/race.json").read_text())["graphs"] == report["graphs"]


def test_the_cutoff_stops_a_peer_before_the_time_limit(benchmark):
    peers = (*peer("fast", "echo size 3"), *peer("slow", "sleep 30; echo size 3"))
    _, report = benchmark(*ALONE, *peers, "--cutoff", "2", "--json")
    assert outcomes(report)["slow"]["status"] == "stopped"
    assert report["graphs"][0]["fastest_peer"] == "fast"


def test_peers_from_a_file_can_prepare_and_race_weighted(benchmark):
    Path("peers.toml").write_text(
        "[own]\nprepare = 'cp {graph} {folder}/own'\nweighted_command = 'cat {folder}/own'\n"
        "answer = '^n 5 (\\d+)'\n[plain]\ncommand = 'cat {graph}'\nanswer = '(1)'\n"
    )
    _, report = benchmark(*ALONE, "--peers", "peers.toml", "--weights-mod", "200", "--json")
    answers = {name: outcome["answers"] for name, outcome in outcomes(report).items()}
    assert answers == {"maxclique": [9], "own": [6]}


@pytest.mark.parametrize("name", BUILT_IN)
def test_built_in_peers(benchmark, name):
    if not is_installed(name):
        pytest.skip(f"{name} is not installed")
    assert outcomes(benchmark("--built-in", name, "--json")[1])[name]["answers"] == [3]
    if name != "igraph":
        _, report = benchmark("--built-in", name, "--weights-mod", "200", "--json")
        assert outcomes(report)[name]["answers"] == [11]


@pytest.mark.parametrize(
    ("words", "answer"), [([], 3), (["--complement"], 2), (["--weights-mod", "200"], 11)]
)
def test_the_real_solver_on_a_shuffled_graph(benchmark, words, answer):
    status, report = benchmark(*ALONE, *words, "--shuffle", "1", "--json", solver=())
    assert (status, report["graphs"][0]["answer"]) == (0, answer)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--peer", "p", "cat", "(1)"], "needs {graph}"),
        (["--peer", "p", "./absent {graph}", "(1)"], "not a program"),
        (["--peer", "p", "cat {graph}", "1"], "needs a group"),
        (["--peer", "p", "cat {graph}", "("], "bad answer pattern"),
        (["--peer", "maxclique", "cat {graph}", "(1)"], "'maxclique' is taken twice"),
        (["--peers", "absent.toml"], "cannot read absent.toml"),
        (["--built-in", "momc"], "no built-in peer"),
        (["--variant", "fast"], "NAME=FLAGS"),
        (["--repeats", "0"], "at least 1"),
        (["--time-limit", "nan"], "--time-limit"),
        (["--weighted"], "weight"),
        (["--output", "a graph.clq/race.json"], "cannot write"),
    ],
)
def test_bad_usage_names_the_cause(benchmark, words, cause):
    status, text = benchmark(*words)
    assert status == 2
    assert cause in text


@pytest.mark.parametrize(("known", "status"), [("3.85", 0), ("3.8", 1)])
def test_peers_get_decimal_weights_as_whole_ones(benchmark, known, status):
    Path("a graph.clq").write_text(GRAPH + "n 1 0.1\n n 2 2.75\nn 5 -1\n")
    Path("answers.tsv").write_text(f"file\tflags\tanswer\na graph.clq\t--weighted\t{known}\n")
    found, report = benchmark("--built-in", "networkx", "--shuffle", "1", "--json", solver=())
    assert found == status
    assert [outcome["answers"] for outcome in outcomes(report).values()] == [[3.85], [3.85]]
