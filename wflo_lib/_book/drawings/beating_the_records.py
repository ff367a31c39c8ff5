"""Figures for "Beating the records"."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from numpy.typing import NDArray

from wflo_lib._util.checks import Array
from wflo_lib.plots import COLOURS, layout_map
from wflo_lib.problem import Problem


def lattice(
    radius_m: float, points: NDArray, b1: complex, b2: complex, kept: NDArray, placed: NDArray
) -> Figure:
    """Draw a lattice, the points kept, and where they were placed. A position is x + iy."""
    ink, green = COLOURS["ink"], COLOURS["best"]
    fig, ax = plt.subplots(figsize=(5.2, 5.4))
    ax.add_patch(Circle((0, 0), radius_m, fc=COLOURS["land"], ec=ink))
    for step in b1, b2:
        rows = np.array([points, points + step])
        ax.plot(rows.real, rows.imag, color="#CCCCCC", linewidth=0.7, zorder=1)
    cell = kept[0] + np.array([0, b1, b1 + b2, b2])
    ax.fill(cell.real, cell.imag, color=COLOURS["wake"], alpha=0.5, label="one cell")
    ax.plot(points.real, points.imag, "o", mfc="white", color=COLOURS["quoted"], label="points")
    ax.plot(placed.real, placed.imag, "o", color=green, markersize=8, label="turbines")
    ax.plot([kept.real, placed.real], [kept.imag, placed.imag], color=green)
    look = {"width": 14, "head_width": 85, "color": ink, "zorder": 4, "length_includes_head": True}
    for label, step, other in (r"$\mathbf{b}_1$", b1, b2), (r"$\mathbf{b}_2$", b2, b1):
        ax.arrow(cell[0].real, cell[0].imag, step.real, step.imag, **look)
        beside = cell[0] + step / 2 - 170 * other / abs(other)
        ax.text(beside.real, beside.imag, label, ha="center", va="center", fontsize=13)
    ax.set(xlim=(-1900, 1900), ylim=(-1900, 1900), xlabel="x, east (m)", ylabel="y, north (m)")
    ax.set_aspect("equal")
    fig.legend(loc="outside upper center", ncols=3)
    return fig


def parts(runs_mwh: Mapping[str, Array], published_mwh: float) -> Figure:
    """Draw each search's runs as a row of dots, beside the best published result."""
    fig, ax = plt.subplots(figsize=(6.4, 4))
    for place, (name, mwh) in enumerate(runs_mwh.items()):
        colour = COLOURS["best" if "library" in name else "wind"]
        ax.plot(mwh / 1000, [place] * len(mwh), "o", color=colour, alpha=0.55)
        ax.plot(mwh.mean() / 1000, place, "|", color=COLOURS["ink"], markersize=16)
    line = published_mwh / 1000
    ax.axvline(line, linestyle="--", linewidth=1.2, color=COLOURS["quoted"])
    ax.text(line, -0.75, "best published (quoted)", ha="center", va="bottom", fontsize=10)
    ax.set_yticks(range(len(runs_mwh)), list(runs_mwh))
    ax.set(xlabel="AEP (thousand MWh)", ylim=(len(runs_mwh) - 0.5, -0.7))
    ax.grid(axis="y")
    return fig


def both_scores(mwh: pd.DataFrame, record_mwh: float) -> Figure:
    """Join each row's coarse score to its fine one. The last two rows stand apart."""
    fig, ax = plt.subplots(figsize=(6.4, 4.6))
    places = np.arange(len(mwh)) + 0.6 * (np.arange(len(mwh)) >= len(mwh) - 2)
    coarse, fine = mwh.T.to_numpy() / 1000
    ax.hlines(places, coarse, fine, color="#BBBBBB", linewidth=1.5)
    blue = COLOURS["wind"]
    for column, face in zip(mwh, ["white", blue]):
        label = f"scored at {column}"
        ax.plot(mwh[column] / 1000, places, "o", label=label, color=blue, mfc=face, markersize=7)
    ax.axvline(record_mwh / 1000, linestyle=":", linewidth=1.2, color=COLOURS["best"])
    ax.set_yticks(places, mwh.index)
    ax.set(xlabel="mean AEP (thousand MWh)")
    ax.invert_yaxis()
    fig.legend(loc="outside upper right", ncols=2)
    return fig


def by_direction(
    problem: Problem, pair: Mapping[str, Array], bearings: Array, efficiency: Array
) -> Figure:
    """Map two layouts above their efficiencies, whose axes are (bearing, layout)."""
    fig, axes = plt.subplot_mosaic("ab;cc", figsize=(7, 6.6), height_ratios=[3, 2])
    green, below = COLOURS["best"], axes["c"]
    for (label, layout), ax, share, colour in zip(
        pair.items(), axes.values(), 100 * efficiency.T, [green, COLOURS["wind"]]
    ):
        layout_map(problem, layout, ax, label, colour=colour)
        below.plot(bearings, share, color=colour, linewidth=1.3, label=label)
    seen = np.isin(bearings, problem.wind.directions_deg)
    label = f"the {seen.sum()} directions"
    below.plot(bearings[seen], 100 * efficiency[seen, 0], "o", color=green, label=label)
    below.set(xlabel="wind from (°)", ylabel="efficiency (%)", xticks=range(0, 361, 45))
    fig.legend(*below.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return fig
