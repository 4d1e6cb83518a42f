"""What release f550d9f stored."""

import shutil
from pathlib import Path

import pytest
from cluster.running import saved_search
from engine_cases import value_of
from released.cases_f550d9f import CASES

from maxclique_mpi import solve


def copy_of(name, folder):
    path = shutil.copyfile(Path(__file__).parent / "f550d9f" / f"{name}.ckpt", folder / "saved")
    assert path.read_bytes().startswith(b"maxclique-mpi checkpoint 2\n")
    return path


@pytest.mark.parametrize(
    ("name", "engine"),
    [("partition", "partition"), ("reduce", "branch-and-reduce"), ("parts", "bitset")],
)
def test_the_saved_search_goes_on_with_its_engine(name, engine, tmp_path):
    (graph, options), path = CASES[name](), copy_of(name, tmp_path)
    options |= {"engines": engine, "heuristic": "off", "simulate": 1, "cost_model": "nodes"}
    before, fresh = saved_search(path)["nodes"], solve(graph, **options)
    solve(graph, checkpoint=path, time_limit=0, **options)
    assert path.read_bytes().startswith(b"maxclique-mpi checkpoint 4\n")
    resumed = solve(graph, checkpoint=path, **options)
    assert (resumed.status, value_of(resumed)) == ("optimal", value_of(fresh))
    assert 0 < resumed.nodes - before < 0.7 * fresh.nodes


def test_a_presolve_that_was_cut_short_is_finished(tmp_path):
    graph, options = CASES["hurried"]()
    resumed = solve(graph, checkpoint=copy_of("hurried", tmp_path), time_limit=200, **options)
    assert (resumed.status, resumed.size) == ("optimal", solve(graph, **options).size)
    assert (resumed.engine, resumed.earlier_seconds > 0) == ("presolve", True)
    assert "search" not in resumed.method
