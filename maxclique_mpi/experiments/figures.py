"""What every picture shares. matplotlib is an extra, so it is imported only to draw."""

from __future__ import annotations

import importlib.util
from pathlib import Path
from typing import TYPE_CHECKING

from maxclique_mpi.errors import InputError
from maxclique_mpi.experiments.files import writing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

NO_PLOTS = "plots need the plots extra: pip install matplotlib"
#: Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
DOTS_AN_INCH = 130


def have_plots() -> bool:
    return importlib.util.find_spec("matplotlib") is not None


def require_plots() -> None:
    if not have_plots():
        raise InputError(NO_PLOTS)


def new_figure(width: float, height: float, title: str) -> Figure:
    """A figure without pyplot, which would want a display and keep global state."""
    require_plots()
    from matplotlib.figure import Figure

    figure = Figure(figsize=(width, height), layout="constrained")
    figure.suptitle(title, fontsize=11, wrap=True, parse_math=False)
    return figure


def save_figure(figure: Figure, path: Path) -> None:
    """The ending chooses the format; without one it is PNG."""
    ending = path.suffix[1:].lower() or "png"
    if ending not in figure.canvas.get_supported_filetypes():
        raise InputError(f"{path}: cannot draw a .{ending} picture; use .png, .svg or .pdf")
    with writing(path):
        figure.savefig(path, format=ending, dpi=DOTS_AN_INCH)
