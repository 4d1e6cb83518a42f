"""Rank 0 turns files, folders and streams into a batch's items, one at a time."""

import importlib
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from functools import partial
from typing import Any, NamedTuple

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats.adapters import as_graph
from maxclique_mpi.formats.catalogue import format_of_name
from maxclique_mpi.formats.text.files import COMPRESSORS
from maxclique_mpi.graph import Graph

LINE_FORMATS = ("graph6", "sparse6")


class Item(NamedTuple):
    name: str
    #: This gives a graph, or a line of graph6 for its worker to decode. A resumed batch does not
    #: call it for the graphs that are done.
    load: Callable[[], Graph | bytes]


def items_of(inputs: Any, reading: dict[str, Any]) -> Iterator[Item]:
    for number, source in enumerate([inputs] if isinstance(inputs, str | os.PathLike) else inputs):
        if not isinstance(source, str | os.PathLike):
            yield Item(str(number), partial(as_graph, source, **reading))
        elif os.path.isdir(source):
            names = sorted(name for name in os.listdir(source) if not name.startswith("."))
            for path in filter(os.path.isfile, (os.path.join(source, name) for name in names)):
                yield from _items_in(path, reading)
        else:
            yield from _items_in(os.fspath(source), reading)


def _items_in(path: str, reading: dict[str, Any]) -> Iterator[Item]:
    format = reading.get("format") or (LINE_FORMATS[0] if path == "-" else format_of_name(path))
    if format not in LINE_FORMATS:
        yield Item(path, partial(as_graph, path, **reading))
    elif other := next((name for name in reading if name != "format"), None):
        flag = other.replace("_", "-")
        yield Item(path, partial(_refuse, f"--{flag} does not apply to a stream of {format}"))
    else:
        try:
            yield from _lines_of(path)
        except Exception as error:  # Each decompressor has errors of its own.
            yield Item(
                path, partial(_refuse, f"{path}: {getattr(error, 'strerror', None) or error}")
            )


def _lines_of(path: str) -> Iterator[Item]:
    module = COMPRESSORS.get(os.path.splitext(path)[1].lower(), ("io",))[0]
    is_input = path == "-"
    opener = importlib.import_module(module).open
    with nullcontext(sys.stdin.buffer) if is_input else opener(path, "rb") as file:
        for number, line in enumerate(file, 1):
            if (line := line.strip()) and not line.startswith((b"#", b"%")):
                yield Item(f"{'stdin' if is_input else path}:{number}", partial(bytes, line))


def _refuse(cause: str) -> Graph:
    raise InputError(cause)
