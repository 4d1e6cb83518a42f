"""Turn an experiment's graph entries into files for the solver, and names for the records."""

import hashlib
import inspect
import os
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from maxclique_mpi import formats, generators
from maxclique_mpi.errors import InputError
from maxclique_mpi.experiments.files import writing
from maxclique_mpi.experiments.tables.experiment import GraphEntry
from maxclique_mpi.experiments.tables.records import Records
from maxclique_mpi.experiments.tables.run import Sample
from maxclique_mpi.graph import Graph
from maxclique_mpi.weights import modular_weights

GENERATORS = (
    "gnp",
    "planted",
    "felt",
    "moon_moser",
    "tarjan",
    "hamming",
    "johnson",
    "model_rb",
    "three_sat",
    "unit_disk",
)
CORPUS_ENDINGS = (".clq", ".clq.b", ".clq.gz", ".mis")


def graph_hash(graph: Graph) -> str:
    """SHA-256 of the structure and weights, so that a file's format and comments do not count."""
    digest = hashlib.sha256()
    for array, layout in (
        (graph.offsets, "<i8"),
        (graph.neighbours, "<i4"),
        (graph.weights, "<i8"),
    ):
        if array is not None:
            digest.update(np.ascontiguousarray(array, dtype=layout).data)
    if graph.weight_scale != 1:
        digest.update(str(graph.weight_scale).encode())
    return digest.hexdigest()


def _generator(name: str) -> Callable[..., Graph]:
    generate: Callable[..., Graph] = getattr(generators, name)
    return generate


@dataclass
class GraphSources:
    """Generated graphs are kept in `folder`, where the nodes of a cluster can read them."""

    folder: Path
    records: Records
    corpus: Path | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        if self.corpus and not self.corpus.is_dir():
            raise InputError(f"the corpus {self.corpus} is not a folder")
        self._hashes: dict[Path, str] = {}

    def samples(self, entry: GraphEntry) -> list[Sample]:
        """Empty for a corpus graph that is not there and has no records either."""
        return [replace(sample, options=entry.options) for sample in self._samples(entry)]

    def _samples(self, entry: GraphEntry) -> list[Sample]:
        if entry.generator:
            return self._generated(entry.generator, entry)
        path = entry.file or self._in_corpus(entry.corpus or "")
        if path and path.exists():
            return [Sample(entry.name, self._hash_of(path), path)]
        # Tables can be redrawn on a machine that has the records but not the graphs.
        if identity := self.records.identity_of(entry.name):
            return [Sample(entry.name, identity)]
        if entry.file:
            raise InputError(f"{entry.file}: no such file")
        return []

    def prepare(self, sample: Sample) -> tuple[Path, str]:
        """The sample's file and hash. Only a run needs them, so graphs are generated late."""
        path = sample.path
        if sample.generator:
            stem = "-".join(re.findall(r"[\w.]+", sample.identity.replace("seed=", "")))
            path = self.folder / (stem + (".clq" if sample.weights_mod else ".clq.b"))
            if not path.exists():
                self._generate(sample, path)
        assert path is not None
        return path.absolute(), self._hash_of(path)

    def _generate(self, sample: Sample, path: Path) -> None:
        seeding = {} if sample.seed is None else {"seed": sample.seed}
        try:
            graph = _generator(sample.generator or "")(
                *sample.arguments, **sample.keywords, **seeding
            )
        except TypeError as error:
            raise InputError(f"{sample.name}: {error}") from None
        if sample.weights_mod:
            graph = graph.with_weights(modular_weights(graph.vertex_count, sample.weights_mod))
        with writing(path):  # renamed into place, so that Ctrl-C leaves no half graph to reuse
            partial = path.with_name(f"{os.getpid()}-{path.name}")
            formats.write_graph(graph, partial, "dimacs" if sample.weights_mod else "dimacs-binary")
            partial.replace(path)

    def _generated(self, name: str, entry: GraphEntry) -> list[Sample]:
        is_random = "seed" in inspect.signature(_generator(name)).parameters
        named = {
            **entry.keywords,
            **({"weights_mod": entry.weights_mod} if entry.weights_mod else {}),
        }
        words = [*map(str, entry.arguments), *(f"{key}={value}" for key, value in named.items())]
        samples = []
        for seed in range(self.seed, self.seed + entry.samples) if is_random else [None]:
            recipe = f"{name}({', '.join(words + [f'seed={seed}'] * is_random)})"
            source = name, entry.arguments, seed, entry.keywords, entry.weights_mod
            samples.append(Sample(recipe, recipe, None, *source))
        return samples

    def _in_corpus(self, name: str) -> Path | None:
        if self.corpus is None:
            return None
        found = (path for end in CORPUS_ENDINGS for path in sorted(self.corpus.rglob(name + end)))
        return next(found, None)

    def _hash_of(self, path: Path) -> str:
        if path not in self._hashes:
            self._hashes[path] = graph_hash(formats.read_graph(path))
        return self._hashes[path]
