"""The racers are variants of this solver, and peers that are given as command templates."""

import importlib.util
import re
import shutil
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from maxclique_mpi.errors import InputError
from maxclique_mpi.experiments.benchmark.instances import parse_answer
from maxclique_mpi.experiments.commands import split_command
from maxclique_mpi.experiments.files import check_table, read_toml

BUILT_IN = ("cliquer", "igraph", "networkx")
LIBRARY_PEER = (sys.executable, "-P", str(Path(__file__).with_name("library_peer.py")))
PEER_KEYS = ("command", "answer", "weighted_command", "weighted_answer", "prepare")


@dataclass(frozen=True)
class Template:
    """A template is a command with `{graph}`, and a pattern whose first group is the answer."""

    words: tuple[str, ...]
    answer: str
    #: The racer's input has the weights times this, to make them whole.
    weight_scale: int = 1

    def read_answer(self, output: str) -> int | float | None:
        """Take the last match, since many solvers print each incumbent on their way."""
        matches = list(re.finditer(self.answer, output, re.MULTILINE))
        try:
            answer = parse_answer(matches[-1][1])
        except (IndexError, TypeError, ValueError):
            return None
        return answer if self.weight_scale == 1 else answer / self.weight_scale


@dataclass(frozen=True)
class Racer:
    """Without a template for a kind of search, a racer sits out those graphs."""

    name: str
    unweighted: Template | None
    weighted: Template | None = None
    #: This command converts each graph to the peer's own format, and is not timed.
    prepare: tuple[str, ...] = ()
    is_peer: bool = True

    def template(self, weighted: bool) -> Template | None:
        return self.weighted if weighted else self.unweighted


def our_racers(solver: Sequence[str], flags: Sequence[str], variants: Sequence[str]) -> list[Racer]:
    """Make a racer for each `NAME=FLAGS`, or the plain solver when there is none."""
    racers = []
    for variant in variants or ["maxclique="]:
        name, equals, own_flags = variant.partition("=")
        if not name or not equals:
            raise InputError(f"a variant is written NAME=FLAGS, not {variant!r}")
        words = (*solver, "{graph}", "--json", "--quiet", "--threads", "1")
        words += (*flags, *split_command(own_flags))
        # Only a proof counts as an answer.
        proven = r'\A(?=[\s\S]*"status":\s*"optimal")[\s\S]*?'
        unweighted = Template(words, proven + r'"size":\s*(\d+)')
        weighted = Template((*words, "--weighted"), proven + r'"weight":\s*([-+.\de]+)')
        racers.append(Racer(name, unweighted, weighted, is_peer=False))
    return racers


def is_installed(name: str) -> bool:
    return bool(shutil.which(name) if name == "cliquer" else importlib.util.find_spec(name))


def built_in_peer(name: str) -> Racer:
    if name not in BUILT_IN:
        raise InputError(f"no built-in peer is called {name!r}; they are {', '.join(BUILT_IN)}")
    if not is_installed(name):
        raise InputError(f"the peer {name} is not installed")
    if name == "cliquer":
        return Racer(
            name,
            Template(("cliquer", "-q", "-q", "-u", "{graph}"), r"size=(\d+)"),
            Template(("cliquer", "-q", "-q", "{graph}"), r"weight=(\d+)"),
        )
    plain = Template((*LIBRARY_PEER, name, "{graph}"), r"answer (\d+)")
    # python-igraph has no weighted clique search.
    weighted = Template((*plain.words, "weighted"), plain.answer) if name == "networkx" else None
    return Racer(name, plain, weighted)


def _template(name: str, command: str, answer: str) -> Template:
    words = split_command(command)
    if "{graph}" not in command and "{folder}" not in command:
        raise InputError(f"peer {name}: the command needs {{graph}} where the file goes")
    if not shutil.which(words[0]):
        raise InputError(f"peer {name}: {words[0]} is not a program that can be run")
    try:
        groups = re.compile(answer).groups
    except re.error as error:
        raise InputError(f"peer {name}: bad answer pattern: {error}") from None
    if groups == 0:
        raise InputError(f"peer {name}: the answer pattern needs a group, as in 'size=(\\d+)'")
    return Template(words, answer)


def _user_peer(name: str, table: dict[str, str]) -> Racer:
    check_table(table, f"peer {name}", dict.fromkeys(PEER_KEYS, str))
    unweighted, weighted = (
        _template(name, table[key], table.get(answer_key, table.get("answer", "")))
        if key in table
        else None
        for key, answer_key in (("command", "answer"), ("weighted_command", "weighted_answer"))
    )
    if not unweighted and not weighted:
        raise InputError(f"peer {name}: command is missing")
    return Racer(name, unweighted, weighted, split_command(table.get("prepare", "")))


def choose_peers(
    file: Path | None,
    unweighted: Sequence[Sequence[str]],
    weighted: Sequence[Sequence[str]],
    built_in: Sequence[str] | None,
) -> list[Racer]:
    """Return the user's peers, then the built-in ones: by default, all that are installed."""
    tables = read_toml(file) if file else {}
    for prefix, triples in (("", unweighted), ("weighted_", weighted)):
        for name, command, answer in triples:
            given = {f"{prefix}command": command, f"{prefix}answer": answer}
            tables[name] = {**tables.get(name, {}), **given}
    if built_in is None:
        built_in = [name for name in BUILT_IN if name not in tables and is_installed(name)]
    return [*(_user_peer(*entry) for entry in tables.items()), *map(built_in_peer, built_in)]
