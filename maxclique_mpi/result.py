"""A solve reports these, while it runs and afterwards."""

from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

from maxclique_mpi.version import __version__

# These appear in the JSON only with the options that produce them.
OPTIONAL_KEYS = {"weight", "count", "counts", "cliques", "simulated", "timeline", "signal"}
OPTIONAL_KEYS |= {"cover", "cover_size", "cover_weight", "cover_lower_bound"}
OPTIONAL_KEYS |= {"canonical", "per_vertex", "reading", "certified", "gap", "class_sizes"}


@dataclass
class Result:
    """The fields are the JSON keys; docs/api.md explains each."""

    status: str
    size: int
    clique: list[Any]
    upper_bound: int | float
    vertices: int
    edges: int
    complement: bool = False
    method: str = ""
    nodes: int = 0
    seconds: float = 0.0
    presolve_seconds: float = 0.0
    earlier_seconds: float = 0.0
    ranks: int = 1
    threads: int = 1
    algorithm: str = "auto"
    schedule: str = "manager"
    instruction_set: str = ""
    mpi_library: str | None = None
    version: str = __version__
    messages: int = 0
    per_rank: list[dict[str, Any]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    weight: int | float | None = None
    count: int | None = None
    cliques: list[list[Any]] | None = None
    simulated: bool | None = None
    timeline: list[dict[str, Any]] | None = None
    signal: str | None = None
    steps: list[dict[str, Any]] = field(default_factory=list)
    counts: dict[int, int] | None = None
    engine: str | None = None
    cover: list[Any] | None = None
    cover_size: int | None = None
    cover_weight: int | float | None = None
    cover_lower_bound: int | float | None = None
    canonical: bool | None = None
    per_vertex: dict[Any, int] | None = None
    reading: dict[str, Any] | None = None
    certified: bool | None = None
    gap: float | None = None
    class_sizes: list[int] | None = None

    def to_dict(self) -> dict[str, Any]:
        values = {k: v for k, v in vars(self).items() if v is not None or k not in OPTIONAL_KEYS}
        if self.counts is not None:  # JSON's keys are text.
            values["counts"] = {str(size): count for size, count in self.counts.items()}
        if self.per_vertex is not None:
            values["per_vertex"] = {str(label): count for label, count in self.per_vertex.items()}
        return values


class BatchRow(NamedTuple):
    """A graph of a batch has a result, or else an error that says why not."""

    name: str
    result: Result | None = None
    error: str | None = None


@dataclass(frozen=True)
class Progress:
    """This says how a running search stands."""

    seconds: float
    incumbent: int | float  # This is the best clique's size, or its weight.
    upper_bound: int | float
    nodes: int
    nodes_per_second: float
    busy_workers: int
    workers: int
    share_done: float  # This is an estimate, from 0 to 1.
    simulated: bool = False
    seconds_left: float | None = None  # It is None while `share_done` is only a guess


@dataclass(frozen=True)
class Estimate:
    """This is what a solve would cost. docs/clusters.md explains each field, a JSON key."""

    core_seconds: float
    low: float
    high: float
    finished: bool
    incumbent: int | float
    upper_bound: int | float
    ranks: int
    wall_seconds: float
    sbatch: str
    earlier_seconds: float
    notes: list[str]
    memory_bytes: int = 0

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)
