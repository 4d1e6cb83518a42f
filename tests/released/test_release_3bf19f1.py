"""What release 3bf19f1 stored, the files that its fault spoilt included."""

import itertools
import shutil
from pathlib import Path

import pytest
from cluster.running import saved_search
from engine_cases import NAMES
from released.cases_3bf19f1 import ENGINE_CASES, LOST_CASES, OTHER_CASES

from maxclique_mpi import solve
from maxclique_mpi.model.node_pool import NodePool
from maxclique_mpi.run.checkpoint import old_formats

REPEATABLE = {"simulate": 1, "cost_model": "nodes"}


def copy_of(name, folder):
    path = shutil.copyfile(Path(__file__).parent / "3bf19f1" / f"{name}.ckpt", folder / "saved")
    assert path.read_bytes().startswith(b"maxclique-mpi checkpoint 3\n")
    return path


def answer_of(result):
    return result.status, result.weight or result.size, result.count


def check_resumes(name, folder):
    """The saved work is kept, also through a leg that only rewrites the file."""
    (graph, options), path = (ENGINE_CASES | OTHER_CASES)[name](), copy_of(name, folder)
    before, fresh = saved_search(path)["nodes"], solve(graph, **REPEATABLE, **options)
    first = solve(graph, checkpoint=path, time_limit=0, **REPEATABLE, **options)
    assert path.read_bytes().startswith(b"maxclique-mpi checkpoint 4\n")
    search = saved_search(path)
    begun = [NodePool.numbered(pool["number"]).engine for pool in search["pools"] if pool["marks"]]
    assert name not in NAMES or {search["engines"][row] for row in begun} <= {name}
    resumed = solve(graph, checkpoint=path, **REPEATABLE, **options)
    assert (resumed.status, resumed.count) == (fresh.status, fresh.count)
    assert resumed.count or resumed.size == fresh.size
    if name == "narrow-order":
        assert "narrow-order engine, which starts again" in first.notes[0]
    else:
        assert (first.notes, 0 < resumed.nodes - before < 0.7 * fresh.nodes) == ([], True)


def test_there_is_a_file_for_each_engine():
    assert list(ENGINE_CASES) == list(old_formats.ROWS)
    assert set(old_formats.ROWS) <= set(NAMES)


@pytest.mark.parametrize("name", [*ENGINE_CASES, "cliquer", "maximal"])
def test_the_saved_search_goes_on_with_its_engine(name, tmp_path):
    check_resumes(name, tmp_path)


@pytest.mark.parametrize(("one", "other"), list(itertools.combinations(range(7), 2)))
def test_two_rows_that_are_swapped_are_caught(one, other, monkeypatch, tmp_path):
    rows, name = list(old_formats.ROWS), old_formats.ROWS[one]
    rows[one], rows[other] = rows[other], rows[one]
    monkeypatch.setattr(old_formats, "ROWS", rows)
    with pytest.raises(AssertionError):
        check_resumes(name, tmp_path)


def test_the_group_is_kept_for_the_orbit_search(tmp_path):
    (graph, options), path = OTHER_CASES["group"](), copy_of("group", tmp_path)
    for _ in range(2):
        result = solve(graph, checkpoint=path, time_limit=0.05, **REPEATABLE, **options)
        assert "orbit search" in [step["name"] for step in result.steps]
        assert result.size <= 40 <= result.upper_bound


@pytest.mark.parametrize("ending", ["", "-resumed"])
@pytest.mark.parametrize("name", LOST_CASES)
def test_a_file_that_lost_its_states_resumes_to_the_right_answer(name, ending, tmp_path):
    graph, options = LOST_CASES[name]()
    resumed = solve(graph, checkpoint=copy_of(name + ending, tmp_path), threads=1, **options)
    by_search = options | {"engines": None, "reductions": "off"}
    assert answer_of(resumed) == answer_of(solve(graph, threads=1, **by_search))
    assert "starts again" in resumed.notes[-1]
