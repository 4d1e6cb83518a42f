"""Every picture is made and saved here. matplotlib is an extra, so import this only to draw."""

from pathlib import Path

from matplotlib.figure import Figure

from maxclique_mpi.errors import InputError
from maxclique_mpi.experiments.files import writing

#: Okabe and Ito's colours stay apart for colour-blind readers.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
DOTS_AN_INCH = 130


def new_figure(width: float, height: float, title: str) -> Figure:
    """Make a figure without pyplot, which would want a display and keep global state."""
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
