"""Run the command, with or without the launcher that belongs to this interpreter."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

SEARCH_PATH = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
ENVIRONMENT = {
    **os.environ,
    "PATH": SEARCH_PATH,
    # Open MPI needs leave to run as root and on few cores; MPICH ignores these.
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_btl_tcp_if_include": "lo",
}


def launcher(ranks):
    if ranks is None:
        return []
    return [shutil.which("mpirun", path=SEARCH_PATH) or "mpirun", "-n", str(ranks)]


def command(ranks, *arguments):
    return [*launcher(ranks), sys.executable, "-m", "maxclique_mpi", *map(str, arguments)]


def run(argv, timeout=60, input="", env=None, **details):
    """On a time-out the launcher is asked to end first, so that it takes its ranks with it."""
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    environment = {**ENVIRONMENT, **(env or {})}
    with subprocess.Popen(argv, text=True, env=environment, **pipes, **details) as process:
        try:
            out, err = process.communicate(input, timeout)
        except subprocess.TimeoutExpired:
            process.terminate()
            try:
                process.wait(5)
            finally:
                process.kill()
            raise
    return subprocess.CompletedProcess(argv, process.returncode, out, err)
