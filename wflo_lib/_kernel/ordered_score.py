"""The exact power of a layout where a wake depends on the wind that its own turbine meets.

In each direction the turbines are taken from upwind to downwind. By its turn, a turbine has felt
every wake that reaches it, so its speed, power and thrust are known, and it casts its own.
"""

import math
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._util.checks import Array
from ..wakes._model import ABREAST_M, TURBULENT_SIGMAS, WakeModel
from .formulas import WakeParameters, for_model
from .land import Land
from .numba_internals.calls import check_interrupt, trailing_zeros
from .numba_internals.jit import jit, jit_inline
from .pairs import U
from .pairwise_score import Scorer, row_of
from .rules import is_feasible
from .tables import CurveTable, DirectionTable, SpeedTable

# `_sweep` is a template: `for_model` gives these names one model's meaning.
START: Any = None
DEFICIT: Any = None
ADDED_TURBULENCE: Any = None
REACH: Any = None
LINEAR = FIXED_SHAPE = ADDS_TURBULENCE = False

# A loop over whole vectors is quicker than one with a remainder, so these are padded.
_SPEED_LANES, _TURBINE_LANES = 4, 16


class _UpwindOrder(NamedTuple):
    """The turbines in upwind order, with the wakes that have reached each, at each speed."""

    order: NDArray[np.int64]
    downwind: Array
    across: Array
    lost: Array
    added_intensity: Array


class _WakeTargets(NamedTuple):
    """Whom some turbines wake. The i-th one's targets lie from `ends[i]` to `ends[i + 1]`."""

    ends: NDArray[np.uint64]
    target: NDArray[np.uint64]
    s: Array
    c: Array
    shape: Array


def scorer(
    model: WakeModel,
    wake: WakeParameters,
    directions: DirectionTable,
    winds: SpeedTable,
    curves: CurveTable,
    land: Land,
    spacing: float,
) -> Scorer:
    """Return the kernel for one problem. `wake` is that of the greatest thrust."""
    sweep = for_model(_sweep, model, jit, fused=True)
    padding = -len(winds.speeds) % _SPEED_LANES
    winds = SpeedTable(
        np.pad(winds.speeds, (0, padding)), np.pad(winds.probability, ((0, 0), (0, padding)))
    )
    blowing = np.flatnonzero(winds.probability.any(axis=1))

    def score(layout: Array) -> tuple[Array, bool]:
        (xs, ys), n, speeds = layout.T.copy(), len(layout), len(winds.speeds)
        places, room = np.full((2, n + _TURBINE_LANES), np.nan), n + min(n * n, 4096)
        upwind = _UpwindOrder(np.arange(n), *places, *np.zeros((2, n, speeds)))
        wakes = _WakeTargets(
            np.empty(n + 1, np.uint64), np.empty(room, np.uint64), *np.empty((3, room))
        )
        by_speed, power_kw = (*np.empty((5, speeds)), np.empty(speeds, np.uint64)), np.zeros(n)
        arrays = xs - xs[0], ys - ys[0], upwind, wakes, by_speed, power_kw
        sweep(wake, model.sigmas[0], directions, blowing, winds, curves, *arrays)
        return power_kw, _is_feasible(land, xs, ys, spacing)

    return score


@jit
def _is_feasible(land: Land, xs: Array, ys: Array, spacing: float) -> bool:
    return is_feasible(land, xs, ys, spacing)


@jit_inline
def _sort_upwind(xs: Array, ys: Array, east: float, north: float, upwind: _UpwindOrder) -> None:
    """Sort from upwind to downwind, by insertion: the last direction's order is nearly right."""
    order, downwind = upwind.order, upwind.downwind
    for i in range(len(xs)):
        turbine, at = order[i], U(i)
        s = xs[turbine] * east + ys[turbine] * north
        while at > 0 and downwind[at - U(1)] > s:
            order[at], downwind[at] = order[at - U(1)], downwind[at - U(1)]
            at -= U(1)
        order[at], downwind[at] = turbine, s
    for i in range(len(xs)):
        upwind.across[i] = ys[order[i]] * east - xs[order[i]] * north


@jit_inline
def _list_targets(
    upwind: _UpwindOrder, wakes: _WakeTargets, i: int, last: int, reach: float, spread: float
) -> int:
    """List the wakes of the turbines from i up to `last`, or until full. Return the next one."""
    downwind, across, n = upwind.downwind, upwind.across, len(upwind.order)
    count = wakes.ends[i] = U(0)
    while i < last and count + U(n) <= U(len(wakes.s)):
        here, beside = downwind[U(i)], across[U(i)]
        for first in range(i + 1, n, 64):
            hits = U(0)  # a bit for each turbine, so that the tests vectorise
            for bit in range(U(min(64, (n - first + _TURBINE_LANES - 1) & -_TURBINE_LANES))):
                s, c = downwind[U(first) + bit] - here, across[U(first) + bit] - beside
                hits |= U((abs(c) <= reach + spread * s) & (s > ABREAST_M)) << bit
            while hits:
                j = wakes.target[count] = U(first) + trailing_zeros(hits)
                wakes.s[count], wakes.c[count] = downwind[j] - here, across[j] - beside
                hits &= hits - U(1)
                count += U(1)
        i += 1
        wakes.ends[U(i)] = count
    return i


@partial(jit_inline, fastmath={"contract"})
def _look_up(
    curves: CurveTable, probability: Array, speeds: Array, found: NDArray[np.uint64]
) -> float:
    """Return the mean power at these speeds, and put each one's thrust in its place."""
    rows, mean_kw = curves.rows, 0.0
    for k in range(U(len(speeds))):  # two short loops let the processor overlap more speeds
        found[k] = row_of(curves, speeds[k])
    for k in range(U(len(speeds))):
        at = found[k]
        u = speeds[k] - rows[at]
        c0, c1, c2, c3 = rows[at + U(1)], rows[at + U(2)], rows[at + U(3)], rows[at + U(4)]
        mean_kw += probability[k] * (c0 + u * (c1 + u * (c2 + u * c3)))
        speeds[k] = rows[at + U(5)] + u * rows[at + U(6)]
    return mean_kw


def _sweep(
    wake: WakeParameters,
    sigmas: float,
    directions: DirectionTable,
    blowing: NDArray[np.int64],
    winds: SpeedTable,
    curves: CurveTable,
    xs: Array,
    ys: Array,
    upwind: _UpwindOrder,
    wakes: _WakeTargets,
    by_speed: tuple,
    power_kw: Array,
) -> None:
    """Add each turbine's mean power to `power_kw`."""
    left, ct, depth, width, growth, found = by_speed
    n, speeds, lost, added_intensity = len(xs), U(len(left)), upwind.lost, upwind.added_intensity
    for d in blowing:
        _sort_upwind(xs, ys, directions.east[U(d)], directions.north[U(d)], upwind)
        listed, probability = 0, winds.probability[d]
        for i in range(U(n)):
            # What the wakes have left of the wind, and what the turbine makes of it.
            for k in range(speeds):
                left[k] = max(1 - (lost[i, k] if LINEAR else math.sqrt(lost[i, k])), 0.0)
                lost[i, k] = 0.0
                ct[k] = winds.speeds[k] * left[k]
            power_kw[U(upwind.order[i])] += _look_up(curves, probability, ct, found)

            # How its own wake starts, and whom that reaches.
            for k in range(speeds):
                turbulence = wake.turbulence
                if ADDS_TURBULENCE:
                    turbulence, added_intensity[i, k] = (
                        math.sqrt(turbulence**2 + added_intensity[i, k] ** 2),
                        0.0,
                    )
                depth[k], width[k], growth[k] = START(max(ct[k], 0.0), turbulence, wake)
            reach, spread, core, core_spread = wake.reach, wake.spread, 0.0, 0.0
            if ADDS_TURBULENCE:  # its wake may then be wider than any in the ambient turbulence
                for k in range(speeds):
                    spread = max(spread, REACH(width[k], growth[k], wake, sigmas)[1])
                    edge, slope = REACH(width[k], growth[k], wake, TURBULENT_SIGMAS)
                    core, core_spread = max(core, edge), max(core_spread, slope)
            if np.int64(i) == listed:
                check_interrupt()
                listed = _list_targets(
                    upwind, wakes, listed, listed + 1 if ADDS_TURBULENCE else n, reach, spread
                )
                if FIXED_SHAPE:
                    for e in range(wakes.ends[listed]):
                        wakes.shape[e] = DEFICIT(
                            wakes.s[e], wakes.c[e], 1.0, wake.width, wake.growth, wake
                        )

            for e in range(wakes.ends[i], wakes.ends[i + U(1)]):
                j, s, c, shape = wakes.target[e], wakes.s[e], wakes.c[e], wakes.shape[e]
                for k in range(speeds):
                    if FIXED_SHAPE:
                        deficit = depth[k] * shape
                    else:
                        deficit = DEFICIT(s, c, depth[k], width[k], growth[k], wake)
                    lost[j, k] += deficit * left[k] if LINEAR else deficit**2
                if ADDS_TURBULENCE and abs(c) < core + core_spread * s:
                    for k in range(speeds):
                        added = ADDED_TURBULENCE(s, c, depth[k], width[k], growth[k], wake)
                        added_intensity[j, k] = max(added_intensity[j, k], added)
