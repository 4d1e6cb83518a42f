import os
from pathlib import Path

import pytest
from engine_cases import use_a_stuck_engine
from hypothesis import HealthCheck, settings
from launching import command, run

from maxclique_core.bits.cpu import supported_instruction_sets
from maxclique_mpi.model.kernel import VARIABLE, choose_kernel
from maxclique_mpi.run import root

# HYPOTHESIS_PROFILE=thorough runs the property tests on many more graphs.
UNHURRIED = {"deadline": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=60, derandomize=True, **UNHURRIED)
settings.register_profile("thorough", max_examples=1500, **UNHURRIED)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture(autouse=True, scope="session")
def _repeatable_simulations():
    """On a busy machine, the limit in real seconds would cut a simulated run's presolve short."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(root, "LEAST_REAL_SECONDS", 200.0)
        yield


@pytest.fixture
def corpus():
    folder = os.environ.get("MAXCLIQUE_CORPUS")
    if not folder:
        pytest.skip("MAXCLIQUE_CORPUS is not set")
    return Path(folder)


@pytest.fixture
def launch():
    """launch(ranks, *arguments) runs the command; ranks=None means no launcher."""
    return lambda ranks, *arguments, **details: run(command(ranks, *arguments), **details)


@pytest.fixture(params=supported_instruction_sets(), scope="module")
def instruction_set(request):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(VARIABLE, request.param)
        yield choose_kernel()
    choose_kernel()


@pytest.fixture
def stuck_engine(monkeypatch):
    use_a_stuck_engine(monkeypatch)
