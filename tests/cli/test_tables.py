import csv
import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from experiments import fake_solver

from maxclique_mpi import formats, generators
from maxclique_mpi.cli import main
from maxclique_mpi.experiments.tables.runner import default_launcher

DATA = Path(fake_solver.__file__).with_name("data")
FAKE = ("--solver", fake_solver.COMMAND, "--launcher", fake_solver.LAUNCHER)
SIMULATED = ("--run", "simulated")


@pytest.fixture
def tables(tmp_path, monkeypatch, capsys):
    """Runs the command in a folder with small.toml; returns the exit status and the output."""
    (tmp_path / "a folder").mkdir()
    monkeypatch.chdir(tmp_path / "a folder")
    monkeypatch.setenv("FAKE_LOG", str(Path("log").absolute()))
    monkeypatch.delenv("MAXCLIQUE_CORPUS", raising=False)
    shutil.copy(DATA / "small.toml", ".")
    Path("log").touch()

    def run(*words, solver=FAKE, plots=False):
        status = main(["tables", "--quiet", *solver, *["--no-plots"] * (not plots), *words])
        output = capsys.readouterr()
        return status, output.out + output.err

    return run


def column(stem, name):
    return [
        row[name] for row in csv.DictReader(Path(f"tables/{stem}.csv").read_text().splitlines())
    ]


def figures(stem, name):
    return [round(float(cell), 6) if cell else None for cell in column(stem, name)]


def runs():
    return Path("log").read_text().splitlines()


def test_the_figures_follow_from_the_runs(tables):
    assert tables("small.toml", *SIMULATED)[0] == 0
    for name, expected in {
        "seconds": [8, 5, 2.5],
        "speedup": [1, 1.6, 3.2],
        "efficiency": [1, 0.8, 0.8],
        "node_ratio": [1, 1.2, 1.2],
        "node_spread": [0, 10, 10],
        "busy": [0.9, 0.9, 0.9],
        "paper_efficiency": [1, 0.75, None],
    }.items():
        assert figures("small-simulated", name) == expected
    assert column("small-simulated", "run") == ["simulated"] * 3
    assert r"Small \& simple: 100\% (simulated)" in Path("tables/small-simulated.tex").read_text()


def test_the_serial_run_gets_no_schedule_flags(tables):
    tables("small.toml", *SIMULATED, "--", "--schedule", "steal", "--order", "degree")
    assert runs()[0].endswith("--quiet --algorithm bbmc --order degree --threads 1 --simulate 1")
    assert "--schedule steal" in runs()[1]


def test_time_charged_by_nodes_has_a_simulated_baseline(tables):
    tables("small.toml", *SIMULATED, "--", "--cost-model", "nodes")
    assert runs()[0].endswith("--cost-model nodes --threads 1 --simulate 1")


def add_machine_and_protocol():
    machine = (
        '{ name = "an abacus", node_seconds = { value = 2, source = "a guess" }, latency = 3 }'
    )
    keys = f'machine = {machine}\nprotocol = {{ hand_out = "single" }}\n'
    Path("small.toml").write_text(keys + Path("small.toml").read_text())


def test_the_papers_machine_is_simulated_beside_todays(tables):
    add_machine_and_protocol()
    _, text = tables("small.toml", *SIMULATED, "--ranks", "2")
    assert "an abacus: a node takes 2 s (a guess); the latency is 3 s." in text
    assert [line.partition("bbmc ")[2] for line in runs()] == [
        "--cost-model nodes --node-seconds 2.0 --threads 1 --simulate 1",
        "--cost-model nodes --hand-out single --latency 3.0 --node-seconds 2.0 --split-depth 1 "
        "--threads 1 --simulate 2",
        "--threads 1 --simulate 1",
        "--hand-out single --split-depth 1 --threads 1 --simulate 2",
    ]
    assert figures("small-simulated", "speedup") == [1, 2]  # each over its own machine's serial run
    assert figures("small-simulated", "today_speedup") == [1, 1.6]
    for machine, speedup in (("paper", 2), ("today", 1.6)):
        _, text = tables("small.toml", *SIMULATED, "--ranks", "2", "--machine", machine)
        assert figures("small-simulated", "speedup") == [1, speedup]
        assert "today" not in text
    assert len(runs()) == 4


def test_a_real_run_has_the_protocol_but_not_the_machine(tables):
    add_machine_and_protocol()
    tables("small.toml", "--ranks", "2")
    assert runs()[1].endswith("bbmc --hand-out single --split-depth 1 --threads 1")


@pytest.mark.parametrize("mode", ["local", "simulated"])
def test_records_from_before_a_machine_and_a_protocol_redraw_the_same(tables, mode):
    before = tables("small.toml", "--run", mode)
    add_machine_and_protocol()
    assert tables("small.toml", "--run", mode, "--redraw") == before


def test_oversubscribed_rows_get_no_efficiency(tables):
    tables("small.toml", "--cores", "2")
    assert column("small-local", "run") == ["", "", "oversubscribed"]
    assert figures("small-local", "efficiency") == [1, 0.8, None]


def test_runs_are_shared_resumed_and_repeated_on_request(tables):
    shutil.copy("small.toml", "twin.toml")
    tables("small.toml", "twin.toml")
    assert len(runs()) == 3
    records = Path("tables/records.jsonl")
    records.write_text(records.read_text()[:-40])
    assert "not run" in tables("small.toml", "--redraw")[1]
    assert len(runs()) == 3
    tables("small.toml")
    assert len(runs()) == 4
    tables("small.toml", "--rerun")
    assert len(runs()) == 7
    tables("small.toml", "--repeats", "2")
    assert len(runs()) == 10


def test_records_of_format_1_are_redrawn_without_running(tables):
    Path("tables").mkdir()
    shutil.copy(DATA / "records-v1.jsonl", "tables/records.jsonl")
    assert tables("small.toml", "--redraw")[0] == 0
    assert figures("small-local", "speedup") == [1, 1.6, 3.2]
    assert runs() == []


def test_simulated_records_with_a_real_serial_run_are_redrawn_whole(tables):
    tables("small.toml", *SIMULATED)
    records = Path("tables/records.jsonl")
    serial, *others = map(json.loads, records.read_text().splitlines())
    earlier = [serial | {"mode": "local", "ranks": None}, *others]
    records.write_text("".join(json.dumps(record) + "\n" for record in earlier))
    assert tables("small.toml", *SIMULATED, "--redraw")[0] == 0
    assert figures("small-simulated", "speedup") == [1, 1.6, 3.2]
    assert column("small-simulated", "run") == ["", "simulated", "simulated"]


def test_quick_and_seed_select_the_graphs(tables):
    tables("small.toml", "--quick", "--seed", "5", "--samples", "2", "--ranks", "2")
    records = map(json.loads, Path("tables/records.jsonl").read_text().splitlines())
    graphs = {record["graph"]["hash"]: record["graph"]["name"] for record in records}
    assert list(graphs.values()) == ["gnp(10, 0.5, seed=5)", "gnp(10, 0.5, seed=6)"]
    assert column("small-quick-local", "samples") == ["2", "2"]


def test_a_changed_file_is_run_again_and_an_absent_one_is_redrawn(tables):
    words = ("scaling", "--graph", "g.clq", "--ranks", "1,3", *SIMULATED)
    for seed in (1, 2):
        formats.write_graph(generators.gnp(10, 0.5, seed), "g.clq", "dimacs")
        tables(*words)
    Path("g.clq").unlink()
    assert tables(*words, "--redraw")[0] == 0
    assert len(runs()) == 4  # The row of one rank is the serial run itself.
    assert column("scaling-simulated", "processors") == ["1", "1", "3"]


def test_corpus_graphs_are_found_or_named_as_missing(tables):
    Path("corpus/dimacs").mkdir(parents=True)
    formats.write_graph(generators.gnp(10, 0.5), "corpus/dimacs/keller4.clq.b", "dimacs-binary")
    _, text = tables("mccreesh-5.5", "--corpus", "corpus", "--only", "keller*", "--ranks", "8")
    assert "left out: keller5." in text
    assert figures("mccreesh-5.5-local", "paper_speedup") == [1, 1.3]


def test_the_limit_comes_from_a_run_primed_with_the_answer(tables):
    tables("mccreesh-limit", "--quick", "--samples", "1", "--ranks", "4", "--cores", "4")
    assert "--lower-bound 3" in runs()[-1]
    assert figures("mccreesh-limit-quick-local", "limit") == [2, 8]


@pytest.mark.parametrize(
    ("fault", "status", "text"),
    [
        (fake_solver.CRASH, 1, "exit status 1: maxclique: error: out of luck"),
        (fake_solver.WRONG, 1, "answered 4, but the serial run answered 3"),
        (fake_solver.MEMORY_LIMIT, 1, "stopped with the status memory_limit"),
        (fake_solver.TIME_LIMIT, 0, ">5.00"),
    ],
)
def test_bad_runs_are_reported_and_the_rest_go_on(tables, fault, status, text):
    outcome = tables("small.toml", *SIMULATED, "--", "--seed", fault)
    assert (outcome[0], len(runs())) == (status, 3)
    assert text in outcome[1]


def test_a_launcher_that_starts_separate_worlds_is_caught(tables):
    status, text = tables("small.toml", "--launcher", "env IGNORED={ranks}")
    assert status == 1
    assert "asked for 2 ranks, but the solver saw 1" in text


@pytest.mark.parametrize("name", ["small.toml", "cliquer-4", "cliquer-9", "mccreesh-limit"])
def test_each_kind_of_plot_is_drawn(tables, name):
    pytest.importorskip("matplotlib")
    assert tables(name, "--quick", "--samples", "1", *SIMULATED, plots=True)[0] == 0
    [picture] = Path("tables").glob("*-simulated-*.png")
    assert picture.read_bytes().startswith(b"\x89PNG")


def test_a_shown_experiment_can_be_copied_and_run(tables):
    assert "stealstack-4.5" in tables("--list")[1]
    Path("mine.toml").write_text(tables("scaling", "--show")[1].replace("550", "12"))
    assert "gnp(12, 0.5)" in tables("mine.toml", "--quick", "--ranks", "2")[1]


@pytest.fixture
def queue(tables, monkeypatch):
    """A stand-in for SLURM: `queue` lists the waiting jobs, `submitted` all sbatch calls."""
    Path("bin").mkdir()
    for name, script in {
        "sbatch": 'echo "$@" >>submitted; echo $$ >>queue; echo "$$;cluster"',
        "squeue": "cat queue",
    }.items():
        Path("bin", name).write_text(f"#!/bin/sh\n{script}\n")
        Path("bin", name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{Path('bin').absolute()}:{os.environ['PATH']}")
    monkeypatch.setenv("SLURM_JOB_CPUS_PER_NODE", "1(x2),1")
    return Path("queue")


def run_jobs(queue):
    for script in Path("tables/jobs").absolute().glob("*.sh"):
        subprocess.run(["sh", script], check=True, cwd="/", timeout=60)
    queue.write_text("")


def test_slurm_jobs_are_submitted_once_and_collected(tables, queue):
    words = ("small.toml", "--run", "slurm", "--sbatch=--time=5 --exclusive")
    assert "3 runs have no record yet" in tables(*words)[1]
    tables(*words)
    submitted = Path("submitted").read_text().splitlines()
    assert (len(submitted), runs()) == (3, [])
    assert "--ntasks=4" in submitted[-1]
    assert "--time=5 --exclusive" in submitted[-1]
    run_jobs(queue)
    assert tables(*words, "--redraw")[0] == 0
    assert figures("small-slurm", "speedup") == [1, 1.6, 3.2]
    assert column("small-slurm", "run") == ["", "", "oversubscribed"]


def test_lost_and_failed_jobs_are_submitted_again(tables, queue):
    words = ("small.toml", "--run", "slurm", "--samples", "2", "--runs-per-job", "2")
    words += ("--", "--seed", fake_solver.CRASH)
    tables(*words)
    queue.write_text("")
    tables(*words)
    assert len(queue.read_text().split()) == 3
    run_jobs(queue)
    status, text = tables(*words)
    assert (status, text.count("out of luck"), len(queue.read_text().split())) == (1, 4, 2)


@pytest.mark.timeout(120)
@pytest.mark.parametrize("mode", ["simulated", "local"])
def test_the_real_solver(tables, mode):
    if mode == "local" and not shutil.which(default_launcher()[0]):
        pytest.skip("mpirun is not installed")
    status, text = tables("small.toml", "--run", mode, "--ranks", "2", solver=())
    assert status == 0, text
    assert all(figures(f"small-{mode}", "nodes"))


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([], "name an experiment"),
        (["cliquer-11"], "neither a file nor an experiment"),
        (["scaling", "--graph", "absent.clq"], "no such file"),
        (["scaling", "--only", "brock*"], "no graph's name matches"),
        (["cliquer-1", "--machine", "paper"], "only with --run simulated"),
        (["scaling", "--machine", "paper", *SIMULATED], "names no machine"),
        (["scaling", "--corpus", "absent"], "not a folder"),
        (["scaling", "--", "--algoritm", "bbmc"], "unrecognized arguments"),
        (["small.toml", "--launcher", "./absent"], "cannot start ./absent"),
        (["small.toml", "--output", "log/tables"], "cannot write"),
        (["mccreesh-5.4", "--run", "slurm"], "raise --runs-per-job"),
    ],
)
def test_bad_usage_names_the_cause(tables, words, cause):
    status, text = tables(*words)
    assert status == 2
    assert cause in text
