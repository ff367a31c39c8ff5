"""A map of how near each turbine is to its limit on turbulence."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from .. import InputError, Problem, evaluate
from ._maps import layout_map
from ._style import COLOURS


def turbulence_map(
    problem: Problem,
    layout: ArrayLike,
    ax: Axes | None = None,
    title: str | None = None,
    *,
    limits: tuple[float, float] | None = None,
    colour_bar: bool = True,
) -> Axes:
    """Draw a layout, coloured by each turbine's turbulence ratio, with a cross on any above 1.

    `limits` are the two ends of the colour scale, to make panels comparable.

    Examples
    --------
    >>> import wflo_lib as wflo
    >>> problem = wflo.load_problem("horns-rev", turbine_class="IC", turbulence=0.1)
    >>> turbulence_map(problem, problem.layout, title="As built").get_title()
    'As built'
    """
    ratios = evaluate(problem, layout).turbulence_ratio
    if ratios is None:
        raise InputError("the problem has no turbine class, and so no turbulence ratio")
    points = np.asarray(layout, dtype=np.float64)
    # One colour scale to a map: the ratios'.
    uncoloured = replace(problem, wind_grid=None, seabed=None)
    ax = layout_map(uncoloured, points, ax, title, colour="none", cables=False, legend=colour_bar)
    low, high = limits or (min(np.floor(ratios.min() * 20) / 20, 0.95), max(ratios.max(), 1))
    area, ink = float(np.clip(2400 / len(points), 6, 48)), COLOURS["ink"]
    style: dict = {
        "cmap": "viridis_r",
        "vmin": low,
        "vmax": high,
        "edgecolors": ink,
        "linewidths": 0.5,
    }
    dots = ax.scatter(points[:, 0], points[:, 1], s=area, c=ratios, zorder=4, **style)
    x, y = points[ratios > 1].T
    ax.scatter(x, y, s=1.5 * area, marker="x", color=COLOURS["broken"], linewidths=1.3, zorder=5)
    if colour_bar:
        bar = ax.inset_axes((1.03, 0.0, 0.04, 0.88))
        ax.figure.colorbar(dots, cax=bar, label="turbulence over its limit")
    return ax
