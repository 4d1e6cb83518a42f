"""The solve command's result goes to standard output, --output and --timeline."""

import argparse
import os
import sys
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from maxclique_mpi.cli.rendering import as_json, as_solution, as_steps, as_text
from maxclique_mpi.errors import InputError
from maxclique_mpi.options import Options
from maxclique_mpi.options.checks import yields_cliques
from maxclique_mpi.result import Result
from maxclique_mpi.system.atomic import check_writable, is_stream, replace_file, writing

RENDERERS = {".sol": as_solution, ".txt": as_text}


def check_paths(paths: dict[str, str | None]) -> None:
    seen: dict[str, str] = {}
    for role, path in paths.items():
        if path == "":
            raise InputError(f"{role} needs a file name")
        if path is not None and seen.setdefault(os.path.realpath(path), role) != role:
            raise InputError(f"{path}: {role} would overwrite {seen[os.path.realpath(path)]}")


class Outputs(ExitStack):
    """Every destination is checked at the start, so that no search is wasted."""

    def __init__(
        self, flags: argparse.Namespace, options: Options, warn: Callable[[str], None]
    ) -> None:
        super().__init__()
        self._flags, self._warn = flags, warn
        self._render = RENDERERS.get(Path(flags.output or "").suffix.lower(), as_json)
        self.cliques = None
        if yields_cliques(options):
            from maxclique_mpi.cli.clique_file import CliqueFile

            in_json = self._render is as_json if flags.output else flags.json
            self.cliques = CliqueFile(flags.output, in_json)
            self.callback(self.cliques.close)
        #: A pipe cannot take a result back, so it gets only the last.
        self.keeps_incumbents = bool(flags.output) and not is_stream(flags.output)
        given_start = getattr(flags, "start", None)
        read = {"the graph": flags.graph, "--weights": flags.weights, "--start": given_start}
        read["--vertices"] = flags.vertices if flags.vertices not in read.values() else None
        written = {"--output": flags.output, "--timeline": flags.timeline}
        kept = {"--checkpoint": options.checkpoint, "--certificate": options.certificate}
        check_paths({**read, **kept, **written})
        for path in filter(None, written.values()):
            check_writable(path)
        if self.cliques and self._render is as_solution:
            raise InputError("a .sol file holds one clique: list them to a .txt or .json file")
        if flags.timeline:
            from maxclique_mpi.experiments import require_plots

            require_plots()

    def keep(self, result: Result) -> bool:
        """Bring --output up to date, and tell whether that worked."""
        if self.cliques or not self._flags.output:
            return True
        try:
            replace_file(self._flags.output, self._render(result).encode())
        except OSError as error:
            self._warn(f"warning: {self._flags.output}: cannot write the result: {error.strerror}")
            return False
        return True

    def finish(self, result: Result) -> bool:
        if result.count:
            sys.set_int_max_str_digits(0)  # An exact count may have thousands of digits.
        if self.cliques:
            self.cliques.finish(result)
        kept = self.keep(result)
        if self._flags.output or not self.cliques:
            with writing("the result"):
                print((as_json if self._flags.json else as_text)(result), end="", flush=True)
        if self._flags.explain:
            print(as_steps(result), end="", file=sys.stderr, flush=True)
        if self._flags.timeline:
            from maxclique_mpi.experiments.timeline import draw_timeline

            draw_timeline(result.to_dict(), self._flags.timeline)
        return kept
