"""What the MPI library is asked for, and what happens when it fails."""

import json
import sys

import pytest
from launching import launcher, library, run

from maxclique_mpi import generators, write_graph

#: The command, with windows for small arrays too, and with one more change.
PATCHED = """
import sys
from mpi4py import MPI
from maxclique_mpi.cli import main
from maxclique_mpi.parallel.transports.mpi import sharing

def fail(*arguments):
    raise MPI.Exception(MPI.ERR_NO_MEM)

sharing.SHARE_ABOVE_BYTES = 1000
{change}
sys.exit(main())
"""


@pytest.fixture
def graph(tmp_path):
    write_graph(generators.planted(300, 0.3, 20, seed=1), tmp_path / "graph.clq")
    return [str(tmp_path / "graph.clq"), "--algorithm", "bbmc", "--json"]


def run_patched(graph, change, **details):
    script = PATCHED.format(change=change)
    return run([*launcher(2), sys.executable, "-c", script, *graph], **details)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("sharing._allocate, sharing.PATIENCE_SECONDS = fail, 0.1", "no shared window"),
        ("sharing.wait = fail", "Exception"),
        ("sys.modules[sharing.__package__].broadcast_bytes = fail", "Exception"),
    ],
)
def test_an_error_inside_a_collective_call_ends_all_ranks_with_its_cause(graph, change, cause):
    done = run_patched(graph, f"if MPI.COMM_WORLD.rank == 1: {change}")
    assert done.returncode != 0
    assert "optimal" not in done.stdout
    assert "aborting all ranks; on rank 1: " in done.stderr
    assert cause in done.stderr


def test_a_library_without_shared_windows_solves(graph):
    """Open MPI really lacks them then. The others can only be made to look so."""
    change = "" if "Open MPI" in library() else "sharing._allocate = fail"
    done = run_patched(graph, change, env={"OMPI_MCA_osc": "^sm"})
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["size"] == 20


def test_the_library_is_not_asked_to_serve_several_threads(graph):
    script = (
        "from maxclique_mpi.cli import main; assert main() == 0; "
        "from mpi4py import MPI; assert MPI.Query_thread() == MPI.THREAD_FUNNELED"
    )
    done = run([*launcher(2), sys.executable, "-c", script, *graph, "--threads", "2"])
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["size"] == 20
