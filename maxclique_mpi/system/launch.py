"""The environment shows which launcher started this process, if any, and on which cores."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

from maxclique_mpi.memory import cgroup_settings


@dataclass(frozen=True, repr=False)
class Launcher:
    """A launcher tells a task of its place in these variables."""

    name: str
    marker: str
    rank: str
    count: str = ""
    rank_on_node: str = ""


OPEN_MPI = Launcher(
    "Open MPI's mpirun",
    "OMPI_COMM_WORLD_SIZE",
    "OMPI_COMM_WORLD_RANK",
    "OMPI_COMM_WORLD_SIZE",
    "OMPI_COMM_WORLD_LOCAL_RANK",
)
HYDRA = Launcher("Hydra's mpirun", "MPI_LOCALNRANKS", "PMI_RANK", "PMI_SIZE", "MPI_LOCALRANKID")
SRUN = Launcher(
    "srun", "SLURM_STEP_NUM_TASKS", "SLURM_PROCID", "SLURM_STEP_NUM_TASKS", "SLURM_LOCALID"
)
#: An mpirun comes before srun, which it uses to start its own daemons. SLURM_NTASKS is no sign
#: of a launcher: a batch script and an salloc shell have it too.
LAUNCHERS = (
    OPEN_MPI,
    HYDRA,
    Launcher("mpirun_rsh", "MV2_COMM_WORLD_SIZE", "MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE"),
    SRUN,
    Launcher("a PMI launcher", "PMI_SIZE", "PMI_RANK", "PMI_SIZE"),
    Launcher("a PMI launcher", "PMI_RANK", "PMI_RANK"),
    Launcher("a PMIx launcher", "PMIX_RANK", "PMIX_RANK"),
    Launcher("Cray's mpiexec", "PALS_RANKID", "PALS_RANKID"),
    Launcher("aprun", "ALPS_APP_PE", "ALPS_APP_PE"),
)


def number_in(variable: str) -> int | None:
    text = os.environ.get(variable, "")
    return int(text) if text.isdecimal() else None


def _typed_into_srun_shell() -> bool:
    """`srun --pty bash`, which salloc may use too, leaves a step's variables in the shell."""
    if "SLURM_PTY_PORT" not in os.environ or number_in("SLURM_TASK_PID") == os.getpid():
        return False
    try:  # The tasks of an srun typed there inherit the variable, but not the terminal.
        os.close(os.open("/dev/tty", os.O_RDONLY))
    except OSError:
        return False
    return True


def _command_of(process: int) -> bytes:
    try:
        return Path(f"/proc/{process}/cmdline").read_bytes()
    except OSError:
        return b""


def _in_batch_script() -> bool:
    """sbatch hands on the variables of the step that it was called in, but sets SLURM_TASK_PID.

    That process runs SLURM's copy of the script. After an `exec` only its parent's title tells,
    which a site may hide.
    """
    task = number_in("SLURM_TASK_PID")
    if task is None:
        return False
    if any(word.endswith(b"/slurm_script") for word in _command_of(task).split(b"\0")):
        return True
    try:
        parent = int(Path(f"/proc/{task}/stat").read_bytes().rpartition(b")")[2].split()[1])
    except OSError:
        return False
    return re.match(rb"slurmstepd: \[\d+\.batch\b", _command_of(parent)) is not None


def _is_the_steps(launcher: Launcher) -> bool:
    """`srun --mpi` sets PMI's and PMIx's variables too. If they are that step's, its task began
    with them, and no launcher stands between that task and this process."""
    try:
        entries = Path(f"/proc/{number_in('SLURM_TASK_PID')}/environ").read_bytes().split(b"\0")
    except OSError:  # The task may be on another node.
        places = (launcher.rank, SRUN.rank), (launcher.count, SRUN.count)
        agrees = all(number_in(own) in (None, number_in(steps)) for own, steps in places)
        return agrees and launcher.marker.startswith("PMI")
    prefix = launcher.marker.partition("_")[0] + "_"
    own = (f"{name}={value}" for name, value in os.environ.items() if name.startswith(prefix))
    return {*map(os.fsencode, own)} <= {*entries}


def find_launcher() -> Launcher | None:
    """A step that was only inherited, or that has one task, must not hide another launcher."""
    found = (launcher for launcher in LAUNCHERS if number_in(launcher.marker) is not None)
    if (launcher := next(found, None)) is not SRUN:
        return launcher
    step = None if _typed_into_srun_shell() or _in_batch_script() else SRUN
    if step and number_in(SRUN.count) != 1:
        return step
    return next((other for other in found if not _is_the_steps(other)), step)


def bound_cores() -> set[int]:
    if hasattr(os, "sched_getaffinity"):
        return os.sched_getaffinity(0)
    return set(range(os.cpu_count() or 1))


def usable_cores() -> int:
    """A container's quota of processor time may be worth far fewer cores than it sees."""
    levels = cgroup_settings("cpu", "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us")
    quotas = [words for words in levels if len(words) == 2 and "".join(words).isdecimal()]
    return min([len(bound_cores()), *(-(-int(time) // int(period)) for time, period in quotas)])


def default_threads() -> int:
    return usable_cores() if find_launcher() is None else 1
