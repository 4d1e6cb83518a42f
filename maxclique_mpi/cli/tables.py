"""`maxclique tables` runs scaling experiments, and writes their tables and plots."""

import argparse
import os
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from maxclique_mpi.cli import EXIT_FAILURE, say
from maxclique_mpi.cli.arguments import add_flag, command_parser, flag_group, positive
from maxclique_mpi.cli.flags import parse_options
from maxclique_mpi.errors import InputError
from maxclique_mpi.experiments import NO_PLOTS, files, have_plots
from maxclique_mpi.experiments.commands import SOLVER, split_at_dashes, split_command
from maxclique_mpi.experiments.tables import definition, slurm
from maxclique_mpi.experiments.tables.experiment import (
    adjust,
    check_options,
)
from maxclique_mpi.experiments.tables.graph_sources import GraphSources
from maxclique_mpi.experiments.tables.plan import BOTH, MACHINES, PAPER, Plan
from maxclique_mpi.experiments.tables.records import LOCAL, MODES, SIMULATED, SLURM, Records
from maxclique_mpi.experiments.tables.runner import Runner, default_launcher
from maxclique_mpi.experiments.tables.table import Table


def counts(text: str) -> list[int]:
    return [positive(word) for word in text.split(",")]


def launcher(text: str) -> tuple[str, ...]:
    words = split_command(text)
    if not words:
        raise argparse.ArgumentTypeError("the launcher is empty")
    return words if "{ranks}" in text else (*words, "-n", "{ranks}")


def build_parser() -> argparse.ArgumentParser:
    about = "Run experiments, and write their tables and plots. Finished runs are kept."
    parser = command_parser("tables", about, usage="%(prog)s NAME... [options] [-- SOLVER FLAGS]")
    add = flag_group(parser, "experiments")
    add("names NAME", "an experiment, a paper, `all`, or a TOML file", nargs="*")
    add("--list", "list the experiments")
    add("--show", "print the experiment's file, to copy and change")
    add("--quick", "smaller graphs and fewer samples")
    add("--graph FILE", "run on this graph", type=Path, action="append", default=[])
    add("--only PATTERN", "only graphs of this name", action="append", default=[])
    add("--ranks N", "other rank counts", type=counts, nargs="+", default=[])
    add("--samples N", "random graphs for each row", type=positive, default=0)
    add("--seed N", "seed of the first random graph", type=int, default=0)
    add("--repeats N", "take the median of N runs", type=positive, default=1)
    text = "where the DIMACS graphs are (default: $MAXCLIQUE_CORPUS)"
    add("--corpus FOLDER", text, type=Path, default=os.environ.get("MAXCLIQUE_CORPUS") or None)

    add = flag_group(parser, "running")
    add("--run", "how to run (default: %(default)s)", choices=MODES, default=LOCAL)
    add("--machine", "to simulate: the paper's, today's, or both (default)", choices=MACHINES)
    add("--launcher COMMAND", "default: mpirun, or srun in a job", type=launcher)
    add("--cores N", "cores that the local launcher can reach", type=positive)
    text = "passed to sbatch, as in --sbatch='--time=30 --exclusive'"
    add("--sbatch OPTIONS", text, type=split_command, action="extend", default=[])
    add("--runs-per-job N", "runs in one SLURM job", type=positive, default=1)
    add("--solver COMMAND", "another install", type=split_command, default=SOLVER)
    add = partial(add_flag, parser.add_argument_group("records").add_mutually_exclusive_group())
    add("--redraw", "collect finished jobs and draw, but run nothing")
    add("--rerun", "run again what already has a record")

    add = flag_group(parser, "output")
    add("--output FOLDER", "default: tables", type=Path, default=Path("tables"))
    add("--no-plots", "write the tables only")
    add("--quiet", "no progress lines")
    return parser


def main(arguments: Sequence[str]) -> int:
    own, solver_flags = split_at_dashes(arguments)
    args = build_parser().parse_args(own)
    paths = definition.find_definitions(args.names or ["all"] * args.list)
    if not paths:
        raise InputError("name an experiment; tables --list shows them")
    if args.list or args.show:
        for path in paths:
            title = definition.read_experiment(path).title
            print(files.read_text(path).rstrip() if args.show else f"{path.stem:<16}{title}")
        return 0

    if args.machine and args.run != SIMULATED:
        raise InputError("--machine applies only with --run simulated")
    changes = (args.graph, args.only, [n for group in args.ranks for n in group], args.samples)
    overrides = parse_options(solver_flags)
    check_options(overrides, "solver flags")
    experiments = [definition.read_experiment(path, args.quick) for path in paths]
    experiments = [replace(adjust(each, *changes), overrides=overrides) for each in experiments]
    records = Records(args.output / "records.jsonl", say)
    sources = GraphSources(args.output / "graphs", records, args.corpus, args.seed)
    plans = [Plan(each, args.run, sources, args.repeats) for each in experiments]
    plans = [plan.for_machines(args.machine or BOTH) for plan in plans]
    for plan in plans:
        if args.machine == PAPER and not plan.experiment.machine:
            raise InputError(f"--machine paper: {plan.experiment.name} names no machine")
        if missing := plan.missing_graphs:
            say(f"{plan.experiment.name}: not in the corpus (see --corpus): {', '.join(missing)}")
    if not args.no_plots and not have_plots():
        say(f"{NO_PLOTS}; writing the tables only")

    problems = run_plans(plans, sources, args)
    if args.redraw:
        plans = [plan.as_recorded() for plan in plans]
    for table in map(Table, plans):
        write_table(table, args.output, not args.no_plots and have_plots())
        print(table.markdown())
        problems += table.problems()
    for problem in problems:
        say(f"error: {problem}")
    if left := len({run.key for plan in plans for run in plan.outstanding()}):
        say(f"{left} runs have no record yet; the same command picks up from here")
    return EXIT_FAILURE if problems else 0


def run_plans(plans: list[Plan], sources: GraphSources, args: argparse.Namespace) -> list[str]:
    """Bring the records up to date, and return what went wrong."""
    launch = args.launcher or (slurm.DEFAULT_LAUNCHER if args.run == SLURM else default_launcher())
    common = (sources, args.solver, launch, (lambda line: None) if args.quiet else say)
    runner = Runner(*common, args.cores)
    if args.run == SLURM:
        jobs = {"sbatch_options": args.sbatch, "runs_per_job": args.runs_per_job}
        runner = slurm.SlurmRunner(*common, folder=args.output / "jobs", **jobs)
        runner.collect()
    if not args.redraw:
        files.require_writable(sources.records.path)
        if args.rerun:
            # The keys are listed first, since forgetting a serial run hides its primed run.
            for key in [run.key for plan in plans for run in plan.runs()]:
                sources.records.forget(key)
        runner.complete(plans)
    return runner.problems


def write_table(table: Table, folder: Path, plots: bool) -> None:
    stem = f"{table.experiment.name}{'-quick' * table.experiment.quick}-{table.mode}"
    for ending, text in (("md", table.markdown()), ("csv", table.csv()), ("tex", table.latex())):
        files.write_text(folder / f"{stem}.{ending}", text)
    if plots and any(row.trials for row in table.rows):
        from maxclique_mpi.experiments.tables.plots import draw_plot

        for plot in table.experiment.plots:
            draw_plot(table, plot, folder / f"{stem}-{plot.y}-by-{plot.x}.png")
