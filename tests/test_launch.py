import json
import os
import sys
from pathlib import Path

import pytest
from launching import command, launcher, run

from maxclique_mpi import memory
from maxclique_mpi.parallel.transports.launching import crowding_warning
from maxclique_mpi.system.launch import default_threads, find_launcher, usable_cores

TRIANGLE = "p edge 3 3\ne 1 2\ne 2 3\ne 1 3\n"
ALLOCATION = {"SLURM_JOB_ID": "7", "SLURM_NTASKS": "4", "SLURM_PROCID": "0"}
STEP = {**ALLOCATION, "SLURM_STEP_NUM_TASKS": "4", "SLURM_LOCALID": "0"}


@pytest.fixture
def no_library(tmp_path):
    """An environment in which importing MPI fails, as it does without a library."""
    (tmp_path / "mpi4py").mkdir()
    (tmp_path / "mpi4py/__init__.py").write_text("raise RuntimeError('cannot load MPI library')")
    return {"PYTHONPATH": str(tmp_path)}


@pytest.fixture
def world_of_one(tmp_path):
    """An environment in which MPI never sees the launcher's variables, as with a foreign one."""
    (tmp_path / "sitecustomize.py").write_text(
        "import os\n"
        "for name in os.environ:\n"
        "    if name.startswith(('SLURM_', 'PMI', 'OMPI_COMM_', 'PRTE_L')):\n"
        "        os.unsetenv(name)  # leaves os.environ as it is\n"
    )
    return {"PYTHONPATH": str(tmp_path)}


def solve_with(environment, *more):
    return run(command(None, "-", "--json", *more), input=TRIANGLE, env=environment)


@pytest.mark.parametrize(
    ("variables", "name"),
    [
        ({}, None),
        (ALLOCATION, None),
        (STEP, "srun"),
        ({**STEP, "PMI_SIZE": "4"}, "srun"),
        ({**STEP, "PMI_SIZE": "8", "MPI_LOCALNRANKS": "2"}, "Hydra's mpirun"),
        ({**STEP, "OMPI_COMM_WORLD_SIZE": "8"}, "Open MPI's mpirun"),
        ({"PMI_SIZE": "8"}, "a PMI launcher"),
        ({"PMIX_RANK": "0"}, "a PMIx launcher"),
        ({"PMI_SIZE": ""}, None),
    ],
)
def test_launchers_are_recognised(monkeypatch, variables, name):
    monkeypatch.setattr(os, "environ", variables)
    assert getattr(find_launcher(), "name", None) == name
    assert default_threads() == (1 if name else usable_cores())


@pytest.mark.parametrize(
    ("variables", "flags"),
    [(ALLOCATION, []), ({**STEP, "SLURM_STEP_NUM_TASKS": "1"}, []), (STEP, ["--independent"])],
)
def test_deliberate_serial_runs_need_no_library(no_library, variables, flags):
    done = solve_with({**no_library, **variables}, *flags)
    assert (done.returncode, done.stderr) == (0, "")
    assert json.loads(done.stdout)["size"] == 3


@pytest.mark.skipif(not os.path.exists("/proc/self"), reason="needs Linux")
@pytest.mark.parametrize(
    ("title", "script", "prefix", "is_task"),
    [
        ("hidden", "slurm_script", "", False),
        ("slurmstepd: [8.batch]", "slurm_script", "exec", False),
        ("slurmstepd: [8.0]", "wrapper", "", True),
    ],
)
def test_a_batch_script_is_no_task_of_the_step_that_submitted_it(
    tmp_path, title, script, prefix, is_task
):
    (tmp_path / script).write_text(f'export SLURM_TASK_PID=$$\n{prefix} "$@"\nexit\n')
    daemon = ["bash", "-c", 'exec -a "$0" bash -c \'bash "$@"; exit\' - "$@"', title]
    ask = "from maxclique_mpi.system.launch import *; print(find_launcher() is SRUN)"
    inherited = {**STEP, "SLURM_PTY_PORT": "4000"} if not is_task else STEP
    argv = [*daemon, tmp_path / script, sys.executable, "-c", ask]
    assert run(argv, env=inherited, start_new_session=True).stdout == f"{is_task}\n"


@pytest.mark.skipif(not os.path.exists("/proc/self"), reason="needs Linux")
def test_the_other_tasks_of_srun_take_their_copy_of_standard_input(tmp_path):
    """MPI's start stands for the wait for rank 0, which srun starves while a pipe is full."""
    (tmp_path / "mpi4py.py").write_text(
        "import os, select\n"
        "pipe = select.poll()\n"
        "pipe.register(0, select.POLLHUP)\n"
        "os._exit(0 if pipe.poll(10_000) else 1)\n"
    )
    variables = {**STEP, "SLURM_PROCID": "1", "PYTHONPATH": str(tmp_path)}
    assert run(command(None, "-"), input="c\n" * 2**20, env=variables).returncode == 0


@pytest.mark.parametrize(
    ("variables", "remedy"),
    [
        (STEP, "srun --mpi=pmi2"),
        ({"OMPI_COMM_WORLD_SIZE": "2", "OMPI_COMM_WORLD_RANK": "0"}, "the mpirun that belongs"),
        ({"PMIX_RANK": "1"}, "started several tasks"),
    ],
)
def test_a_world_of_one_among_several_tasks_is_refused(world_of_one, variables, remedy):
    done = solve_with({**world_of_one, **variables})
    assert (done.returncode, done.stdout) == (2, "")
    assert remedy in done.stderr
    assert "--independent" in done.stderr


def test_only_one_task_reports_the_mistake(world_of_one):
    done = solve_with({**world_of_one, **STEP, "SLURM_PROCID": "3"})
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


def test_standard_input_is_refused_under_open_mpi_5(world_of_one):
    alone = {**world_of_one, "OMPI_COMM_WORLD_SIZE": "1", "OMPI_COMM_WORLD_RANK": "0"}
    assert solve_with(alone).returncode == 0
    done = solve_with({**alone, "PRTE_LAUNCHED": "1"})
    assert (done.returncode, done.stdout) == (2, "")
    assert "name a file" in done.stderr


def test_a_missing_library_is_reported_once(no_library, launch):
    done = launch(3, "-", env=no_library)
    assert done.returncode == 2
    assert done.stderr.count("no MPI library could be loaded") == 1
    assert "Traceback" not in done.stderr


def test_independent_tasks_each_solve(tmp_path, launch):
    (tmp_path / "triangle.clq").write_text(TRIANGLE)
    done = launch(2, tmp_path / "triangle.clq", "--independent", "--json")
    results = [json.loads(line) for line in done.stdout.splitlines()]
    assert [(r["size"], r["ranks"], r["mpi_library"]) for r in results] == [(3, 1, None)] * 2


@pytest.mark.parametrize(
    ("places", "threads", "expected"),
    [
        ([("a", [0]), ("a", [1])], 1, None),
        ([("a", [0, 1]), ("b", [0, 1])], 2, None),
        ([("a", [0]), ("a", [1])], 4, "on a, 1 rank of 4 threads will share 1 core;"),
        ([("a", [0, 1]), ("b", [0, 1]), ("b", [0, 1])], 2, "on b, 2 ranks of 2 threads"),
        ([("a", [0]), ("a", [0]), ("a", [1, 2, 3])], 1, "2 ranks of 1 thread will share 1 core;"),
        ([("a", [0]), ("a", [1]), ("a", [0, 1])], 1, "3 ranks of 1 thread will share 2 cores"),
    ],
)
def test_crowding(places, threads, expected):
    warning = crowding_warning(places, threads)
    assert warning is None if expected is None else expected in warning


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="needs binding")
@pytest.mark.parametrize(("ranks", "threads"), [(None, 2), (2, 1)])
def test_ranks_bound_to_one_core_get_one_warning(tmp_path, ranks, threads):
    (tmp_path / "triangle.clq").write_text(TRIANGLE)
    bound = (
        f"import os, sys; os.sched_setaffinity(0, [{min(os.sched_getaffinity(0))}]); "
        "from maxclique_mpi.cli import main; sys.exit(main())"
    )
    arguments = [str(tmp_path / "triangle.clq"), "--threads", str(threads)]
    done = run([*launcher(ranks), sys.executable, "-c", bound, *arguments])
    assert done.returncode == 0
    assert done.stderr.count("will share 1 core") == 1


@pytest.mark.skipif(not os.path.exists("/proc/self"), reason="needs Linux")
@pytest.mark.parametrize(
    ("launched", "name"),
    [
        ("", None),
        ("PMI_RANK=1 PMI_SIZE=8", "a PMI launcher"),
        ("PMIX_RANK=0", "a PMIx launcher"),
        ("PALS_RANKID=0", "Cray's mpiexec"),
    ],
)
def test_an_inherited_step_hides_no_launcher(tmp_path, launched, name):
    """The step left PMI's variables behind too, and those are no sign of a launcher."""
    (tmp_path / "slurm_script").write_text(f'export SLURM_TASK_PID=$$\n{launched} "$@"\nexit\n')
    ask = "from maxclique_mpi.system.launch import *; print(getattr(find_launcher(), 'name', None))"
    argv = ["bash", tmp_path / "slurm_script", sys.executable, "-c", ask]
    assert run(argv, env={**STEP, "PMI_RANK": "0", "PMI_SIZE": "4"}).stdout == f"{name}\n"


def test_a_job_drops_an_inherited_request_for_each_task():
    jobs = Path(__file__).parents[1] / "jobs"
    script = f'source "{jobs}/common.sh"; echo "$threads ${{SLURM_TRES_PER_TASK-unset}}"'
    inherited = {"SLURM_TRES_PER_TASK": "cpu=8", "SLURM_CPUS_PER_TASK": "2"}
    assert run(["bash", "-c", script], env=inherited).stdout == "2 unset\n"


@pytest.mark.parametrize(
    ("controllers", "files", "threads"),
    [
        ("", {"cpu.max": "250000 100000"}, 3),
        ("", {"cpu.max": "max 100000"}, 64),
        ("cpu,cpuacct", {"cpu.cfs_quota_us": "400000", "cpu.cfs_period_us": "100000"}, 4),
        ("cpu,cpuacct", {"cpu.cfs_quota_us": "-1", "cpu.cfs_period_us": "100000"}, 64),
    ],
)
def test_the_default_threads_keep_to_a_quota(tmp_path, monkeypatch, controllers, files, threads):
    (tmp_path / "proc/self").mkdir(parents=True)
    (tmp_path / "proc/self/cgroup").write_text(f"1:{controllers}:/pod/step\n")
    (folder := tmp_path / "sys/fs/cgroup" / controllers / "pod").mkdir(parents=True)
    for name, text in files.items():
        (folder / name).write_text(text)
    inside = lambda first, *rest: tmp_path.joinpath(first[1:], *rest)  # noqa: E731
    is_system = ("/proc/", "/sys/")
    monkeypatch.setattr(
        memory, "Path", lambda *p: (inside if p[0].startswith(is_system) else Path)(*p)
    )
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(64)), raising=False)
    assert default_threads() == threads
