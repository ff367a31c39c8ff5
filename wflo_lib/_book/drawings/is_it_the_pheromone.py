"""Figures for "Is it the pheromone?"."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from wflo_lib._util.checks import Array
from wflo_lib.plots import COLOURS


def dots(samples_kw: Mapping[str, Array], ours: int) -> Figure:
    """Draw a row of dots for each sample, with a bar at its mean. The first `ours` are ants."""
    fig, ax = plt.subplots(figsize=(6.5, 1.5 + 0.35 * len(samples_kw)))
    for y, sample in enumerate(samples_kw.values()):
        jitter = 0.44 * (np.arange(len(sample)) * 0.618 % 1 - 0.5)
        colour = COLOURS["ants" if y < ours else "rival"]
        ax.plot(sample, y + jitter, "o", color=colour, markersize=4.5, alpha=0.75)
        ax.plot([sample.mean()] * 2, [y - 0.35, y + 0.35], color="black")
    ax.set_yticks(range(len(samples_kw)), list(samples_kw), fontsize=11)
    ax.set(xlabel="final power (kW)", ylim=(len(samples_kw) - 0.5, -0.5))
    ax.xaxis.set_major_formatter("{x:,.0f}")
    ax.locator_params(axis="x", nbins=6)
    return fig


def shuffles(by_luck: Array, extreme: NDArray, observed: float, pairs: int) -> Figure:
    """Draw a histogram of the shuffled superiorities, with the extreme ones dark."""
    fig, ax = plt.subplots(figsize=(6.5, 2.6))
    # Each bin holds a whole number of the values that A can take.
    width = max(1, round(pairs * np.ptp(by_luck) / 40))
    ax.hist(
        [by_luck[~extreme], by_luck[extreme]],
        list((np.arange(0, pairs + 2 * width, width) - 0.5) / pairs),
        stacked=True,
        color=["#CCCCCC", COLOURS["wind"]],
    )
    ax.axvline(observed, color=COLOURS["broken"], label="what we observed")
    ax.set(xlabel="superiority $A$ after shuffling the labels", ylabel="shuffles")
    ax.legend()
    return fig


def race(
    spent: Array, curves_kw: Mapping[str, Array], seconds_each: Mapping[str, float] | None = None
) -> Figure:
    """Draw each optimiser's power against the evaluations spent.

    Notebooks that students already have give `seconds_each`, for a second panel against time.
    """
    colours = COLOURS["ants"], "#332288", "#882255", "#999933", COLOURS["rival"], COLOURS["quoted"]
    styles = "-", "--", "-", "-", "-.", ":"
    scales: dict[str, Mapping[str, float]] = {"evaluations": dict.fromkeys(curves_kw, 1)}
    if seconds_each:
        scales["time (s)"] = seconds_each
    size = 6.5, 1 + 2.8 * len(scales)
    fig, axes = plt.subplots(len(scales), figsize=size, sharey=True, squeeze=False)
    for ax, (label, scale) in zip(axes.flat, scales.items()):
        for (name, curve), colour, style in zip(curves_kw.items(), colours, styles):
            ax.semilogx(spent * scale[name], curve, style, color=colour, label=name)
        ax.set(xlabel=label, ylabel="mean best power (kW)")
        ax.yaxis.set_major_formatter("{x:,.0f}")
        ax.xaxis.set_major_formatter("{x:,g}")
    fig.legend(*fig.axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return fig
