"""An instance is a graph file with its known answer. The racers may read altered copies of it."""

import csv
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from maxclique_mpi import formats
from maxclique_mpi.errors import InputError
from maxclique_mpi.experiments.files import read_text
from maxclique_mpi.graph import Graph
from maxclique_mpi.memory import require_memory
from maxclique_mpi.weights import modular_weights

ANSWERS = "answers.tsv"
NOT_GRAPHS = {".tsv", ".md", ".sol", ".toml", ".json", ".jsonl", ".py", ".sh"}
# Building a graph holds this many bytes of index arrays for each pair of vertices.
COMPLEMENT_BYTES_A_PAIR = 48


@dataclass(frozen=True)
class Instance:
    path: Path
    name: str
    complement: bool = False
    weighted: bool = False
    expected: int | float | None = None
    weights_mod: int | None = None
    shuffle: int | None = None

    @property
    def label(self) -> str:
        return self.name if self.shuffle is None else f"{self.name}, shuffle {self.shuffle}"

    @property
    def is_altered(self) -> bool:
        return self.shuffle is not None or self.weights_mod is not None


def parse_answer(text: str) -> int | float:
    """Parse a size or a weight, or raise ValueError."""
    try:
        return int(text)
    except ValueError:
        if math.isfinite(answer := float(text)):
            return answer
        raise


def _graph_files(path: Path) -> list[Path]:
    if path.is_file():
        return [path]
    if not path.is_dir():
        raise InputError(f"{path}: no such file or folder")
    files = [
        file
        for file in sorted(path.rglob("*"))
        if file.is_file()
        and file.suffix not in NOT_GRAPHS
        and not any(part.startswith((".", "README")) for part in file.relative_to(path).parts)
    ]
    if not files:
        raise InputError(f"{path}: no graph files in this folder")
    return files


def _listed(file: Path, answers: Path, by_name: bool) -> Instance | None:
    """Return the file as its row describes it. Rows give paths from the folder of `answers`."""
    reader = csv.DictReader(read_text(answers).splitlines(), delimiter="\t", restval="")
    if not {"file", "answer"} <= set(reader.fieldnames or ()):
        raise InputError(f"{answers}: the first line must name the columns file and answer")
    rows = list(reader)
    matches = [row for row in rows if (answers.parent / row["file"]).resolve() == file.resolve()]
    if not matches and by_name:
        matches = [row for row in rows if Path(row["file"]).name == file.name]
        if len(matches) > 1:
            raise InputError(f"{answers}: several rows could be {file}")
    if not matches:
        return None
    flags, answer = set(matches[0].get("flags", "").split()), matches[0]["answer"].strip()
    if unknown := flags - {"-", "--complement", "--weighted"}:
        raise InputError(f"{answers}: {file.name} has the unknown flag {min(unknown)}")
    try:
        expected = None if answer in ("", "-", "?") else parse_answer(answer)
    except ValueError:
        cause = f"the answer for {file.name} is {answer!r}, not a number"
        raise InputError(f"{answers}: {cause}") from None
    return Instance(file, file.name, "--complement" in flags, "--weighted" in flags, expected)


def _describe(file: Path, answers: Path | None) -> Instance:
    """Without a given list of answers, look beside the file and in the folders above it."""
    nearby = [folder / ANSWERS for folder in (*file.absolute().parents, *file.resolve().parents)]
    for candidate in [answers] if answers else filter(Path.is_file, nearby):
        if instance := _listed(file, candidate, by_name=answers is not None):
            return instance
    return Instance(file, file.name)


def find_instances(
    paths: Sequence[Path],
    answers: Path | None = None,
    shuffles: Sequence[int | None] = (None,),
    weights_mod: int | None = None,
    complement: bool = False,
    weighted: bool = False,
) -> list[Instance]:
    files = list(dict.fromkeys(file for path in paths for file in _graph_files(path)))
    names = [file.name for file in files]
    instances = []
    for file in files:
        listed = _describe(file, answers)
        asked = replace(
            listed,
            complement=listed.complement or complement,
            weighted=listed.weighted or weighted or weights_mod is not None,
            weights_mod=weights_mod,
        )
        if asked != listed:  # The known answer is to another question.
            asked = replace(asked, expected=None)
        name = file.name if names.count(file.name) == 1 else str(file)
        instances += [replace(asked, name=name, shuffle=seed) for seed in dict.fromkeys(shuffles)]
    return instances


def load(instance: Instance) -> Graph:
    """Return the uncomplemented graph with the instance's weights and order, labelled from 1."""
    graph = formats.read_graph(instance.path)
    count = graph.vertex_count
    weights = graph.weights if instance.weighted else None
    scale = graph.weight_scale if instance.weighted and instance.weights_mod is None else 1
    if instance.weights_mod is not None:
        weights = modular_weights(count, instance.weights_mod)
    elif instance.weighted and weights is None:
        raise InputError(f"{instance.path}: {graph.weight_problem or 'no vertex weights'}")
    if instance.shuffle is not None:
        new_number = np.random.default_rng(instance.shuffle).permutation(count)
        tails = np.repeat(new_number, np.diff(graph.offsets))
        graph = Graph.from_index_pairs(count, tails, new_number[graph.neighbours])
        # Weights move with their vertices, so that the answer stays the same.
        weights = None if weights is None else weights[np.argsort(new_number)]
    return Graph(graph.offsets, graph.neighbours, range(1, count + 1), weights, weight_scale=scale)


def complement_of(graph: Graph) -> Graph:
    count = graph.vertex_count
    require_memory(COMPLEMENT_BYTES_A_PAIR * count * count, "the complement for the peers")
    missing = np.ones((count, count), dtype=bool)
    missing[np.repeat(np.arange(count), np.diff(graph.offsets)), graph.neighbours] = False
    complement = Graph.from_adjacency(np.triu(missing))
    return replace(graph, offsets=complement.offsets, neighbours=complement.neighbours)
