from pathlib import Path

import pytest

from maxclique_mpi.errors import InputError
from maxclique_mpi.experiments.tables.definition import find_definitions, read_experiment
from maxclique_mpi.experiments.tables.graph_sources import GraphSources
from maxclique_mpi.experiments.tables.plan import Plan
from maxclique_mpi.experiments.tables.records import Records

SMALL = Path(__file__).with_name("data") / "small.toml"
PAPERS = ["blaar", "cliquer", "mccreesh", "stealstack"]


def plan(name, folder, quick=False, machines="today"):
    records = Records(folder / "records.jsonl", print)
    experiment = read_experiment(find_definitions([name])[0], quick)
    return Plan(experiment, "simulated", GraphSources(folder, records)).for_machines(machines)


@pytest.mark.parametrize("name", [path.stem for path in find_definitions(["all"])])
def test_each_shipped_experiment_has_a_quick_plan(name, tmp_path):
    assert 2 <= len(list(plan(name, tmp_path, quick=True).outstanding())) <= 70


@pytest.mark.parametrize("path", find_definitions(["cliquer", "mccreesh"]), ids=lambda p: p.stem)
def test_published_speed_ups_follow_from_published_times(path):
    """A figure in the wrong row or column would break this."""
    checked = 0
    for graph in read_experiment(path).graphs:
        serial = graph.published.get(("serial", 1), {}).get("seconds")
        for figures in graph.published.values():
            if serial and figures.get("seconds", 0) >= 2:
                implied = serial / figures["seconds"]
                assert figures.get("speedup", implied) == pytest.approx(implied, rel=0.04)
                checked += 1
    assert checked >= 2


@pytest.mark.parametrize("path", find_definitions(PAPERS), ids=lambda path: path.stem)
def test_each_paper_has_a_machine_with_a_source_for_each_figure(path):
    machine = read_experiment(path).machine
    assert machine.sources.keys() == machine.figures.keys()


def test_the_cliquer_tables_share_one_plain_serial_run(tmp_path):
    plans = [plan(f"cliquer-{number}", tmp_path) for number in range(1, 11)]
    serial = {run.key: run for each in plans for run in each.runs() if run.ranks == 1}
    assert [run.options for run in serial.values()] == [
        {"algorithm": "cliquer", "colour_classes": "plain", "order": "colour", "threads": 1}
    ]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("title =", "titel =", "unknown key 'titel'"),
        ('"Small', "Small", "line 1"),
        ("split_depth = 1", "split_dept = 1", "no option 'split_dept'"),
        ("split_depth = 1", "split_depth = true", "must be a whole number"),
        ("split_depth = 1", "simulate = 4", "use --run simulated"),
        ("split_depth = 1", "containing = [1]", "belong to one graph"),
        ("options = { split", "sweep = { split", "must list values"),
        ('"bbmc"', '"bmc"', "must be one of"),
        ("[2, 4]", "[0, 4]", "positive integers"),
        ("[2, 4]", "2", "must be an array"),
        ("[2, 4]", "[2, 4]\nsimulated = 1", "must be a boolean"),
        ("title =", 'name = "mine"\ntitle =', "unknown key 'name'"),
        ("[20, nan]", "[20]", "must list 2 numbers"),
        ('"gnp"', '"gnm"', "no generator 'gnm'"),
        ('"gnp"', '"gnp"\nfile = "g.clq"', "exactly one of"),
        ('"busy"', '"bussy"', "no column 'bussy'"),
        ('name = "depth_1"', 'name = "serial"', "unknown key 'depth_1'"),
        ("columns =", 'machine = "cray"\ncolumns =', "there is no 'cray'"),
        ("columns =", 'machine = { name = "m" }\ncolumns =', "node_seconds is missing"),
        ("columns =", 'machine = { name = "m", node_seconds = 0 }\ncolumns =', "at least 1e-12"),
        (
            "columns =",
            'machine = { name = "m", node_seconds = "1" }\ncolumns =',
            "must be a number",
        ),
        ("columns =", "protocol = { handout = 1 }\ncolumns =", "no option 'handout'"),
        ("columns =", 'plots = [{ x = "kappa", y = "busy" }]\ncolumns =', "x must be one of"),
    ],
)
def test_a_bad_definition_is_refused_with_the_cause(tmp_path, old, new, cause):
    path = tmp_path / "bad.toml"
    path.write_text(SMALL.read_text().replace(old, new))
    with pytest.raises(InputError, match=cause):
        read_experiment(path)


@pytest.mark.parametrize("name", ["scaling", "engines"])
def test_a_simulated_row_has_a_simulated_serial_run(name, tmp_path):
    """A real one would count the host's other work, which made efficiencies of 2."""
    simulated = plan(name, tmp_path, quick=True)
    assert {run.mode for run in simulated.runs()} == {"simulated"}
    assert sum(run.ranks == 1 for run in simulated.runs()) >= len(simulated.graphs)
