"""The boundary and the spacing as smooth inequality constraints, near one layout."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from wflo_lib._kernel.land import Land
from wflo_lib._kernel.rules import Rules
from wflo_lib._util.checks import Array

# A function of the turbines' shifts. It returns the metres by which each constraint is met (less
# than zero if it is broken), and the slopes of those.
Slack = Callable[[Array], tuple[Array, Array]]


def nearby_constraints(rules: Rules, layout: Array, reach: float) -> tuple[Slack, Slack]:
    """Return the constraints that can matter if no turbine moves further than `reach`."""
    land = rules.land
    boundary = _within_circle(land, layout) if land.radius else _within_edges(land, layout, reach)
    return boundary, _apart(layout, rules.spacing, reach)


def _slopes(turbines: int, turbine: NDArray[np.intp], directions: Array) -> Array:
    """Return slopes with the axes rule, turbine, coordinate, for rules about one turbine each."""
    slopes = np.zeros((len(turbine), turbines, 2))
    slopes[np.arange(len(turbine)), turbine] = directions
    return slopes


def _within_circle(land: Land, layout: Array) -> Slack:
    start, everyone = layout - (land.x, land.y), np.arange(len(layout))

    def slack(shift: Array) -> tuple[Array, Array]:
        out = start + shift
        metres = (land.radius**2 - (out**2).sum(axis=1)) / (2 * land.radius)
        return metres, _slopes(len(layout), everyone, -out / land.radius)

    return slack


def _within_edges(land: Land, layout: Array, reach: float) -> Slack:
    """Keep each turbine on its own side of a line through the nearest point of each near edge.

    One distance to the whole boundary would have a kink at each corner, where turbines like to be.
    """
    along = land.edges[:, 2:] - land.edges[:, :2]
    offset = layout[:, None] - land.edges[:, :2]  # axes: turbine, edge, coordinate
    share = np.clip((offset * along).sum(axis=2) / (along**2).sum(axis=1), 0, 1)
    away = offset - share[:, :, None] * along
    turbine, edge = np.nonzero(np.linalg.norm(away, axis=2) < reach)
    # The land is on an edge's left.
    away, left = (
        away[turbine, edge],
        along[edge] @ [[0, 1], [-1, 0]],
    )
    metres = np.linalg.norm(away, axis=1)
    inwards = np.where(metres[:, None] > 1e-3, away, left)
    inwards /= np.linalg.norm(inwards, axis=1, keepdims=True)
    slopes = _slopes(len(layout), turbine, inwards)
    return lambda shift: (((away + shift[turbine]) * inwards).sum(axis=1), slopes)


def _apart(layout: Array, spacing: float, reach: float) -> Slack:
    i, j = KDTree(layout).query_pairs(spacing + 2 * reach, output_type="ndarray").T

    def slack(shift: Array) -> tuple[Array, Array]:
        gap = layout[i] - layout[j] + shift[i] - shift[j]
        metres = ((gap**2).sum(axis=1) - spacing**2) / (2 * spacing)
        return metres, (_slopes(len(layout), i, gap) - _slopes(len(layout), j, gap)) / spacing

    return slack
