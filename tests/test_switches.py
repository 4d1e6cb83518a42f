"""A developer's switches, which come from the environment."""

import pytest

from maxclique_mpi import InputError, generators, solve
from maxclique_mpi.portfolio import tuning

GRAPH = generators.gnp(150, 0.8, 1)
OPTIONS = {"simulate": 1, "cost_model": "nodes", "node_seconds": 3e-5}


def names_of(result):
    return {step["name"] for step in result.steps}


@pytest.mark.parametrize("name", ["cluster bound", "tabu search", "dolls"])
def test_a_pass_a_heuristic_or_an_engine_can_be_left_out(name, monkeypatch):
    usual = solve(GRAPH, **OPTIONS)
    monkeypatch.setenv("MAXCLIQUE_OFF", name)
    without = solve(GRAPH, **OPTIONS)
    assert names_of(usual) - names_of(without) >= {name}
    assert without.size == usual.size


def test_a_tuned_number_can_be_replaced(monkeypatch):
    usual = solve(GRAPH, **OPTIONS)
    monkeypatch.setattr(tuning, "TRIAL", tuning.TRIAL)  # This puts it back afterwards.
    monkeypatch.setenv("MAXCLIQUE_TUNING", "portfolio.TRIAL=0")
    assert "dolls" in names_of(usual) - names_of(solve(GRAPH, **OPTIONS))


@pytest.mark.parametrize(
    ("variable", "value"),
    [
        ("MAXCLIQUE_OFF", "tabu"),
        ("MAXCLIQUE_TUNING", "portfolio.TRAIL=1"),
        ("MAXCLIQUE_TUNING", "folio.TRIAL=1"),
        ("MAXCLIQUE_TUNING", "portfolio.TRIAL=much"),
    ],
)
def test_a_misspelt_switch_is_refused(variable, value, monkeypatch):
    monkeypatch.setenv(variable, value)
    with pytest.raises(InputError, match=variable):
        solve(GRAPH)
