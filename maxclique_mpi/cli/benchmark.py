"""`benchmark`: race the solver and its peers on the same graphs."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from maxclique_mpi.cli import EXIT_FAILURE, say
from maxclique_mpi.experiments import files
from maxclique_mpi.experiments.benchmark.entrants import BUILT_IN, choose_peers, our_entrants
from maxclique_mpi.experiments.benchmark.instances import find_instances
from maxclique_mpi.experiments.benchmark.race import Rules, race
from maxclique_mpi.experiments.benchmark.report import Report
from maxclique_mpi.experiments.commands import SOLVER, split_at_dashes, split_command


def seed(text: str) -> int | None:
    if text != "none" and int(text) < 0:
        raise ValueError(text)
    return None if text == "none" else int(text)


def modulus(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def peer_names(text: str) -> list[str]:
    return [] if text == "none" else text.split(",")


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="maxclique benchmark",
        usage="%(prog)s PATH... [options] [-- SOLVER FLAGS]",
        description="Race the solver, on one thread, against other solvers.",
    )
    add = parser.add_argument_group("graphs").add_argument
    add("paths", nargs="+", type=Path, metavar="PATH", help="graph files, or folders of them")
    add("--answers", type=Path, metavar="FILE", help="known answers (default: nearest answers.tsv)")
    add("--complement", action="store_true", help="race for independent sets on every graph")
    add("--weighted", action="store_true", help="race with every graph's own weights")
    add("--weights-mod", type=modulus, metavar="M", help="give vertex i the weight i mod M + 1")
    add(
        "--shuffle",
        type=seed,
        action="append",
        metavar="SEED",
        help="relabel the vertices; repeatable, and `none` is the graph as it is",
    )

    add = parser.add_argument_group("entrants").add_argument
    for flag, search in (("--peer", "a peer"), ("--weighted-peer", "a peer's weighted search")):
        add(
            flag,
            nargs=3,
            action="append",
            default=[],
            metavar=("NAME", "COMMAND", "REGEX"),
            help=f"{search}: a command with {{graph}}, and a pattern that captures the answer",
        )
    add("--peers", type=Path, metavar="FILE", help="a TOML file of peers")
    add(
        "--built-in",
        type=peer_names,
        metavar="NAMES",
        help=f"some of {','.join(BUILT_IN)}, or none (default: those installed)",
    )
    add(
        "--variant",
        action="append",
        default=[],
        metavar="NAME=FLAGS",
        help="race the solver with these flags; repeatable",
    )
    add("--solver", type=split_command, default=SOLVER, metavar="COMMAND", help="another install")

    add = parser.add_argument_group("the race").add_argument
    add(
        "--time-limit",
        type=float,
        default=Rules.time_limit,
        metavar="SECONDS",
        help="for each run (default: %(default)g)",
    )
    add("--repeats", type=int, default=Rules.repeats, metavar="N", help="default: %(default)s")
    add(
        "--cutoff",
        type=float,
        metavar="FACTOR",
        help="stop a peer at this multiple of the fastest peer's time so far",
    )
    add("--same-input", action="store_true", help="the solver reads the peers' DIMACS copy too")

    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print JSON instead of Markdown")
    add("--output", type=Path, metavar="FILE", help="also keep the JSON here, after each graph")
    add("--quiet", action="store_true", help="no progress lines")
    return parser


def main(arguments: Sequence[str]) -> int:
    own, solver_flags = split_at_dashes(arguments)
    args = build_parser().parse_args(own)
    rules = Rules(args.time_limit, args.repeats, args.cutoff, args.same_input)
    entrants = our_entrants(args.solver, solver_flags, args.variant)
    entrants += choose_peers(args.peers, args.peer, args.weighted_peer, args.built_in)
    report = Report(entrants, rules)
    instances = find_instances(
        args.paths,
        args.answers,
        args.shuffle or [None],
        args.weights_mod,
        args.complement,
        args.weighted,
    )
    if args.output:
        files.require_writable(args.output)
    try:
        for instance in instances:
            heat = race(instance, entrants, rules, (lambda line: None) if args.quiet else say)
            report.heats.append(heat)
            if args.output:
                files.write_text(args.output, report.json() + "\n")
    finally:  # Ctrl-C or a bad file must not cost the graphs already raced
        if report.heats:
            print(report.json() if args.json else report.markdown())
    return 0 if report.passed else EXIT_FAILURE
