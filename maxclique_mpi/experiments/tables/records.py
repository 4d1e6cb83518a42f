"""The records of finished runs: one JSON object a line, only ever appended."""

import json
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from maxclique_mpi.errors import InputError
from maxclique_mpi.experiments import machine
from maxclique_mpi.experiments.files import read_text, writing
from maxclique_mpi.experiments.tables.run import run_key

FORMAT_VERSION = 1
NEEDED = {"graph", "mode", "ranks", "options", "repeat", "version", "host", "cores", "result"}
NEEDED_IN_RESULT = {"status", "size", "seconds", "nodes", "per_rank"}

Record = dict[str, Any]


def make_record(
    description: Mapping[str, Any], result: Mapping[str, Any], host: str, cores: int | None
) -> Record:
    return {
        "format": FORMAT_VERSION,
        **description,
        "version": result.get("version"),
        "mpi_library": result.get("mpi_library"),
        "host": host,
        "cores": cores,
        "date": machine.timestamp(),
        "result": result,
    }


def key_of(record: Mapping[str, Any]) -> str:
    return run_key(
        record["graph"]["identity"],
        *(record[name] for name in ("mode", "ranks", "options", "repeat")),
    )


class Records:
    """A file of records, by run. A later record of a run replaces an earlier one."""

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
