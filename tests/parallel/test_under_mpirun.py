import sys
from pathlib import Path

import pytest
from launching import launcher, run


@pytest.mark.parametrize("ranks", [2, 3, 5])
def test_the_mpi_tests_pass(ranks):
    tests = Path(__file__).with_name("test_mpi.py")
    pytest_run = [sys.executable, "-m", "pytest", "--with-mpi", "-q", "-p", "no:cacheprovider"]
    done = run([*launcher(ranks), *pytest_run, str(tests)], timeout=240)
    assert done.returncode == 0, done.stdout + done.stderr
    assert done.stdout.count(" passed") == ranks
    assert "skipped" not in done.stdout
