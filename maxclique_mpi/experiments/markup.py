"""Rows of text are set as a Markdown or LaTeX table."""

import math
from collections.abc import Sequence

LATEX_ESCAPES = str.maketrans(
    {
        **{character: "\\" + character for character in "&%$#_{}"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        # After a row's \\, a bracket or a star would be read as its argument.
        "[": "{[}",
        "]": "{]}",
        "*": "{*}",
    }
)


def significant(value: float, digits: int = 3) -> str:
    """Write at least `digits` significant digits, and never an exponent."""
    magnitude = math.floor(math.log10(value)) if value > 0 else 0
    return f"{value:,.{max(0, digits - 1 - magnitude)}f}"


def markdown_table(header: Sequence[str], rows: Sequence[Sequence[str]], labels: int) -> str:
    """Set the first `labels` columns left and the figures right, padded to read as plain text."""
    cells = [[cell.replace("|", r"\|") for cell in row] for row in (header, *rows)]
    widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
    rule = ["-" * (width - 1) + ("-" if at < labels else ":") for at, width in enumerate(widths)]
    cells.insert(1, rule)
    padded = [
        [(str.ljust if at < labels else str.rjust)(cell, widths[at]) for at, cell in enumerate(row)]
        for row in cells
    ]
    return "\n".join(f"| {' | '.join(row)} |" for row in padded)


def latex_table(header: Sequence[str], rows: Sequence[Sequence[str]], labels: int) -> str:
    """Return a `tabular` that needs no package."""
    lines = [" & ".join(map(latex_escape, row)) + r" \\" for row in (header, *rows)]
    opening = r"\begin{tabular}{" + "l" * labels + "r" * (len(header) - labels) + "}"
    rule = r"\hline"
    return "\n".join([opening, rule, lines[0], rule, *lines[1:], rule, r"\end{tabular}"])


def latex_escape(text: str) -> str:
    return text.translate(LATEX_ESCAPES)
