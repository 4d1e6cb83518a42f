"""Each option is declared once, here, for `solve`, the flags and the reference page."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

from maxclique_mpi.options.algorithms import ALGORITHMS

SWITCH = ("auto", "on", "off")

COMMON = "common options"
QUESTION = "other questions"
LONG_RUNS = "long runs"
METHOD = "choosing a method"
MANAGER = "the manager schedule"
STEAL = "the steal and static schedules"
PUBLISHED = "variants of the published algorithms"
SIMULATION = "simulation"


def option(default: Any, group: str, help: str, **details: Any) -> Any:
    """Declare an option. Details: `type`, `metavar`, `choices`, `minimum`, `maximum`."""
    return field(default=default, metadata={"group": group, "help": help, **details})


def flag(group: str, help: str) -> Any:
    return option(False, group, help, type=bool)


def choice(group: str, choices: tuple[str, ...], help: str) -> Any:
    """The first choice is the default."""
    return option(choices[0], group, help, type=str, choices=choices)


def integer(default: int | None, group: str, metavar: str, minimum: int, help: str) -> Any:
    return option(default, group, help, type=int, metavar=metavar, minimum=minimum)


def real(default: float | None, group: str, metavar: str, help: str, **details: Any) -> Any:
    return option(default, group, help, type=float, metavar=metavar, **{"minimum": 0, **details})


def number(value: Any) -> int | float:
    """A whole number stays exact, however large."""
    try:
        return int(str(value))
    except ValueError:
        return int(value) if (value := float(value)).is_integer() else value


def threshold(help: str) -> Any:
    return option(None, QUESTION, help, type=number, metavar="K", minimum=0, maximum=2**62)


@dataclass(frozen=True)
class Options:
    """These say what to find and how. `checks.make_options` refuses what makes no sense."""

    time_limit: float | None = real(
        None, COMMON, "SECONDS", "stop then, with the best clique so far and an upper bound"
    )
    threads: int | None = integer(
        None, COMMON, "N", 1, "search threads a rank (1 under a launcher, else the usable cores)"
    )
    complement: bool = flag(COMMON, "find an independent set: a clique of the complement")
    checkpoint: str | None = option(
        None, COMMON, "save the search here, and resume from it", type=str, metavar="FILE"
    )

    decide: int | float | None = threshold(
        "is there a clique of K vertices, or with --weighted of that weight?"
    )
    lower_bound: int | float | None = threshold(
        "look only for cliques larger, or with --weighted heavier, than K"
    )
    weighted: bool = flag(QUESTION, "maximise the sum of the vertex weights")
    all: bool = flag(QUESTION, "list every maximum clique")
    count: bool = flag(QUESTION, "count the cliques that --all would list")
    maximal: bool = flag(QUESTION, "list or count the maximal cliques instead")
    min_size: int | None = integer(None, QUESTION, "K", 1, "list or count cliques of K or more")
    max_size: int | None = integer(None, QUESTION, "K", 1, "list or count cliques of K or fewer")
    limit: int | None = integer(None, QUESTION, "N", 1, "stop listing or counting after N cliques")

    checkpoint_interval: float = real(
        60.0, LONG_RUNS, "SECONDS", "time between checkpoints", minimum=0.001
    )

    algorithm: str = choice(
        METHOD, tuple(ALGORITHMS), "auto uses everything; the others are as published"
    )
    schedule: str = choice(METHOD, ("manager", "steal", "static"), "how work is distributed")
    order: str = choice(
        METHOD,
        ("auto", "degeneracy", "colour", "degree", "natural"),
        "the vertex order; auto is a named algorithm's published one",
    )
    heuristic: str = choice(
        METHOD, SWITCH, "greedy start and local search; auto is off for a published algorithm"
    )
    reductions: str = choice(
        METHOD, SWITCH, "reductions and other engines; auto is off for a published algorithm"
    )
    symmetry: str = choice(
        METHOD, SWITCH, "branch on orbits, with igraph; auto does where it looks like paying"
    )
    theta: bool = flag(METHOD, "bound the root by Lovasz theta; needs the theta extra")
    seed: int = integer(0, METHOD, "N", 0, "seed of every random choice")

    manager: str = choice(
        MANAGER,
        ("auto", "working", "dedicated"),
        "does a manager search too; auto: if it has at most 100 workers below it",
    )
    lower_spawn_bound: int | None = integer(
        None, MANAGER, "N", 0, "the manager itself solves subproblems of fewer candidates"
    )
    upper_spawn_bound: int | None = integer(
        None, MANAGER, "N", 0, "the manager opens subproblems of this many candidates or more"
    )
    split_depth: int | None = integer(
        None, MANAGER, "D", 1, "hand out the nodes at this distance from the root, in order"
    )
    donation: str = choice(MANAGER, ("on", "off"), "busy workers give work back to idle ones")
    group_size: int = integer(32, MANAGER, "N", 2, "most workers a manager; more get sub-managers")

    deal: str = choice(STEAL, ("round-robin", "seeded"), "how the first branches are dealt")
    too_much_work: int | None = integer(
        None, STEAL, "N", 0, "stack the branches of a node with more candidates than this"
    )
    full: int = integer(4, STEAL, "N", 0, "share a chunk when the local stack holds more than this")
    chunk: int = integer(2, STEAL, "N", 1, "subproblems released, acquired or stolen at a time")
    victim: str = choice(STEAL, ("random", "ring"), "the order in which a thief asks")

    colour_classes: str = choice(
        PUBLISHED,
        ("tight", "skip", "plain", "overlap"),
        "cliquer: search a class at once, skip its rest after a find, go vertex by vertex, "
        "or be tight without a wait between classes",
    )
    serial_start: int = integer(0, PUBLISHED, "N", 0, "cliquer: rank 0 does the first N vertices")
    exact_classes: int = integer(0, PUBLISHED, "N", 0, "cliquer: exact bounds for the first N")
    bound: str = choice(PUBLISHED, ("greedy", "sampling", "size"), "kreher-stinson: its bound")
    kappa: float | None = real(
        None,
        PUBLISHED,
        "SHARE",
        "bron-kerbosch: a call is a task once it has at most this fraction of the vertices",
        maximum=1,
    )
    first_descent: bool = flag(PUBLISHED, "greedy: only the first descent of Bron-Kerbosch")

    simulate: int | None = integer(None, SIMULATION, "RANKS", 1, "run on simulated ranks")
    cost_model: str = choice(
        SIMULATION, ("measured", "nodes"), "charge compute as measured, or by nodes (repeatable)"
    )
    latency: float = real(2e-6, SIMULATION, "SECONDS", "time of a message in flight")
    bandwidth: float = real(1e10, SIMULATION, "BYTES", "bytes a second on a link", minimum=1)
    handling: float = real(5e-6, SIMULATION, "SECONDS", "processor time of each send and receive")
    jitter: float = real(0.0, SIMULATION, "SECONDS", "longest random extra delay of a message")
    timeline: bool = flag(SIMULATION, "record when each rank was busy")

    # Later options go last, so that the earlier ones keep their positions.
    hand_out: str = choice(
        MANAGER,
        ("batches", "single"),
        "batches ahead of need, or one subproblem to a free worker from the manager's own search",
    )
    node_seconds: float | None = real(
        None, SIMULATION, "SECONDS", "time of a node under --cost-model nodes", minimum=1e-12
    )
    containing: tuple[Hashable, ...] | None = option(
        None, QUESTION, "only cliques with these vertices", type=tuple, metavar="VERTEX"
    )
    engines: str | None = option(
        None, METHOD, "only these exact engines, with commas between", type=str, metavar="NAMES"
    )
    cover: bool = flag(QUESTION, "find a minimum vertex cover: the fewest vertices to remove")
    canonical: bool = flag(QUESTION, "give the first optimum in the order of the labels")
    per_vertex: bool = flag(QUESTION, "with --count, give each vertex's number of cliques too")
    start: str | tuple[Hashable, ...] | None = option(
        None, LONG_RUNS, "begin from this solution or list of vertices", type=str, metavar="FILE"
    )
    certify: bool = flag(COMMON, "have an independent checker accept a proof of the answer")
    certificate: str | None = option(
        None, QUESTION, "certify, and write the proof here for verify", type=str, metavar="FILE"
    )
    gap: float | None = real(
        None, COMMON, "FRACTION", "stop once the bound is within this fraction of the answer"
    )
    distinct: bool = flag(
        QUESTION, "list or count the maximum cliques up to symmetry; needs igraph"
    )

    @property
    def maximal_by_weight(self) -> bool:
        return self.maximal and self.weighted
