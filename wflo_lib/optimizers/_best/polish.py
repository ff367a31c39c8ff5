"""The last centimetres of a climb: SLSQP, with the boundary and the spacing as true constraints.

A penalty leaves turbines a little outside, and repairing them leaves the layout a little off its
peak. SLSQP ends on the peak, but a step costs the cube of the number of turbines.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize
from scipy.spatial import KDTree

from wflo_lib._kernel.gradient import power_and_gradient
from wflo_lib._kernel.land import TOLERANCE_M, Land
from wflo_lib._kernel.moves import Tabled
from wflo_lib._util.checks import Array

_MOST_TURBINES, _MOST_EDGES, _MOST_CONSTRAINTS = 70, 2000, 400
_MOST_STEPS, _TOLERANCE = 200, 1e-10
# No coordinate changes by more rotor diameters than this, so only near things can be in the way.
_STRIDE = 0.5

# A function of the turbines' shifts, in metres: how much room each rule has left, and its slopes.
Room = Callable[[Array], tuple[Array, Array]]


class _OutOfBudget(Exception):
    pass


def polish(model: Tabled, layout: Array, loss_kw: float, budget: int) -> tuple[Array, int]:
    """Move a feasible layout that is near a peak onto it, or leave it if that would be slow.

    `loss_kw` is a turbine's typical wake loss. Return the best layout met, which is feasible to a
    micrometre, and the evaluations spent.
    """
    land, diameter = model.rules.land, 2 * model.wake.radius
    if len(layout) > _MOST_TURBINES or len(land.edges) > _MOST_EDGES:
        return layout, 0
    reach = math.sqrt(2) * _STRIDE * diameter
    boundary = _within_circle(land, layout) if land.radius else _within_edges(land, layout, reach)
    rules = boundary, _apart(layout, model.rules.spacing, reach)
    if sum(len(room(np.zeros(layout.shape))[0]) for room in rules) > _MOST_CONSTRAINTS:
        return layout, 0
    best, best_kw, spent = layout, -math.inf, 0

    def downhill(z: Array) -> tuple[float, Array]:
        nonlocal spent, best, best_kw
        if spent >= budget:
            raise _OutOfBudget
        spent += 1
        shift = diameter * z.reshape(-1, 2)
        power_kw, gradient = power_and_gradient(model, layout + shift)
        if power_kw > best_kw and all((room(shift)[0] > -TOLERANCE_M).all() for room in rules):
            best, best_kw = layout + shift, power_kw
        lost = (len(layout) * model.free_kw - power_kw) / loss_kw
        return lost, gradient.ravel() * (-diameter / loss_kw)

    def constraint(room: Room) -> dict[str, Any]:
        return {
            "type": "ineq",
            "fun": lambda z: room(diameter * z.reshape(-1, 2))[0] / diameter,
            "jac": lambda z: room(diameter * z.reshape(-1, 2))[1].reshape(-1, layout.size),
        }

    with suppress(_OutOfBudget):
        minimize(
            downhill,
            np.zeros(layout.size),
            method="SLSQP",
            jac=True,
            bounds=[(-_STRIDE, _STRIDE)] * layout.size,
            constraints=[constraint(room) for room in rules],
            options={"ftol": _TOLERANCE, "maxiter": _MOST_STEPS},
        )
    return best, spent


def _slopes(turbines: int, who: NDArray[np.intp], directions: Array) -> Array:
    """Return slopes with the axes rule, turbine, coordinate, for rules about one turbine each."""
    slopes = np.zeros((len(who), turbines, 2))
    slopes[np.arange(len(who)), who] = directions
    return slopes


def _within_circle(land: Land, layout: Array) -> Room:
    start, everyone = layout - (land.x, land.y), np.arange(len(layout))

    def room(shift: Array) -> tuple[Array, Array]:
        out = start + shift
        metres = (land.radius**2 - (out**2).sum(axis=1)) / (2 * land.radius)
        return metres, _slopes(len(layout), everyone, -out / land.radius)

    return room


def _within_edges(land: Land, layout: Array, reach: float) -> Room:
    """Keep each turbine on its own side of a line through the nearest point of each near edge.

    One distance to the whole boundary would have a kink at each corner, where turbines like to be.
    """
    along = land.edges[:, 2:] - land.edges[:, :2]
    offset = layout[:, None] - land.edges[:, :2]  # axes: turbine, edge, coordinate
    share = np.clip((offset * along).sum(axis=2) / (along**2).sum(axis=1), 0, 1)
    away = offset - share[:, :, None] * along
    who, edge = np.nonzero(np.linalg.norm(away, axis=2) < reach)
    away, left = away[who, edge], along[edge] @ [[0, 1], [-1, 0]]  # the land is on an edge's left
    metres = np.linalg.norm(away, axis=1)
    inwards = np.where(metres[:, None] > 1e-3, away, left)
    inwards /= np.linalg.norm(inwards, axis=1, keepdims=True)
    slopes = _slopes(len(layout), who, inwards)
    return lambda shift: (((away + shift[who]) * inwards).sum(axis=1), slopes)


def _apart(layout: Array, spacing: float, reach: float) -> Room:
    i, j = KDTree(layout).query_pairs(spacing + 2 * reach, output_type="ndarray").T

    def room(shift: Array) -> tuple[Array, Array]:
        gap = layout[i] - layout[j] + shift[i] - shift[j]
        metres = ((gap**2).sum(axis=1) - spacing**2) / (2 * spacing)
        return metres, (_slopes(len(layout), i, gap) - _slopes(len(layout), j, gap)) / spacing

    return room
