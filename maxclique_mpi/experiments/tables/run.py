"""One run of the solver: what identifies it, its command line, and the check of its output."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from maxclique_mpi.experiments.commands import fill
from maxclique_mpi.experiments.tables import solver_options

LOCAL, SLURM, SIMULATED = MODES = ("local", "slurm", "simulated")


class RunFailed(Exception):
    """One run gave no usable result. The others go on."""


@dataclass(frozen=True)
class Sample:
    """One graph. Its identity is its recipe when generated, and otherwise its hash."""

    name: str
    identity: str
    path: Path | None = None
    generator: str | None = None
    arguments: tuple[int | float, ...] = ()
    seed: int | None = None
    keywords: Mapping[str, Any] = field(default_factory=dict)
    weights_mod: int | None = None
    options: Mapping[str, Any] = field(default_factory=dict)  # that its graph's entry gives

    @property
    def is_available(self) -> bool:
        return bool(self.path or self.generator)


def run_key(identity: str, mode: str, ranks: int | None, options: Any, repeat: int) -> str:
    """Runs with one key are the same run, whichever experiment asks for them."""
    text = json.dumps([identity, mode, ranks, options, repeat], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


@dataclass(frozen=True)
class Run:
    sample: Sample
    mode: str
    #: None for the serial run, which has no launcher.
    ranks: int | None
    options: Mapping[str, Any]
    repeat: int = 0

    @cached_property
    def key(self) -> str:
        return run_key(self.sample.identity, self.mode, self.ranks, self.options, self.repeat)

    @property
    def threads(self) -> int:
        return int(self.options["threads"])

    def __str__(self) -> str:
        size = "serial" if self.ranks is None else f"{self.ranks} {self.mode} ranks"
        return f"{self.sample.name}, {size}, {' '.join(solver_options.to_flags(self.options))}"

    def command(self, graph: Path, solver: Sequence[str], launcher: Sequence[str]) -> list[str]:
        words = [*solver, str(graph), "--json", "--quiet", *solver_options.to_flags(self.options)]
        if self.mode == SIMULATED:
            return [*words, "--simulate", str(self.ranks)]
        if self.ranks is None:
            return words
        return [*fill(launcher, ranks=self.ranks, threads=self.threads), *words]

    def describe(self, graph_hash: str) -> dict[str, Any]:
        """The part of the run's record that is known before it starts."""
        sample = self.sample
        return {
            "graph": {"name": sample.name, "identity": sample.identity, "hash": graph_hash},
            "graph_seed": sample.seed,
            "mode": self.mode,
            "ranks": self.ranks,
            "options": dict(self.options),
            "seed": self.options.get("seed", 0),
            "repeat": self.repeat,
        }


def parse_result(output: str, ranks: int | None) -> dict[str, Any]:
    """The solver's JSON, from among whatever a launcher prints around it."""
    start = ("\n" + output).find("\n{")
    try:
        result: dict[str, Any] = json.JSONDecoder().raw_decode(output[max(start, 0) :])[0]
        status, seen = result["status"], result["ranks"]
    except (ValueError, KeyError, TypeError):
        raise RunFailed("the solver printed no result") from None
    if status in ("interrupted", "memory_limit"):  # a launcher may have hidden the exit status
        raise RunFailed(f"the solver stopped with the status {status}")
    if seen != (ranks or 1):
        raise RunFailed(f"asked for {ranks or 1} ranks, but the solver saw {seen}: see --launcher")
    return result
