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
from ..wakes._model import ABREAST_M, STIRRED_SIGMAS, WakeModel
from .arithmetic import trailing_zeros
from .formulas import Wake, for_model
from .land import Land
from .numba_internals.calls import hear_interrupt
from .numba_internals.jit import entry, inner
from .pairs import U
from .pairwise_score import Scorer, row_of
from .rules import is_feasible
from .tables import Curves, Fan, Winds

# `_sweep` is a template: `for_model` gives these names one model's meaning.
START: Any = None
DEFICIT: Any = None
STIRRING: Any = None
REACH: Any = None
LINEAR = RIGID = STIRS = False

# A loop over whole vectors is quicker than one with a remainder, so these are padded.
_SPEED_LANES, _TURBINE_LANES = 4, 16


class _Queue(NamedTuple):
    """The turbines in upwind order, with the wakes that have reached each, at each speed."""

    order: NDArray[np.int64]
    downwind: Array
    across: Array
    lost: Array
    stirred: Array


class _Links(NamedTuple):
    """The wakes of some turbines in the queue: the i-th one's run from `ends[i]` to the next."""

    ends: NDArray[np.uint64]
    target: NDArray[np.uint64]
    s: Array
    c: Array
    shape: Array


def scorer(
    model: WakeModel, wake: Wake, fan: Fan, winds: Winds, curves: Curves, land: Land, spacing: float
) -> Scorer:
    """Return the kernel for one problem. `wake` is that of the greatest thrust."""
    sweep = for_model(_sweep, model, entry, fused=True)
    padding = -len(winds.speeds) % _SPEED_LANES
    winds = Winds(
        np.pad(winds.speeds, (0, padding)), np.pad(winds.probability, ((0, 0), (0, padding)))
    )
    blowing = np.flatnonzero(winds.probability.any(axis=1))

    def score(layout: Array) -> tuple[Array, bool]:
        (xs, ys), n, speeds = layout.T.copy(), len(layout), len(winds.speeds)
        places, room = np.full((2, n + _TURBINE_LANES), np.nan), n + min(n * n, 4096)
        queue = _Queue(np.arange(n), *places, *np.zeros((2, n, speeds)))
        links = _Links(np.empty(n + 1, np.uint64), np.empty(room, np.uint64), *np.empty((3, room)))
        by_speed, power_kw = (*np.empty((5, speeds)), np.empty(speeds, np.uint64)), np.zeros(n)
        arrays = xs - xs[0], ys - ys[0], queue, links, by_speed, power_kw
        sweep(wake, model.sigmas[0], fan, blowing, winds, curves, *arrays)
        return power_kw, _is_feasible(land, xs, ys, spacing)

    return score


@entry
def _is_feasible(land: Land, xs: Array, ys: Array, spacing: float) -> bool:
    return is_feasible(land, xs, ys, spacing)


@inner
def _line_up(xs: Array, ys: Array, east: float, north: float, queue: _Queue) -> None:
    """Sort from upwind to downwind, by insertion: the last direction's order is nearly right."""
    order, downwind = queue.order, queue.downwind
    for i in range(len(xs)):
        turbine, at = order[i], U(i)
        s = xs[turbine] * east + ys[turbine] * north
        while at > 0 and downwind[at - U(1)] > s:
            order[at], downwind[at] = order[at - U(1)], downwind[at - U(1)]
            at -= U(1)
        order[at], downwind[at] = turbine, s
    for i in range(len(xs)):
        queue.across[i] = ys[order[i]] * east - xs[order[i]] * north


@inner
def _list_links(
    queue: _Queue, links: _Links, i: int, last: int, reach: float, spread: float
) -> int:
    """List the wakes of the turbines from i up to `last`, or until full. Return the next one."""
    downwind, across, n = queue.downwind, queue.across, len(queue.order)
    count = links.ends[i] = U(0)
    while i < last and count + U(n) <= U(len(links.s)):
        here, beside = downwind[U(i)], across[U(i)]
        for first in range(i + 1, n, 64):
            hits = U(0)  # a bit for each turbine, so that the tests vectorise
            for bit in range(U(min(64, (n - first + _TURBINE_LANES - 1) & -_TURBINE_LANES))):
                s, c = downwind[U(first) + bit] - here, across[U(first) + bit] - beside
                hits |= U((abs(c) <= reach + spread * s) & (s > ABREAST_M)) << bit
            while hits:
                j = links.target[count] = U(first) + trailing_zeros(hits)
                links.s[count], links.c[count] = downwind[j] - here, across[j] - beside
                hits &= hits - U(1)
                count += U(1)
        i += 1
        links.ends[U(i)] = count
    return i


@partial(inner, fastmath={"contract"})
def _look_up(curves: Curves, probability: Array, speeds: Array, found: NDArray[np.uint64]) -> float:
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
    wake: Wake,
    sigmas: float,
    fan: Fan,
    blowing: NDArray[np.int64],
    winds: Winds,
    curves: Curves,
    xs: Array,
    ys: Array,
    queue: _Queue,
    links: _Links,
    by_speed: tuple,
    power_kw: Array,
) -> None:
    """Add each turbine's mean power to `power_kw`."""
    left, ct, depth, width, growth, found = by_speed
    n, speeds, lost, stirred = len(xs), U(len(left)), queue.lost, queue.stirred
    for d in blowing:
        _line_up(xs, ys, fan.east[U(d)], fan.north[U(d)], queue)
        listed, probability = 0, winds.probability[d]
        for i in range(U(n)):
            # What the wakes have left of the wind, and what the turbine makes of it.
            for k in range(speeds):
                left[k] = max(1 - (lost[i, k] if LINEAR else math.sqrt(lost[i, k])), 0.0)
                lost[i, k] = 0.0
                ct[k] = winds.speeds[k] * left[k]
            power_kw[U(queue.order[i])] += _look_up(curves, probability, ct, found)

            # How its own wake starts, and whom that reaches.
            for k in range(speeds):
                turbulence = wake.turbulence
                if STIRS:
                    turbulence, stirred[i, k] = math.sqrt(turbulence**2 + stirred[i, k] ** 2), 0.0
                depth[k], width[k], growth[k] = START(max(ct[k], 0.0), turbulence, wake)
            reach, spread, core, core_spread = wake.reach, wake.spread, 0.0, 0.0
            if STIRS:  # its wake may then be wider than any in the ambient turbulence
                for k in range(speeds):
                    spread = max(spread, REACH(width[k], growth[k], wake, sigmas)[1])
                    edge, slope = REACH(width[k], growth[k], wake, STIRRED_SIGMAS)
                    core, core_spread = max(core, edge), max(core_spread, slope)
            if np.int64(i) == listed:
                hear_interrupt()
                listed = _list_links(
                    queue, links, listed, listed + 1 if STIRS else n, reach, spread
                )
                if RIGID:
                    for e in range(links.ends[listed]):
                        links.shape[e] = DEFICIT(
                            links.s[e], links.c[e], 1.0, wake.width, wake.growth, wake
                        )

            for e in range(links.ends[i], links.ends[i + U(1)]):
                j, s, c, shape = links.target[e], links.s[e], links.c[e], links.shape[e]
                for k in range(speeds):
                    if RIGID:
                        deficit = depth[k] * shape
                    else:
                        deficit = DEFICIT(s, c, depth[k], width[k], growth[k], wake)
                    lost[j, k] += deficit * left[k] if LINEAR else deficit**2
                if STIRS and abs(c) < core + core_spread * s:
                    for k in range(speeds):
                        added = STIRRING(s, c, depth[k], width[k], growth[k], wake)
                        stirred[j, k] = max(stirred[j, k], added)
