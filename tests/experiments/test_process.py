import fcntl
import sys

import numpy as np

from maxclique_mpi.experiments.commands import measure


def python(code):
    return [sys.executable, "-I", "-S", "-c", code]


def test_output_and_exit_status_are_kept():
    run = measure(python("import sys; print('out'); sys.exit('bad')"), 60)
    assert (run.output, run.errors, run.exit_status, run.stopped) == ("out\n", "bad\n", 1, False)


def test_peak_memory_is_the_childs_and_not_the_callers():
    ballast = np.ones(150_000_000, dtype=np.uint8)
    assert measure(["true"], 60).peak_bytes < 40e6 < ballast.nbytes
    assert 80e6 < measure(python("x = b'x' * 80_000_000"), 60).peak_bytes < 130e6


def test_the_limit_stops_the_command_and_its_children(tmp_path):
    lock = tmp_path / "lock"
    holder = (
        f"import fcntl, os, time; f = open({str(lock)!r}, 'w'); fcntl.flock(f, fcntl.LOCK_EX);"
        "os.fork() or print('forked', flush=True); time.sleep(3600)"
    )
    for limit in (0.5, 4, 30):  # until the child has had time to start
        run = measure(python(holder), limit)
        assert run.stopped
        if run.output:
            break
    assert run.output == "forked\n"
    with lock.open("w") as stream:
        fcntl.flock(stream, fcntl.LOCK_EX)  # waits for as long as either process lives


def test_a_missing_program_is_a_failed_run(tmp_path):
    run = measure([str(tmp_path / "absent")], 60)
    assert run.exit_status == 127
    assert "cannot start" in run.errors
