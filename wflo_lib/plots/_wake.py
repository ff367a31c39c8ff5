"""The diagram of one Jensen wake, which is the paper's Figure 1a."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from .. import Problem, wakes
from ._style import COLOURS


def wake_diagram(problem: Problem, speed_ms: float, ax: Axes | None = None) -> Axes:
    """Draw one `jensen` wake from above and to scale, with arrows as long as the wind is fast.

    Parameters
    ----------
    problem : Problem
        Gives the turbine and the wake's growth.
    speed_ms : float
        The free wind speed.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import wflo_lib as wflo
    >>> wake_diagram(wflo.load_problem("mosetti-a"), 12).get_xlabel()
    's, downwind (m)'
    """
    if ax is None:
        ax = plt.subplots(figsize=(6.4, 3.3), layout="constrained")[1]
    d, growth = problem.turbine.diameter_m, problem.expansion
    ct = float(problem.turbine.ct(speed_ms))
    start = float(wakes.expanded_radius(d / 2, ct))
    s = np.array([0, 9 * d])
    edge = start + growth * s
    ax.fill_between(s, -edge, edge, color=COLOURS["wake"], alpha=0.4, linewidth=0)
    ax.plot([0, 0], [-d / 2, d / 2], color=COLOURS["ink"], linewidth=4, solid_capstyle="butt")

    across = d * np.linspace(-1.8, 1.8, 13)
    for station, words in (-1.9 * d, "$v_0$"), (1.2 * d, ""), (5 * d, r"$v = v_0 (1 - \delta)$"):
        length = 1.2 * d * (1 - wakes.deficit("jensen", station, across, d, ct, growth))
        tails = np.full_like(across, station)
        style: dict = {"angles": "xy", "scale_units": "xy", "scale": 1, "width": 0.004}
        ax.quiver(tails, across, length, 0 * length, color=COLOURS["wind"], **style)
        ax.text(station + 0.6 * d, 2.05 * d, words, ha="center")

    for station, words in (0.2 * d, "$R$"), (7.3 * d, r"$R + \alpha s$"):
        radius = start + growth * station
        span = {"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0, "color": COLOURS["ink"]}
        ax.annotate("", (station, radius), (station, 0), arrowprops=span)
        ax.text(station + 0.12 * d, radius / 2, words, va="center")
    ax.text(0, -start - 0.1 * d, "rotor", ha="center", va="top")
    ax.text(8 * d, -0.7 * d, "wake", ha="center", va="center")
    ax.set(xlim=(-2.1 * d, 9 * d), ylim=(-2.1 * d, 2.5 * d), aspect="equal")
    ax.set(xlabel="s, downwind (m)", ylabel="c, across (m)")
    return ax
