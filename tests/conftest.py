import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# HYPOTHESIS_PROFILE=thorough runs the property tests on many more graphs.
UNHURRIED = {"deadline": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=60, derandomize=True, **UNHURRIED)
settings.register_profile("thorough", max_examples=1500, **UNHURRIED)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture
def corpus():
    folder = os.environ.get("MAXCLIQUE_CORPUS")
    if not folder:
        pytest.skip("MAXCLIQUE_CORPUS is not set")
    return Path(folder)
