"""Progress goes to standard error. A terminal has it redrawn, and a log gets a line at times."""

from typing import TextIO

from maxclique_mpi.result import Progress

# In a log, the gap between lines is half the time so far, within these limits in seconds.
SHORTEST_GAP = 5.0
LONGEST_GAP = 600.0


def _rounded(number: float) -> str:
    for limit, suffix in ((1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")):
        if number >= limit:
            return f"{number / limit:.1f}{suffix}"
    return f"{number:.0f}"


def duration(seconds: float) -> str:
    for unit, length in (("years", 31_557_600), ("days", 86_400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{float(f'{seconds / length:.2g}'):g} {unit}"
    return f"{float(f'{seconds:.2g}'):g} s"


def progress_line(progress: Progress) -> str:
    minutes, seconds = divmod(int(progress.seconds), 60)
    left = "" if progress.seconds_left is None else f", {duration(progress.seconds_left)} left"
    return (
        f"{minutes // 60}:{minutes % 60:02}:{seconds:02}{' simulated' * progress.simulated}"
        f"  best {progress.incumbent}  bound {progress.upper_bound}"
        f"  {_rounded(progress.nodes_per_second)} nodes/s"
        f"  {progress.busy_workers}/{progress.workers} busy"
        f"  roughly {progress.share_done:.1%} done{left}"
    )


class ProgressDisplay:
    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._drawn = False
        self._next_line_at = SHORTEST_GAP

    def __call__(self, progress: Progress) -> None:
        line = progress_line(progress)
        if self._stream.isatty():
            import shutil

            width = shutil.get_terminal_size().columns - 1
            print(f"\r{line[:width]}\x1b[K", end="", file=self._stream, flush=True)
            self._drawn = True
        elif progress.seconds >= self._next_line_at:
            gap = min(max(progress.seconds / 2, SHORTEST_GAP), LONGEST_GAP)
            self._next_line_at = progress.seconds + gap
            print(line, file=self._stream, flush=True)

    def clear(self) -> None:
        if self._drawn:
            print("\r\x1b[K", end="", file=self._stream, flush=True)
            self._drawn = False
