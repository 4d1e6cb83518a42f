from pathlib import Path

import answer_cases
import pytest
from launching import command, run


@pytest.mark.parametrize("check", answer_cases.CHECKS)
def test_one_rank(check):
    for seed in range(150):
        check(seed)


@pytest.mark.parametrize("check", answer_cases.CHECKS)
def test_simulated_ranks(check, monkeypatch):
    """Slices of a few nodes, so that subproblems are packed and passed on."""
    answer_cases.leave_all_to_the_search(monkeypatch.setattr)
    for seed in range(200, 230):
        check(seed, simulate=3, cost_model="nodes", node_seconds=5e-4, jitter=1e-4)


def test_three_ranks():
    beside = {"PYTHONPATH": str(Path(answer_cases.__file__).parent)}  # also under PYTHONSAFEPATH
    done = run(command(3, program=[answer_cases.__file__]), timeout=120, env=beside)
    assert (done.returncode, done.stdout.count("agreed")) == (0, 3), done.stderr
