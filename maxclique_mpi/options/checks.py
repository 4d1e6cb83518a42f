"""Values and combinations of options that make no sense are refused, and never ignored."""

import dataclasses
import math
import numbers
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from maxclique_mpi.errors import InputError
from maxclique_mpi.options import Options, number
from maxclique_mpi.options.algorithms import ALGORITHMS, LISTING, Algorithm, algorithms_taking

FIELDS = {field.name: field for field in dataclasses.fields(Options)}
SPAWNING = ("lower_spawn_bound", "upper_spawn_bound", "split_depth", "kappa")
LARGEST_INTEGER = 2**62

#: These options only mean something when another option has one of these values.
ONLY_WITH: list[tuple[tuple[str, ...], str, tuple[str, ...]]] = [
    (("manager", "donation", "hand_out", *SPAWNING), "schedule", ("manager",)),
    (("deal",), "schedule", ("steal", "static")),
    (("too_much_work", "full", "chunk", "victim"), "schedule", ("steal",)),
    (("certify", "certificate", "distinct"), "algorithm", ("auto",)),
    (("node_seconds",), "cost_model", ("nodes",)),
    *(((name,), "algorithm", takers) for name in FIELDS if (takers := algorithms_taking(name))),
]
#: These options only mean something when one of some others is given.
NEEDS: list[tuple[tuple[str, ...], tuple[str, ...]]] = [
    (("cost_model", "latency", "bandwidth", "handling", "jitter"), ("simulate",)),
    (("full", "chunk"), ("too_much_work",)),
    (("checkpoint_interval",), ("checkpoint",)),
    (("limit",), LISTING),
    (("per_vertex",), ("count",)),
    (("distinct",), ("all", "count")),
]
#: These options exclude each other, for the reason given.
CONFLICTS: list[tuple[tuple[str, ...], tuple[str, ...], str]] = [
    (("decide",), ("lower_bound",), "each sets the size to beat"),
    (("decide",), LISTING, "it stops at one clique; --lower-bound lists those above a value"),
    (("lower_bound",), ("min_size",), "each sets the least size"),
    (("weighted",), ("min_size", "max_size"), "that is a question of size"),
    (("weighted",), ("theta",), "theta bounds the size, not the weight"),
    (("theta",), ("maximal", "min_size", "max_size"), "theta only bounds the largest clique"),
    (("engines",), LISTING, "a listing or a count has one engine, which presolve chooses"),
    (("kappa",), ("upper_spawn_bound",), "each sets the largest task"),
    (("cover",), ("decide", "lower_bound"), "that bounds the vertices kept: use --complement"),
    (("cover",), LISTING, "use --complement to list or count what the covers leave"),
    (("canonical",), ("decide",), "a decision stops at any clique, not at an optimum"),
    (("canonical",), LISTING, "it chooses one optimum; sort a listing instead"),
    (("start",), ("maximal", "min_size", "max_size"), "there is no incumbent to beat"),
    (("certify", "certificate"), LISTING, "the checker proves bounds, and no listing or count"),
    (("certify", "certificate"), ("containing",), "the checker knows only the whole graph"),
    (("gap",), (*LISTING, "decide", "canonical"), "that needs the exact answer"),
    (
        ("distinct",),
        ("maximal", "min_size", "max_size", "per_vertex"),
        "it classes maximum cliques",
    ),
    (("per_vertex",), ("all", "limit"), "it belongs to a whole count, without a listing"),
]


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")


def flags_of(given: Mapping[str, Any]) -> list[str]:
    """Return the command line that gives these options."""
    flags = []
    for name, value in given.items():
        if name in FIELDS and (value := checked_value(name, value)) == FIELDS[name].default:
            continue
        if value is not None:
            words = () if value is True else value if isinstance(value, tuple) else (value,)
            flags += [flag_of(name), *map(str, words)]
    return flags


def algorithm_of(options: Options) -> Algorithm:
    return ALGORITHMS[options.algorithm]


def is_listing(options: Options) -> bool:
    return any(getattr(options, name) for name in LISTING)


def lists_maximum_cliques(options: Options) -> bool:
    return is_listing(options) and not (options.maximal or options.min_size or options.max_size)


def yields_cliques(options: Options) -> bool:
    """Tell whether the cliques themselves are wanted, not only their number."""
    return is_listing(options) and (options.all or not options.count)


def switched_on(options: Options, name: str) -> bool:
    """Read a switch, for which auto means on unless a published algorithm is named."""
    value = getattr(options, name)
    return bool(value == "on" or (value == "auto" and not algorithm_of(options).published))


def checked_value(name: str, value: Any) -> Any:
    field, flag = FIELDS[name], flag_of(name)
    details = field.metadata
    if value is None and field.default is None:
        return None
    if "choices" in details:
        if isinstance(value, bool) and "on" in details["choices"]:
            return "on" if value else "off"
        if value not in details["choices"]:
            raise InputError(
                f"{flag} must be one of {', '.join(details['choices'])}, not {value!r}"
            )
        return value
    kind = details["type"]
    if name == "engines":
        names = (
            list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
        )
        if not all(isinstance(word, str) for word in names):
            raise InputError(f"{flag} must be a list of names, not {value!r}")
        return re.sub(r"\s*,\s*", ",", ",".join(names).strip())
    if name == "start" and not isinstance(value, str | os.PathLike):
        if isinstance(value, bytes) or not isinstance(value, Iterable):
            raise InputError(f"{flag} must be a path or a list of vertices, not {value!r}")
        return tuple(value.tolist() if isinstance(value, np.ndarray) else value)
    if kind is tuple:
        if isinstance(value, str | bytes) or not isinstance(value, Iterable):
            raise InputError(f"{flag} must be a list of vertices, not {value!r}")
        return tuple(value.tolist() if isinstance(value, np.ndarray) else value) or None
    accepted: dict[Any, tuple[Any, str]] = {
        bool: ((bool, np.bool_), "True or False"),
        int: (numbers.Integral, "a whole number"),
        float: (numbers.Real, "a number"),
        number: (numbers.Real, "a number"),
        str: ((str, os.PathLike), "a path"),
    }
    types, description = accepted[kind]
    if not isinstance(value, types) or (kind is not bool and isinstance(value, bool)):
        raise InputError(f"{flag} must be {description}, not {value!r}")
    if kind is str:
        return os.fspath(value)
    lowest = details.get("minimum", 0)
    highest = details.get("maximum", LARGEST_INTEGER if kind is int else math.inf)
    if not lowest <= value <= highest:
        limit = f"at most {highest}" if value > highest else f"at least {lowest}"
        raise InputError(f"{flag} must be {limit}, not {value}")
    return kind(value)


def make_options(given: dict[str, Any]) -> Options:
    for name in given.keys() - FIELDS.keys():
        import difflib

        guess = difflib.get_close_matches(name, FIELDS, 1)
        raise InputError(f"unknown option {name!r}" + (f"; try {guess[0]!r}" if guess else ""))
    values = {name: checked_value(name, value) for name, value in given.items()}
    options = Options(**values)
    _check_tables(options, {n for n, value in values.items() if value != FIELDS[n].default})
    _check_cases(options)
    certify = options.certify or options.certificate is not None
    return dataclasses.replace(
        options, complement=options.complement or options.cover, certify=certify
    )


def _check_tables(options: Options, changed: set[str]) -> None:
    def first(names: tuple[str, ...]) -> str | None:
        return next((flag_of(name) for name in names if name in changed), None)

    for names, other, values in ONLY_WITH:
        if (flag := first(names)) and getattr(options, other) not in values:
            raise InputError(f"{flag} applies only with {flag_of(other)} {' or '.join(values)}")
    for names, others in NEEDS:
        if (flag := first(names)) and not first(others):
            raise InputError(f"{flag} applies only with {' or '.join(map(flag_of, others))}")
    for names, others, reason in CONFLICTS:
        if (flag := first(names)) and (other_flag := first(others)):
            raise InputError(f"{flag} and {other_flag} cannot be combined: {reason}")


def _check_cases(options: Options) -> None:
    for name in ("decide", "lower_bound"):
        if isinstance(value := getattr(options, name), float) and not options.weighted:
            raise InputError(
                f"{flag_of(name)} must be a whole number without --weighted, not {value}"
            )
    if options.maximal_by_weight and options.lower_bound is None:
        raise InputError(
            "--weighted and --maximal cannot be combined without --lower-bound, "
            "the weight to exceed"
        )
    if options.maximal_by_weight and options.per_vertex:
        raise InputError(
            "--per-vertex cannot count the maximal cliques above a weight: list them instead"
        )
    lower, upper = options.lower_spawn_bound, options.upper_spawn_bound
    if lower is not None and upper is not None and lower > upper:
        raise InputError("--lower-spawn-bound must not exceed --upper-spawn-bound")
    if options.max_size and (options.min_size or 1) > options.max_size:
        raise InputError("--min-size must not exceed --max-size")
    if options.simulate and (options.threads or 1) > 1:
        raise InputError(
            "--simulate and --threads cannot be combined: a simulated rank has one thread"
        )
    if options.first_descent and options.schedule != "manager":
        raise InputError(
            f"--first-descent is a single path: --schedule {options.schedule} has nothing to deal"
        )
    if options.canonical and not algorithm_of(options).exact:
        raise InputError(
            f"--canonical needs a proof, which --algorithm {options.algorithm} does not give"
        )
    if options.start == "-":
        raise InputError("--start must name a file, not standard input")
    ranged = is_listing(options) and not lists_maximum_cliques(options)
    if ranged and algorithm_of(options).lists_only_maximal and not options.maximal:
        raise InputError(
            f"--algorithm {options.algorithm} visits only maximal cliques: add --maximal"
        )
    if ranged and options.heuristic == "on":
        raise InputError("--heuristic on cannot help a listing by size: there is no incumbent")
    if options.symmetry == "on":
        if is_listing(options):
            raise InputError(
                "--symmetry on cannot be combined with listing: it keeps one clique of each orbit"
            )
        if not algorithm_of(options).starts_anywhere:
            raise InputError(
                f"--symmetry on cannot be combined with --algorithm {options.algorithm}, "
                "which must start from the whole graph"
            )
