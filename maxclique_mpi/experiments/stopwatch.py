"""`python -I -S stopwatch.py REPORT LIMIT COMMAND...` times one command.

The peak memory that the system reports for a child starts at its parent's size. The benchmark
holds whole graphs, so commands are forked from this bare interpreter, which imports little.
"""

import os
import signal
import sys
import time

CANNOT_START = 127


def become(command: list[str]) -> None:
    """Make the child lead a process group, so that what it starts can be stopped with it."""
    try:
        os.setpgid(0, 0)
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
        os.execvp(command[0], command)
    except OSError as error:
        print(f"cannot start {command[0]}: {error.strerror}", file=sys.stderr, flush=True)
    finally:
        os._exit(CANNOT_START)


def main(report: str, limit: str, *command: str) -> None:
    start = time.perf_counter()
    child = os.fork()
    if child == 0:
        become(list(command))
    stopped = False

    def kill_group() -> None:
        try:
            os.killpg(child, signal.SIGKILL)
        except (ProcessLookupError, PermissionError):
            return

    def stop(*_: object) -> None:
        nonlocal stopped
        stopped = True
        kill_group()

    for number in (signal.SIGALRM, signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, stop)
    # The alarm repeats, in case the first one comes before the child has its group.
    signal.setitimer(signal.ITIMER_REAL, float(limit), 0.1)
    _, status, usage = os.wait4(child, 0)
    seconds = time.perf_counter() - start
    signal.setitimer(signal.ITIMER_REAL, 0)
    kill_group()  # A straggler would slow the next run.
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    with open(report, "w") as stream:
        print(seconds, peak_bytes, os.waitstatus_to_exitcode(status), int(stopped), file=stream)


if __name__ == "__main__":
    main(*sys.argv[1:])
