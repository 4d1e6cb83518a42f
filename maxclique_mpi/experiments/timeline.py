"""A timeline shows what each rank did, and when, in one run."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from maxclique_mpi.errors import InputError
from maxclique_mpi.experiments.figures import COLOURS, new_figure, save_figure

ACTIVITY_COLOURS = dict(zip(("search", "manage", "heuristic", "presolve"), COLOURS, strict=False))
IDLE_COLOUR = "#E8E8E8"
# With more lanes than this, they touch and only some are labelled.
MOST_LABELLED_LANES = 40


def draw_timeline(result: Mapping[str, Any], path: str | os.PathLike[str]) -> None:
    """Draw the `timeline` of a JSON result: a lane for each thread of each rank."""
    spans = result.get("timeline")
    if spans is None:
        raise InputError("the result has no timeline: solve with the timeline option")
    ranks = result["ranks"]
    threads = max([result.get("threads") or 1, *(span["thread"] + 1 for span in spans)])
    lanes = ranks * threads  # A rank that never worked still gets its empty lane.
    size = f"{ranks} {'simulated ' * bool(result.get('simulated'))}rank{'s' * (ranks > 1)}"
    size += f" of {threads} threads" * (threads > 1)
    title = f"Algorithm {result['algorithm']}, schedule {result['schedule']}, {size}"
    figure = new_figure(10, min(9, 2 + 0.18 * lanes), title)
    axes = figure.subplots()
    half = 0.42 if lanes <= MOST_LABELLED_LANES else 0.5
    boxes: dict[str, list[list[tuple[float, float]]]] = {}
    for span in spans:
        lane, start, end = span["rank"] * threads + span["thread"], span["start"], span["end"]
        low, high = lane - half, lane + half
        corners = [(start, low), (end, low), (end, high), (start, high)]
        boxes.setdefault(span["activity"], []).append(corners)
    legend = []
    for activity, outlines in sorted(boxes.items()):
        colour = ACTIVITY_COLOURS.get(activity, COLOURS[-1])
        # Antialiasing would draw a false idle seam between spans that touch.
        axes.add_collection(PolyCollection(outlines, fc=colour, linewidths=0, antialiased=False))
        legend.append(Patch(color=colour, label=activity))
    legend.append(Patch(color=IDLE_COLOUR, label="idle"))
    axes.set(
        facecolor=IDLE_COLOUR,
        xlim=(0, max([result["seconds"], *(span["end"] for span in spans)]) or 1),
        ylim=(lanes - 0.5, -0.5),
        xlabel="simulated seconds" if result.get("simulated") else "seconds",
        ylabel="rank" if threads == 1 else "rank.thread",
    )
    ticks = range(0, lanes, 1 if lanes <= MOST_LABELLED_LANES else lanes // 16)
    names = [f"{lane // threads}" + f".{lane % threads}" * (threads > 1) for lane in ticks]
    axes.set_yticks(ticks, names, fontsize="small")
    figure.legend(handles=legend, loc="outside lower center", ncols=len(legend), frameon=False)
    save_figure(figure, Path(path))
