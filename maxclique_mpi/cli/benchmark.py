"""`maxclique benchmark` races the solver and its peers on the same graphs."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from maxclique_mpi.cli import EXIT_FAILURE, say
from maxclique_mpi.cli.arguments import command_parser, flag_group, positive
from maxclique_mpi.experiments import files
from maxclique_mpi.experiments.benchmark.instances import find_instances
from maxclique_mpi.experiments.benchmark.race import Rules, race
from maxclique_mpi.experiments.benchmark.racers import BUILT_IN, choose_peers, our_racers
from maxclique_mpi.experiments.benchmark.report import Report
from maxclique_mpi.experiments.commands import SOLVER, split_at_dashes, split_command


def seed(text: str) -> int | None:
    if text != "none" and int(text) < 0:
        raise ValueError(text)
    return None if text == "none" else int(text)


def peer_names(text: str) -> list[str]:
    return [] if text == "none" else text.split(",")


def build_parser() -> argparse.ArgumentParser:
    about = "Race the solver, on one thread, against other solvers."
    usage = "%(prog)s PATH... [options] [-- SOLVER FLAGS]"
    parser = command_parser("benchmark", about, usage=usage)
    repeatable = {"action": "append", "default": []}
    add = flag_group(parser, "graphs")
    add("paths PATH", "graph files, or folders of them", nargs="+", type=Path)
    add("--answers FILE", "known answers (default: nearest answers.tsv)", type=Path)
    add("--complement", "race for independent sets on every graph")
    add("--weighted", "race with every graph's own weights")
    add("--weights-mod M", "give vertex i the weight i mod M + 1", type=positive)
    text = "relabel the vertices; repeatable, and `none` is the graph as it is"
    add("--shuffle SEED", text, type=seed, **repeatable)

    add = flag_group(parser, "racers")
    template = "a command with {graph}, and a pattern that captures the answer"
    add("--peer NAME COMMAND REGEX", f"a peer: {template}", **repeatable)
    add("--weighted-peer NAME COMMAND REGEX", f"a peer's weighted search: {template}", **repeatable)
    add("--peers FILE", "a TOML file of peers", type=Path)
    known = ",".join(BUILT_IN)
    add("--built-in NAMES", f"some of {known}, or none (default: those installed)", type=peer_names)
    add("--variant NAME=FLAGS", "race the solver with these flags; repeatable", **repeatable)
    add("--solver COMMAND", "another install", type=split_command, default=SOLVER)

    add = flag_group(parser, "the race")
    add("--time-limit SECONDS", "for each run (default: %(default)g)", type=float, default=60.0)
    add("--repeats N", "default: %(default)s", type=int, default=3)
    text = "stop a peer at this multiple of the fastest peer's time so far"
    add("--cutoff FACTOR", text, type=float)
    add("--same-input", "the solver reads the peers' DIMACS copy too")

    add = flag_group(parser, "output")
    add("--json", "print JSON instead of Markdown")
    add("--output FILE", "also keep the JSON here, after each graph", type=Path)
    add("--quiet", "no progress lines")
    return parser


def main(arguments: Sequence[str]) -> int:
    own, solver_flags = split_at_dashes(arguments)
    args = build_parser().parse_args(own)
    rules = Rules(args.time_limit, args.repeats, args.cutoff, args.same_input)
    racers = our_racers(args.solver, solver_flags, args.variant)
    racers += choose_peers(args.peers, args.peer, args.weighted_peer, args.built_in)
    report = Report(racers, rules)
    question = args.weights_mod, args.complement, args.weighted
    instances = find_instances(args.paths, args.answers, args.shuffle or [None], *question)
    if args.output:
        files.require_writable(args.output)
    try:
        for instance in instances:
            heat = race(instance, racers, rules, (lambda line: None) if args.quiet else say)
            report.heats.append(heat)
            if args.output:
                files.write_text(args.output, report.json() + "\n")
    finally:  # Ctrl-C or a bad file must not cost the graphs already raced
        if report.heats:
            print(report.json() if args.json else report.markdown())
    return 0 if report.passed else EXIT_FAILURE
