"""An experiment's graph entries become files for the solver, and names for the records."""

import hashlib
import inspect
import os
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from maxclique_mpi import formats, generators
from maxclique_mpi.errors import InputError
from maxclique_mpi.experiments.files import writing
from maxclique_mpi.experiments.tables.experiment import GraphEntry
from maxclique_mpi.experiments.tables.records import Records, Sample
from maxclique_mpi.graph import Graph
from maxclique_mpi.weights import modular_weights

#: An experiment's file can give a generator numbers, but not the graph that a factorisation needs.
GENERATORS = {n: getattr(generators, n) for n in generators.__all__ if n != "factorisation"}
CORPUS_ENDINGS = (".clq", ".clq.b", ".clq.gz", ".mis")


def graph_hash(graph: Graph) -> str:
    """Hash only the structure and weights, so that a file's format and comments do not count."""
    digest = hashlib.sha256()
    arrays = (graph.offsets, "<i8"), (graph.neighbours, "<i4"), (graph.weights, "<i8")
    for array, layout in arrays:
        if array is not None:
            digest.update(np.ascontiguousarray(array, dtype=layout).data)
    if graph.weight_scale != 1:
        digest.update(str(graph.weight_scale).encode())
    return digest.hexdigest()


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
        """Return none for a corpus graph that is not there and has no records either."""
        if entry.generator:
            return self._generated(entry)
        path = entry.file or self._in_corpus(entry.corpus)
        if path and path.exists():
            return [Sample(entry, self._hash_of(path), path)]
        # Tables can be redrawn on a machine that has the records but not the graphs.
        if identity := self.records.identity_of(entry.name):
            return [Sample(entry, identity)]
        if entry.file:
            raise InputError(f"{entry.file}: no such file")
        return []

    def prepare(self, sample: Sample) -> tuple[Path, str]:
        """Return the sample's file and hash. Only a run needs them, so it is generated late."""
        path = sample.path
        if sample.entry.generator:
            stem = "-".join(re.findall(r"[\w.]+", sample.identity.replace("seed=", "")))
            path = self.folder / (stem + (".clq" if sample.entry.weights_mod else ".clq.b"))
            if not path.exists():
                self._generate(sample, path)
        assert path is not None
        return path.absolute(), self._hash_of(path)

    def _generate(self, sample: Sample, path: Path) -> None:
        entry, seeding = sample.entry, {} if sample.seed is None else {"seed": sample.seed}
        try:
            graph = GENERATORS[entry.generator](*entry.arguments, **entry.keywords, **seeding)
        except TypeError as error:
            raise InputError(f"{sample.name}: {error}") from None
        if entry.weights_mod:
            graph = graph.with_weights(modular_weights(graph.vertex_count, entry.weights_mod))
        with writing(path):  # It is renamed into place, so that Ctrl-C leaves no half graph.
            partial = path.with_name(f"{os.getpid()}-{path.name}")
            formats.write_graph(graph, partial)
            partial.replace(path)

    def _generated(self, entry: GraphEntry) -> list[Sample]:
        is_random = "seed" in inspect.signature(GENERATORS[entry.generator]).parameters
        words = [*map(str, entry.arguments), *(f"{k}={v}" for k, v in entry.keywords.items())]
        words += [f"weights_mod={entry.weights_mod}"] * bool(entry.weights_mod)
        samples = []
        for seed in range(self.seed, self.seed + entry.samples) if is_random else [None]:
            recipe = f"{entry.generator}({', '.join(words + [f'seed={seed}'] * is_random)})"
            samples.append(Sample(entry, recipe, seed=seed))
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
