"""What release 15e6f4d offered and stored. Its experiment records are in tests/experiments."""

import dataclasses
import importlib
import json
import re
import shutil
from pathlib import Path

import pytest
from released.cases import CASES

import maxclique_mpi
from maxclique_mpi import generators, solve
from maxclique_mpi.cli import main

HERE = Path(__file__).parent
INTERFACE = json.loads((HERE / "interface.json").read_text())
PATHS = """cli.main errors.InputError errors.SolverError formats.read_graph formats.write_graph
graph.Graph options.Options presolve.special_classes.solve_special presolve.theta.theta_bound
result.Progress result.Result solver.solve"""


@pytest.mark.parametrize("name", CASES)
def test_a_half_done_checkpoint_resumes_and_is_rewritten(name, tmp_path):
    graph, options = CASES[name]()
    path = shutil.copyfile(HERE / f"{name}.ckpt", tmp_path / "saved")
    assert path.read_bytes().startswith(b"maxclique-mpi checkpoint 1\n")
    fresh = solve(graph, threads=1, **options)
    cut = solve(graph, checkpoint=path, time_limit=0, simulate=3, cost_model="nodes", **options)
    assert cut.earlier_seconds > 0
    assert path.read_bytes().startswith(b"maxclique-mpi checkpoint 4\n")
    resumed = solve(graph, checkpoint=path, threads=2, **options)
    assert resumed.status == fresh.status
    assert (resumed.weight or resumed.size) == (fresh.weight or fresh.size)


@pytest.mark.parametrize("command", INTERFACE["flags"])
def test_the_flags_remain(command, capsys):
    with pytest.raises(SystemExit):
        main(command.split())
    offered = re.findall(r"--[\w-]+", capsys.readouterr().out)
    assert set(INTERFACE["flags"][command].split()) <= set(offered)


@pytest.mark.parametrize("name", INTERFACE["fields"])
def test_the_fields_keep_their_places(name):
    released = INTERFACE["fields"][name].split()
    fields = dataclasses.fields(getattr(maxclique_mpi, name))
    assert [field.name for field in fields][: len(released)] == released


def test_the_names_and_module_paths_remain():
    assert set(INTERFACE["names"].split()) <= set(maxclique_mpi.__all__)
    for path in PATHS.split():
        module, _, name = path.rpartition(".")
        assert callable(getattr(importlib.import_module(f"maxclique_mpi.{module}"), name))


def test_bbmc_visits_the_same_nodes():
    assert solve(generators.gnp(120, 0.6, seed=4), algorithm="bbmc", threads=1).nodes == 2546
