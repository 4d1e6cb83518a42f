"""Command lines of other processes: the solver's own, and templates that users supply."""

import re
import shlex
import sys
from collections.abc import Sequence

from maxclique_mpi.errors import InputError

SOLVER = (sys.executable, "-m", "maxclique_mpi")


def split_command(text: str) -> tuple[str, ...]:
    """Split into words as a shell would. No shell runs them, so paths need no quoting later."""
    try:
        return tuple(shlex.split(text))
    except ValueError as error:
        raise InputError(f"cannot split {text!r} into words: {error}") from None


def fill(template: Sequence[str], **values: object) -> list[str]:
    """Replace each `{name}` that has a value; other braces belong to the command."""
    return [
        re.sub(r"\{(\w+)\}", lambda match: str(values.get(match[1], match[0])), word)
        for word in template
    ]


def split_at_dashes(arguments: Sequence[str]) -> tuple[list[str], list[str]]:
    """A command's own arguments, and those after `--`, which are the solver's."""
    words = list(arguments)
    cut = words.index("--") if "--" in words else len(words)
    return words[:cut], words[cut + 1 :]


def last_line(text: str) -> str:
    """The line of a failed command's output that most often names the cause."""
    lines = text.strip().splitlines()
    ours = [line for line in lines if line.startswith("maxclique: ")]  # launchers add a banner
    return (ours or lines or ["no message"])[-1].strip()
