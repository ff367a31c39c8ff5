"""Drawings for "Why this is hard"."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from wflo_lib._util.checks import Array
from wflo_lib.plots import COLOURS, layout_map
from wflo_lib.problem import Problem


def landscape(problem: Problem, frozen: ArrayLike, ticks: Array, land: Array) -> Figure:
    """Map the power that a turbine adds to the frozen ones. `land` has axes (y, x), at `ticks`."""
    ax = layout_map(problem, frozen)
    fig = plt.gcf()
    half = (ticks[1] - ticks[0]) / 2
    low, high = ticks[0] - half, ticks[-1] + half
    image = ax.imshow(
        land,
        origin="lower",
        extent=(low, high, low, high),
        vmin=float(np.nanpercentile(land, 1)),
        interpolation="nearest",
        zorder=1,
    )
    bar = ax.inset_axes((1.03, 0, 0.04, 0.88))
    fig.colorbar(image, cax=bar, label="power added (kW)", extend="min")
    return fig


def false_summits(
    problem: Problem, frozen: ArrayLike, ticks: Array, land: Array, ends: ArrayLike
) -> Figure:
    """Mark on a landscape its highest point, and the (row, column) at which each climb ended."""
    fig = landscape(problem, frozen, ticks, land)
    ax = fig.axes[0]
    rows, columns = np.transpose(ends)
    ax.plot(ticks[columns], ticks[rows], "o", ms=3.5, mfc="white", mec="black", mew=0.7)
    row, column = np.unravel_index(np.nanargmax(land), land.shape)
    x, y = ticks[column], ticks[row]
    ax.plot(x, y, "*", ms=17, mfc=COLOURS["broken"], mec="white", clip_on=False, zorder=5)
    return fig
