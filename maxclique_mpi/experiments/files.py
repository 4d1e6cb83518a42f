"""The user's files are read and written here, with errors that name the file and the cause."""

import tomllib
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from maxclique_mpi.errors import InputError
from maxclique_mpi.system import atomic

KINDS = {str: "a string", int: "an integer", bool: "a boolean", list: "an array", dict: "a table"}


def read_text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8", errors="replace")
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Make the folder of `path`, and report a failure inside the block as bad input."""
    with atomic.writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        yield


def write_text(path: Path, text: str) -> None:
    with writing(path), atomic.open_output(path) as file:
        file.write(text.encode())


def require_writable(path: Path) -> None:
    """Fail now rather than after hours of runs. An existing file keeps its content."""
    with writing(path):
        path.open("a").close()


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path}: {error}") from None


def check_table(
    table: Any, where: str, kinds: Mapping[str, type], required: Collection[str] = ()
) -> None:
    """Refuse a TOML table with a missing key, an unknown one, or a value of the wrong kind."""
    if not isinstance(table, dict):
        raise InputError(f"{where} must be a table")
    for key, value in table.items():
        if key not in kinds:
            raise InputError(f"{where}: unknown key {key!r}; the keys are {', '.join(kinds)}")
        if not isinstance(value, kinds[key]):
            raise InputError(f"{where}: {key} must be {KINDS[kinds[key]]}")
    for key in required:
        if key not in table:
            raise InputError(f"{where}: {key} is missing")


def timestamp() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


def require_distinct(names: list[str], where: str) -> None:
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"{where}: the name {name!r} is taken twice")
