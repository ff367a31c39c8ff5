"""Figures for "Hills and houses"."""

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from wflo_lib._util.checks import Array
from wflo_lib.plots import COLOURS, layout_map
from wflo_lib.problem import Problem


def sensitivity(scales_ms: Array, sensitivities: Array) -> Figure:
    """Draw the sensitivity of energy to speed, under that of a turbine with no rated power."""
    fig, ax = plt.subplots(figsize=(5.6, 3.1))
    ax.plot(scales_ms, sensitivities)
    ax.axhline(3, color=COLOURS["quoted"], linestyle="--", linewidth=1)
    ax.text(scales_ms[-1], 3.06, "if power went as $v^3$", ha="right")
    ax.set(xlabel="Weibull scale, $A$ (m/s)", ylabel="sensitivity, $S$", ylim=(0, 3.5))
    return fig


def bilinear_weights(t: float, u: float) -> Figure:
    """Draw a grid's cell, cut at a turbine into the four areas that weigh its corners."""
    fig, ax = plt.subplots(figsize=(3.9, 3.5))
    corners = {"SW": (0, 0), "SE": (1, 0), "NW": (0, 1), "NE": (1, 1)}
    for number, (name, (east, north)) in enumerate(corners.items()):
        width, height, colour = 1 - east - t, 1 - north - u, f"C{number}"
        ax.add_patch(Rectangle((t, u), width, height, facecolor=colour, alpha=0.35, ec="white"))
        weight = f"{name}\n{abs(width * height):.2f}"
        ax.text(t + width / 2, u + height / 2, weight, ha="center", va="center")
        ax.plot(east, north, "o", color=colour, markersize=11)
        ax.text(east, 1.2 * north - 0.1, f"$A_\\mathrm{{{name}}}$", ha="center", va="center")
    ax.plot(t, u, "o", color=COLOURS["ink"])
    ax.text(t, -0.03, f"$t$ = {t:g}", ha="center", va="top")
    ax.text(-0.03, u, f"$u$ = {u:g}", ha="right", va="center")
    ax.set(xlim=(-0.3, 1.12), ylim=(-0.16, 1.16), aspect="equal")
    ax.axis("off")
    return fig


def stacked_maps(problem: Problem, layouts: dict[str, Array], height_in: float) -> Figure:
    """Draw a map of each layout, one above another, with one scale and legend."""
    fig, axes = plt.subplots(len(layouts), figsize=(5.4, height_in), sharex=True)
    for ax, (name, layout) in zip(axes, layouts.items()):
        layout_map(problem, layout, ax, name, legend=ax is axes[-1])
        ax.label_outer()
    return fig


def sound_by_distance(distances_m: Array, curves: dict[str, Array]) -> Figure:
    """Draw one turbine's level against distance, by each of three models."""
    fig, ax = plt.subplots(figsize=(5.6, 3.4))
    for (name, levels), style in zip(curves.items(), [":", "--", "-"]):
        ax.semilogx(distances_m, levels, style, label=name)
    ticks = [125, 250, 500, 1000, 2000]
    ax.set_xticks(ticks, [f"{tick:,}" for tick in ticks])
    ax.minorticks_off()
    ax.set(xlabel="distance from the turbine's foot (m)", ylabel="level, dB(A)")
    ax.legend(loc="lower left")
    return fig


def price_of_quiet(lost: pd.DataFrame) -> Figure:
    """Draw the share of the energy lost, given a row for each seed and a column for each limit."""
    fig, ax = plt.subplots(figsize=(5.6, 3.3))
    ax.axhline(0, color=COLOURS["quoted"], linewidth=0.8)
    ax.plot(lost.columns, 100 * lost.mean(), color=COLOURS["noise"])
    ax.plot(lost.columns, 100 * lost.T, "o", color=COLOURS["ink"], markersize=4, alpha=0.5)
    ax.set(xlabel="noise limit, dB(A)", ylabel="energy lost (%)", xticks=lost.columns)
    ax.invert_xaxis()
    return fig
