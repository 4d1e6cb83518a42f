import sys

import pytest

from maxclique_mpi.errors import InputError
from maxclique_mpi.experiments import require_plots

RESULT = {
    "ranks": 3,
    "threads": 2,
    "seconds": 1.0,
    "algorithm": "auto",
    "schedule": "manager",
    "simulated": True,
    "timeline": [
        {"rank": 0, "thread": 0, "start": 0.0, "end": 0.2, "activity": "presolve"},
        {"rank": 1, "thread": 1, "start": 0.2, "end": 0.9, "activity": "search"},
    ],
}


def test_the_picture_names_its_activities_its_idle_lanes_and_the_simulation(tmp_path):
    draw_timeline = pytest.importorskip("maxclique_mpi.experiments.timeline").draw_timeline
    draw_timeline(RESULT, tmp_path / "run.svg")
    picture = (tmp_path / "run.svg").read_text()
    for text in ("presolve", "search", "idle", "2.1", "simulated seconds"):
        assert f"<!-- {text} -->" in picture


def test_bad_requests_name_the_cause(tmp_path):
    draw_timeline = pytest.importorskip("maxclique_mpi.experiments.timeline").draw_timeline
    with pytest.raises(InputError, match="no timeline"):
        draw_timeline({"ranks": 1}, tmp_path / "run.png")
    with pytest.raises(InputError, match=r"cannot draw a \.doc"):
        draw_timeline(RESULT, tmp_path / "run.doc")


def test_without_matplotlib_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(InputError, match="plots extra: pip install matplotlib"):
        require_plots()
