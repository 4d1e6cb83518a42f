"""A table's plot has a panel for each graph, with the paper's figures beside ours."""

import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from matplotlib import ticker
from matplotlib.axes import Axes

from maxclique_mpi.experiments.figures import COLOURS, new_figure, save_figure
from maxclique_mpi.experiments.tables.columns import COLUMNS, OURS, PAPERS, TODAYS, Row
from maxclique_mpi.experiments.tables.experiment import SERIAL, Plot
from maxclique_mpi.experiments.tables.table import Table

GUIDE: dict[str, Any] = {"color": "#888888", "linewidth": 1, "linestyle": ":", "zorder": 1}
PAPER: dict[str, Any] = {"linestyle": "--", "marker": "s", "markerfacecolor": "white", "alpha": 0.6}
TODAY: dict[str, Any] = {"linestyle": "-.", "marker": "^", "alpha": 0.6}
CROSS: dict[str, Any] = {"linestyle": "", "marker": "x", "color": "black", "markersize": 11}
#: These columns span orders of magnitude as processors are added.
LOGARITHMIC = ("seconds", "speedup")


def draw_plot(table: Table, plot: Plot, path: Path) -> None:
    names = table.graph_names
    across = len(names) if len(names) <= 3 else math.ceil(math.sqrt(len(names)))
    down = math.ceil(len(names) / across)
    width, height = (7.5, 4.0) if len(names) == 1 else (3.4, 2.6)
    figure = new_figure(max(7.5, width * across), height * down + 1.2, table.title)
    legend: dict[str, Any] = {}
    for number, name in enumerate(names):
        axes = figure.add_subplot(down, across, number + 1)
        rows = [row for row in table.rows if row.graph.name == name]
        draw = {"series": _bars, "limit": _scatter}.get(plot.x, _lines)
        draw(axes, rows, plot)
        axes.set_title(name, fontsize="medium", parse_math=False)
        axes.grid(alpha=0.25, axis="y" if plot.x == "series" else "both")
        axes.set_axisbelow(True)
        if number % across == 0:
            axes.set_ylabel(COLUMNS[plot.y].heading)
        handles, labels = axes.get_legend_handles_labels()
        legend |= dict(zip(labels, handles, strict=True))
    # The paper's curves come last, so that in two columns each of ours faces the paper's.
    legend = dict(sorted(legend.items(), key=lambda entry: entry[0].endswith("paper")))
    if table.experiment.quick:
        legend = {re.sub("paper$", "paper (full size)", k): v for k, v in legend.items()}
    if legend:
        columns = min(len(legend), 2 if len(legend) > 4 and across < 3 else 4)
        where: Any = "outside lower center"
        figure.legend(legend.values(), legend, loc=where, ncols=columns, frameon=False, fontsize=9)
    save_figure(figure, path)


def _points(rows: Sequence[Row], plot: Plot, whose: str = OURS) -> tuple[list[Any], list[float]]:
    """Return the x and y of the rows that have both."""
    xs, ys = [], []
    for row in rows:
        if plot.x == "limit":
            x = row.value("limit")
        else:
            x = row.processors if plot.x == "processors" else row.swept.get(plot.x)
        y = row.figure(plot.y, whose)
        if x is not None and y is not None and (y > 0 or plot.y not in LOGARITHMIC):
            xs.append(x)
            ys.append(y)
    return xs, ys


def _curves(rows: Sequence[Row], plot: Plot) -> dict[str, list[Row]]:
    """Group rows by curve. Whatever varies and is not on the x axis tells curves apart."""
    parallel = [row for row in rows if row.series != SERIAL]
    by_ranks = plot.x != "processors" and len({row.ranks for row in parallel}) > 1
    curves: dict[str, list[Row]] = {}
    for row in parallel:
        on_axis = (plot.x, "threads" if plot.x == "processors" else None)
        words = [row.series, *(f"{k} {v}" for k, v in row.swept.items() if k not in on_axis)]
        curves.setdefault(", ".join(words + [f"{row.ranks} ranks"] * by_ranks), []).append(row)
    return curves


def _plot_ours(axes: Axes, rows: Sequence[Row], plot: Plot, label: str, **style: Any) -> None:
    xs, ys = _points(rows, plot)
    if xs:
        label += ", simulated" * any(row.simulated for row in rows)
        axes.plot(xs, ys, marker="o", markersize=5, label=label, **style)
    xs, ys = _points([row for row in rows if row.oversubscribed], plot)
    if xs:
        axes.plot(xs, ys, label="oversubscribed", **CROSS)


def _lines(axes: Axes, rows: Sequence[Row], plot: Plot) -> None:
    for number, (label, curve) in enumerate(_curves(rows, plot).items()):
        colour = COLOURS[number % len(COLOURS)]
        _plot_ours(axes, curve, plot, label, color=colour)
        for whose, words, style in ((TODAYS, "simulated, today", TODAY), (PAPERS, "paper", PAPER)):
            xs, ys = _points(curve, plot, whose)
            if xs:
                axes.plot(xs, ys, color=colour, markersize=5, label=f"{label}, {words}", **style)
    axes.set_xlabel(plot.x.replace("_", " "))
    swept = list(dict.fromkeys(row.swept[plot.x] for row in rows if plot.x in row.swept))
    if swept and not isinstance(swept[0], str):
        axes.set_xticks(swept)
    if plot.y == "efficiency":
        axes.axhline(1, label="ideal", **GUIDE)
    if plot.x == "processors":
        counts = sorted({row.processors for row in rows if row.series != SERIAL})
        if plot.y == "speedup":
            axes.plot(counts, counts, label="ideal", **GUIDE)
        axes.set_xscale("log")
        axes.set_xticks(counts, list(map(str, counts)))
        axes.set_xticks([], minor=True)
    if plot.x == "processors" and plot.y in LOGARITHMIC and axes.lines:
        _plain_log_scale(axes)
    else:
        axes.set_ylim(0, axes.get_ylim()[1] * 1.05)


def _plain_log_scale(axes: Axes) -> None:
    """Make the y axis logarithmic, and label it 2, 5, 10 rather than with powers."""
    axes.set_yscale("log")
    low, high = axes.get_ylim()
    axes.yaxis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if high < 500 * low else (1,)))
    axes.yaxis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
    axes.yaxis.set_minor_locator(ticker.NullLocator())


def _bars(axes: Axes, rows: Sequence[Row], plot: Plot) -> None:
    curves = _curves(rows, plot)
    shown = [curve[0] for curve in curves.values()]
    ours = "simulated" if any(row.simulated for row in shown) else "measured"
    kinds = [(OURS, COLOURS[0], ours), (PAPERS, "#AAAAAA", "paper")]
    kinds += [(TODAYS, COLOURS[1], "simulated, today")] * any(row.today for row in shown)
    width = 0.8 / len(kinds)
    for number, (whose, colour, label) in enumerate(kinds):
        offset, values = (number + 0.5) * width - 0.4, [row.figure(plot.y, whose) for row in shown]
        heights = {at + offset: value for at, value in enumerate(values) if value is not None}
        if heights:
            bars = axes.bar(list(heights), list(heights.values()), 0.95 * width, color=colour)
            bars.set_label(label)
            axes.bar_label(bars, list(map(COLUMNS[plot.y].text, heights.values())), fontsize=8)
    names = [
        label.replace(", ", "\n") + "\noversubscribed" * row.oversubscribed
        for label, row in zip(curves, shown, strict=True)
    ]
    axes.set_xticks(range(len(names)), names, fontsize="small")
    axes.set_xlim(-0.8, len(names) - 0.2)
    axes.margins(y=0.12)


def _scatter(axes: Axes, rows: Sequence[Row], plot: Plot) -> None:
    """Draw a point for each sample, against its own speed-up limit."""
    for number, (label, curve) in enumerate(_curves(rows, plot).items()):
        samples = [sample for row in curve for sample in row.each_sample()]
        _plot_ours(axes, samples, plot, label, color=COLOURS[number % len(COLOURS)], linestyle="")
    if plot.y == "speedup":
        axes.axline((0, 0), slope=1, label="the limit", **GUIDE)
    axes.set(xlabel=COLUMNS["limit"].heading, xlim=(0, None), ylim=(0, None))
