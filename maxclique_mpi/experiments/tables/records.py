"""A run has a key, and a finished one has a record: a line of JSON in an append-only file."""

import hashlib
import json
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from maxclique_mpi.errors import InputError
from maxclique_mpi.experiments.files import read_text, writing
from maxclique_mpi.experiments.tables.experiment import (
    GraphEntry,
    to_flags,
)

LOCAL, SLURM, SIMULATED = MODES = ("local", "slurm", "simulated")
FORMAT_VERSION = 1
NEEDED = {"graph", "mode", "ranks", "options", "repeat", "version", "host", "cores", "result"}
NEEDED_IN_RESULT = {"status", "size", "seconds", "nodes", "per_rank"}

Record = dict[str, Any]


@dataclass(frozen=True)
class Sample:
    """A sample is one graph. Its identity is its recipe when generated, and otherwise its hash."""

    entry: GraphEntry
    identity: str
    path: Path | None = None
    seed: int | None = None

    @property
    def name(self) -> str:
        return self.identity if self.entry.generator else self.entry.name

    @property
    def is_available(self) -> bool:
        return bool(self.path or self.entry.generator)


def _key(identity: str, run: Mapping[str, Any]) -> str:
    """Runs with one key are the same run, whichever experiment asks for them."""
    facts = [identity, *(run[name] for name in ("mode", "ranks", "options", "repeat"))]
    return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()[:16]


@dataclass(frozen=True)
class Run:
    sample: Sample
    mode: str
    #: This is None for the serial run, which has no launcher.
    ranks: int | None
    options: Mapping[str, Any]
    repeat: int = 0

    @cached_property
    def key(self) -> str:
        return _key(self.sample.identity, vars(self))

    @property
    def threads(self) -> int:
        return int(self.options["threads"])

    def __str__(self) -> str:
        size = "serial" if self.ranks is None else f"{self.ranks} {self.mode} ranks"
        return f"{self.sample.name}, {size}, {' '.join(to_flags(self.options))}"


def key_of(record: Record) -> str:
    return _key(record["graph"]["identity"], record)


class Records:
    """A file's records are kept by run. A later record of a run replaces an earlier one."""

    def __init__(self, path: Path, warn: Callable[[str], None]) -> None:
        self.path = path
        self._by_key: dict[str, Record] = {}
        for number, line in enumerate(read_text(path).splitlines() if path.exists() else (), 1):
            try:
                record = json.loads(line)
            except ValueError:
                # An interrupted write leaves the start of a record; `append` never joins onto it.
                if line.startswith("{"):
                    warn(f"{path}, line {number}: skipped an incomplete record")
                elif line.strip("\0 \t"):
                    raise InputError(f"{path}, line {number}: not a record") from None
            else:
                self._admit(record, f"{path}, line {number}")

    def _admit(self, record: Any, where: str) -> None:
        try:
            if record["format"] != FORMAT_VERSION:
                raise InputError(
                    f"{where}: record format {record['format']}; this reads only {FORMAT_VERSION}"
                )
            missing = NEEDED - set(record) or NEEDED_IN_RESULT - set(record["result"])
            if missing := missing or {"name", "identity", "hash"} - set(record["graph"]):
                raise InputError(f"{where}: the record lacks {min(missing)}")
            self._by_key[key_of(record)] = record
        except (KeyError, TypeError):
            raise InputError(f"{where}: not a record") from None

    def get(self, key: str) -> Record | None:
        return self._by_key.get(key)

    def forget(self, key: str) -> None:
        """Treat a run as not done. Its line stays in the file."""
        self._by_key.pop(key, None)

    def identity_of(self, graph_name: str) -> str | None:
        graphs = (record["graph"] for record in reversed(self._by_key.values()))
        return next((graph["identity"] for graph in graphs if graph["name"] == graph_name), None)

    def append(self, record: Record) -> None:
        with writing(self.path), self.path.open("a+b") as stream:
            stream.seek(max(0, stream.tell() - 1))
            torn = stream.read(1) not in (b"", b"\n")
            stream.write(b"\n" * torn + json.dumps(record).encode() + b"\n")
            stream.flush()
            os.fsync(stream.fileno())
        self._by_key[key_of(record)] = record
