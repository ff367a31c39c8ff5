"""How a search improves as it spends evaluations."""

from collections.abc import Iterable

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from .. import History, InputError
from ._style import COLOURS, literal, thousands

_MOST_POINTS = 600


def convergence(
    histories: History | Iterable[History],
    ax: Axes | None = None,
    label: str | None = None,
    *,
    colour: str | None = None,
    linestyle: str = "-",
) -> Axes:
    """Plot the best power so far, or another goal's best value, against evaluations.

    The axis of evaluations is logarithmic.
    The line is the mean of the runs, and the band spans the worst run to the best. A run that
    stopped early keeps its last value. Call it again with the same axes to add another method.

    Parameters
    ----------
    histories : History or iterable of History
        One for each run.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure.
    label : str, optional
        The legend's entry, shown as typed.
    colour : str, optional
        A key of ``COLOURS`` or any matplotlib colour. By default, the next of the axes' cycle.
    linestyle : str
        A matplotlib line style, to tell apart two curves of one colour.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import wflo_lib as wflo
    >>> result = wflo.optimize(wflo.load_problem("mosetti-a"), ants=10, iterations=5)
    >>> convergence(result.history, label="our ants", colour="ants").get_xscale()
    'log'
    """
    runs = list(histories) if isinstance(histories, Iterable) else [histories]
    if not runs:
        raise InputError("there are no histories to plot")
    by_goal = runs[0].value is not None
    if any((run.value is not None) != by_goal for run in runs):
        raise InputError("some of these searches were for energy, and some for another goal")
    # A logarithmic axis has no place for zero: a start that cost nothing is drawn at one.
    spent = [np.maximum(run.evaluations, 1) for run in runs]
    grid = np.unique(np.concatenate(spent))
    grid = grid[grid >= max(counts[0] for counts in spent)]
    # A lone starting point, long before the next record, would take up half of the axis.
    if len(grid) > 2 and grid[1] > 10 * grid[0]:
        grid = grid[1:]
    if len(grid) > _MOST_POINTS:
        grid = np.geomspace(grid[0], grid[-1], _MOST_POINTS)
    courses = [run.power_kw if run.value is None else run.value for run in runs]
    so_far = np.array(
        [c[np.searchsorted(n, grid, side="right") - 1] for c, n in zip(courses, spent)]
    )

    if ax is None:
        ax = plt.subplots(layout="constrained")[1]
    (line,) = ax.plot(
        grid,
        so_far.mean(axis=0),
        color=None if colour is None else COLOURS.get(colour, colour),
        linestyle=linestyle,
        marker="o" if len(grid) == 1 else "",
        label=None if label is None else literal(label),
    )
    if len(runs) > 1:
        worst, best = so_far.min(axis=0), so_far.max(axis=0)
        ax.fill_between(grid, worst, best, color=line.get_color(), alpha=0.18, linewidth=0)
    ax.set(xscale="log", xlabel="evaluations")
    ax.set_ylabel("the goal's best value so far" if by_goal else "best power so far (kW)")
    if not by_goal:  # a goal's values may be of any size
        ax.yaxis.set_major_formatter(thousands())
    ax.grid(True, color="#E4E4E4")
    if label is not None:
        ax.legend(loc="lower right")
    return ax
