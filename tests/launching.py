"""Run the command, with or without the launcher that belongs to this interpreter."""

import functools
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

# The first search would solve most small graphs before the code under test could run.
os.environ.setdefault("MAXCLIQUE_OFF", "first search")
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
    # Intel's mpirun is a shell script that passes no signal on.
    return [shutil.which("mpiexec", path=SEARCH_PATH) or "mpiexec", "-n", str(ranks)]


@functools.cache
def library():
    """MPICH, Intel, or Open MPI with its major version."""
    version = run([launcher(1)[0], "--version"]).stdout
    if "HYDRA" in version or "Intel" in version:
        return "MPICH" if "HYDRA" in version else "Intel"
    return "Open MPI " + re.search(r"\d+", version)[0]


def command(ranks, *arguments, program=("-m", "maxclique_mpi")):
    return [*launcher(ranks), sys.executable, *program, *map(str, arguments)]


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
