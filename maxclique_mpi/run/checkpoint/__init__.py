"""Write and read the checkpoint file, whose format docs/clusters.md describes.

It stores presolve's outcome with the search's, so resuming does not depend on a later release
presolving the same way.
"""

import hashlib
import json
import zlib
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from maxclique_mpi import engines
from maxclique_mpi.errors import InputError
from maxclique_mpi.graph import Graph
from maxclique_mpi.model.goal import Goal
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.problem import Start
from maxclique_mpi.options import Options
from maxclique_mpi.options.algorithms import LISTING
from maxclique_mpi.options.checks import FIELDS, algorithm_of, flag_of
from maxclique_mpi.presolve.instance import Instance, value_of
from maxclique_mpi.presolve.pipeline import Presolved
from maxclique_mpi.presolve.postsolve import Postsolve, Rewrite
from maxclique_mpi.run.checkpoint import old_formats
from maxclique_mpi.run.checkpoint.search_state import read_start, write_start
from maxclique_mpi.system.atomic import check_writable, is_stream, replace_file
from maxclique_mpi.version import __version__

MAGIC = b"maxclique-mpi checkpoint "
FORMAT_VERSION = 4
DIGEST_BYTES = 32
#: These options change what the saved subproblems mean. All others may differ on resuming.
BINDING_OPTIONS = (
    "complement",
    "weighted",
    "decide",
    "lower_bound",
    "algorithm",
    "colour_classes",
    "exact_classes",
    "first_descent",
    *LISTING,
    "limit",
    "certify",
    "distinct",
)
GRAPH_ARRAYS = ("matrix", "offsets", "neighbours", "weights")
PROOF_ARRAYS = ("presolve steps", "presolve jobs", "presolve places")


def graph_fingerprint(graph: Graph, weighted: bool) -> str:
    digest = hashlib.sha256(np.ascontiguousarray(graph.offsets, dtype="<i8").data)
    digest.update(np.ascontiguousarray(graph.neighbours, dtype="<i4").data)
    if weighted:
        digest.update(np.ascontiguousarray(graph.weights, dtype="<i8").data)
    if weighted and graph.weight_scale != 1:
        digest.update(str(graph.weight_scale).encode())
    return digest.hexdigest()


def _described(name: str, value: object) -> str:
    if value is None or value is False:
        return f"without {flag_of(name)}"
    return f"with {flag_of(name)}" + ("" if value is True else f" {value}")


def _layout(presolved: Presolved) -> dict[str, Any]:
    problem, postsolve = presolved.problem, presolved.postsolve
    return {
        "presolved": not presolved.stopped,
        "part_ends": list(problem.component_ends),
        "part_bounds": list(problem.component_bounds),
        "part_engines": list(problem.favourites.items()),
        "hurried": presolved.hurried,
        "sparse": problem.by_roots and problem.vertex_count > 0,
        "conflicts": problem.lists_conflicts,
        "resort": problem.resort,
        "sole_engine": problem.sole_engine,
        "symmetric": problem.symmetric,
        "groups": list(problem.groups),
        "floor": postsolve.cutoff,
        "offset": postsolve.offset,
        "methods": postsolve.methods,
        "rewrites": len(postsolve.stack),
    }


def _presolve_arrays(presolved: Presolved) -> dict[str, Any]:
    postsolve = presolved.postsolve
    arrays = {"names": postsolve.names, "fixed": postsolve.fixed, "known": postsolve.known}
    arrays |= {f"group {index}": group.ravel() for index, group in presolved.problem.groups.items()}
    for index, rewrite in enumerate(postsolve.stack):
        arrays |= {f"names {index}": rewrite.names, f"records {index}": rewrite.records}
    if postsolve.proof:
        arrays |= dict(zip(PROOF_ARRAYS, postsolve.proof.as_arrays(), strict=True))
    for name in GRAPH_ARRAYS if presolved.rewritten else ():
        if (array := getattr(presolved.problem, name)) is not None:
            arrays[name] = array.view(np.int64).reshape(-1) if name == "matrix" else array
    return arrays


def _as_bytes(arrays: dict[str, Any]) -> bytes:
    return b"".join(np.asarray(array, dtype="<i8").tobytes() for array in arrays.values())


class Saved(NamedTuple):
    presolved: Presolved
    instance: Callable[[], Instance]  # This makes a new copy of what presolve left.
    says_if_hurried: bool  # Formats 1 and 2 do not.
    lost: list[str]  # These engines' work is not all in the file, so they start again.

    @property
    def starts_again(self) -> bool:
        """A sole engine cannot make its own roots, so presolve has to."""
        problem, start = self.presolved.problem, self.presolved.start
        return bool(problem.sole_engine) and not (start.pools or start.finished)


class Checkpoint:
    def __init__(
        self, path: str, graph: Graph, options: Options, required: tuple[int, ...]
    ) -> None:
        self.path = path
        self._graph, self._options, self._required = graph, options, required
        self._fingerprint = graph_fingerprint(graph, options.weighted)
        self._binding = {name: getattr(options, name) for name in BINDING_OPTIONS}
        #: Presolve's arrays never change, so they are compressed once. This keeps their owner,
        #: their lengths, the stream so far, and the compressor that continues it.
        self._constant: tuple[Presolved, dict[str, int], bytes, Any] | None = None

    def save(self, presolved: Presolved, start: Start, listing: dict[str, Any] | None) -> None:
        if self._constant is None or self._constant[0] is not presolved:
            arrays, compressor = _presolve_arrays(presolved), zlib.compressobj(1)
            lengths = {name: len(array) for name, array in arrays.items()}
            self._constant = presolved, lengths, compressor.compress(_as_bytes(arrays)), compressor
        _, lengths, stream, compressor = self._constant
        search, arrays = write_start(start)
        header = {
            "written_by": __version__,
            "graph": self._fingerprint,
            "options": self._binding,
            "required": self._required,
            "layout": _layout(presolved),
            "search": search,
            "listing": listing,
            "arrays": lengths | {name: len(array) for name, array in arrays.items()},
        }
        rest = compressor.copy()
        data = b"%s%d\n%s\n" % (MAGIC, FORMAT_VERSION, json.dumps(header).encode())
        data += stream + rest.compress(_as_bytes(arrays)) + rest.flush()
        replace_file(self.path, data + hashlib.sha256(data).digest())

    def _read(self) -> tuple[dict[str, Any], bytes] | None:
        if is_stream(self.path):
            raise self.refuse("a checkpoint must be a regular file")
        try:
            data = Path(self.path).read_bytes()
        except FileNotFoundError:
            check_writable(self.path)
            return None
        except OSError as error:
            raise InputError(f"{self.path}: cannot read: {error.strerror}") from error
        return self._verified(data)

    def listing_state(self) -> dict[str, Any] | None:
        """Return what was listed or counted, if an earlier run got that far."""
        saved = self._read()
        return saved[0].get("listing") if saved else None

    def load(self, goal: Goal) -> Saved | None:
        """Return the saved search for this goal, and check that the file can be replaced."""
        if not (saved := self._read()):
            return None
        header, body = saved
        if goal.wants_all and not header.get("listing"):  # It holds the search for the optimum.
            check_writable(self.path)
            return None
        numbers = np.frombuffer(zlib.decompress(body), dtype="<i8").astype(np.int64)
        pieces = np.split(numbers, np.cumsum(list(header["arrays"].values()))[:-1])
        arrays = dict(zip(header["arrays"], pieces, strict=True))
        if is_old := "records" not in arrays:
            fixed_value = value_of(self._graph, arrays["fixed"].tolist(), self._options.weighted)
            old_formats.upgrade_layout(header, arrays, fixed_value)
        layout, search = header["layout"], header["search"]
        instance = self._instance(goal, layout, arrays)
        problem, exact = instance.problem(), algorithm_of(self._options).exact
        if is_old:
            start, lost = old_formats.old_start(search, arrays, problem, exact)
        else:
            start, lost = read_start(search, arrays)
        if not start.finished:
            check_writable(self.path)
        first_values = start.knowledge(problem).incumbents.values[: problem.component_slots]
        problem = replace(problem, first_values=first_values.tolist())
        outcome = instance.postsolve, instance.rewritten, not layout["presolved"]
        presolved = Presolved(problem, start, *outcome, hurried=layout.get("hurried", False))
        new_instance = partial(self._instance, goal, layout, arrays)
        return Saved(presolved, new_instance, "hurried" in layout, lost)

    def _instance(self, goal: Goal, layout: dict[str, Any], arrays: dict[str, Any]) -> Instance:
        instance = Instance(self._graph, self._options, goal)
        instance.keep(arrays["names"], layout["part_ends"])
        instance.rewritten = bool(arrays.keys() & GRAPH_ARRAYS)
        if "matrix" in arrays:
            matrix = kernel.new_matrix(instance.size)
            matrix[:] = arrays["matrix"].view(np.uint64).reshape(matrix.shape)
            instance.use_matrix(matrix)
        elif "offsets" in arrays:
            neighbours = arrays["neighbours"].astype(np.int32)
            instance.use_conflicts(Graph(arrays["offsets"], neighbours, range(instance.size)))
        elif not layout["sparse"] and not layout["conflicts"]:
            instance.use_matrix()
        instance.weights = arrays.get("weights", instance.weights)
        instance.component_bounds, instance.resort = layout["part_bounds"], layout["resort"]
        instance.sole_engine, instance.symmetric = layout["sole_engine"], layout["symmetric"]
        names = engines.ENGINES.names
        instance.favourites = {i: name for i, name in layout["part_engines"] if name in names}
        sizes = np.diff(layout["part_ends"], prepend=0)
        for index in layout["groups"]:
            group = arrays[f"group {index}"].astype(np.int32)
            instance.groups[index] = group.reshape(-1, sizes[index])
        stack = [
            Rewrite(arrays[f"names {index}"].astype(np.int32), arrays[f"records {index}"])
            for index in range(layout["rewrites"])
        ]
        instance.postsolve = Postsolve(
            instance.postsolve.names,
            arrays["fixed"].tolist(),
            stack,
            layout["offset"],
            arrays["known"].tolist(),
            layout["floor"],
            list(layout["methods"]),
        )
        if self._options.certify:
            from maxclique_mpi.proofs.presolve_steps import PresolveSteps

            instance.postsolve.proof = PresolveSteps.from_arrays(
                *(arrays[key] for key in PROOF_ARRAYS)
            )
        return instance

    def refuse(self, cause: str) -> InputError:
        return InputError(f"{self.path}: {cause}; the file was left as it is")

    def _verified(self, data: bytes) -> tuple[dict[str, Any], bytes]:
        if not data.startswith(MAGIC):
            raise self.refuse("not a maxclique-mpi checkpoint")
        content, digest = data[:-DIGEST_BYTES], data[-DIGEST_BYTES:]
        version = data[len(MAGIC) :].partition(b"\n")[0]
        if version.isdigit() and int(version) > FORMAT_VERSION:
            raise self.refuse(f"checkpoint format version {int(version)} needs a newer release")
        if hashlib.sha256(content).digest() != digest:
            raise self.refuse("the checkpoint is damaged or cut short (its checksum is wrong)")
        _, header_line, body = content.split(b"\n", 2)
        header = json.loads(header_line)
        for name, given in self._binding.items():
            if (saved := header["options"].get(name, FIELDS[name].default)) != given:
                raise self.refuse(
                    f"the checkpoint was made {_described(name, saved)}, "
                    f"but this run is {_described(name, given)}"
                )
        if header["graph"] != self._fingerprint:
            raise self.refuse("the checkpoint belongs to another graph")
        if header.get("required", []) != list(self._required):
            raise self.refuse("the checkpoint was made with other vertices for --containing")
        return header, body
