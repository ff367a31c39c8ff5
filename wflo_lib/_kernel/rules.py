"""The two rules that every layout keeps, the boundary and the spacing, and the projection."""

import functools
import math
from typing import NamedTuple

import numpy as np
from numba import typeof, types
from numpy.typing import NDArray

from .._util.checks import Array
from .land import (
    END,
    FIRST,
    MARGIN_M,
    TOLERANCE_M,
    Land,
    Point,
    contains,
    foot,
    make_land,
    next_leaf,
    on_circle,
    on_land,
)
from .move_callback import Callbacks, sum_of
from .numba_internals.calls import CallbackType, check_interrupt
from .numba_internals.jit import jit, jit_callback, jit_inline

# A candidate: its distance² from the target point, and its x and y.
_Found = tuple[float, float, float]

_FLOAT, _INT, _ROW = types.float64, types.int64, types.float64[::1]
_LAND = typeof(make_land([], (0.0, 0.0, 1.0)))
# `_project` is large. Called by its address, it is compiled once, and not again in each caller.
_PROJECT = CallbackType(
    types.UniTuple(_FLOAT, 2), _LAND, _ROW, _ROW, _INT, _INT, _FLOAT, _FLOAT, _FLOAT, _INT[::1]
)
_call_project = _PROJECT.call


class Rules(NamedTuple):
    """Where a search may put a turbine."""

    land: Land
    spacing: float
    projection: int


def make_rules(land: Land, spacing: float) -> Rules:
    """Return the rules for this land and spacing."""
    return Rules(land, spacing, _projection())


@functools.cache
def _projection() -> int:
    return _PROJECT.address(_project)


@jit_inline
def _blocker(xs: Array, ys: Array, n: int, skip: int, spacing: float, x: float, y: float) -> int:
    """Return one of the first n turbines, other than `skip`, that is too near (x, y), or -1."""
    found = -1
    for j in range(n):  # no early exit, so that the loop vectorises
        near = ((xs[j] - x) ** 2 + (ys[j] - y) ** 2 < spacing**2) & (j != skip)
        found = max(found, j if near else -1)
    return found


@jit_inline
def _crossing(
    x1: float, y1: float, r1: float, x2: float, y2: float, r2: float, side: float
) -> Point:
    """Return where two circles cross on one side (±1) of their centres' line. NaN if they don't."""
    dx, dy = x2 - x1, y2 - y1
    along = 0.5 + (r1**2 - r2**2) / (2 * (dx**2 + dy**2))
    aside = side * np.sqrt(r1**2 / (dx**2 + dy**2) - along**2)
    return x1 + along * dx - aside * dy, y1 + along * dy + aside * dx


@jit_inline
def _edge_crossing(edges: Array, e: int, x: float, y: float, radius: float, side: float) -> Point:
    """Return where edge e enters (-1) or leaves (+1) a circle. NaN if it doesn't."""
    x1, y1, dx, dy = edges[e, 0], edges[e, 1], edges[e, 2] - edges[e, 0], edges[e, 3] - edges[e, 1]
    length2 = dx**2 + dy**2
    half_chord2 = radius**2 * length2 - ((x - x1) * dy - (y - y1) * dx) ** 2
    if half_chord2 < 0:
        return math.nan, math.nan
    t = ((x - x1) * dx + (y - y1) * dy + side * math.sqrt(half_chord2)) / length2
    return (x1 + t * dx, y1 + t * dy) if 0 <= t <= 1 else (math.nan, math.nan)


@jit_callback
def _project(
    land: Land,
    xs: Array,
    ys: Array,
    n: int,
    skip: int,
    spacing: float,
    x: float,
    y: float,
    blockers: NDArray[np.int64],
) -> Point:
    """Return the point nearest to (x, y) that is on the site and clear of the other turbines.

    Each turbine forbids a disc. Find the nearest point that is clear of the discs met so far (the
    blockers); if another disc covers it, add that one and repeat. That point is either the nearest
    on one circle or edge, or a crossing of two, so only those are tried. The answer is NaN if there
    is none, or if more discs are in the way than the scratch array `blockers` holds.
    """
    radius, count = spacing + MARGIN_M, np.int64(0)
    bx, by = on_land(land, x, y)
    while True:
        j = _blocker(xs, ys, n, skip, spacing, bx, by)
        if j < 0:
            return bx, by
        if count == len(blockers):
            return math.nan, math.nan
        blockers[count] = j
        count += 1
        target, best = (x, y, xs, ys, blockers, count, spacing), (math.inf, math.nan, math.nan)
        for a in range(count):
            best = _nearer(
                best, on_circle(xs[blockers[a]], ys[blockers[a]], radius, x, y), target, land
            )
        # The commonest case: straight out of one disc, and nothing can be nearer.
        within = (xs[j] - x) ** 2 + (ys[j] - y) ** 2 < spacing**2
        if not (count == 1 and best[0] < math.inf and within):
            best = _best_corner(best, target, land)
        _, bx, by = best


@jit_inline
def _best_corner(best: _Found, target: tuple, land: Land) -> _Found:
    """Try where the discs cross each other or the boundary, and each edge's nearest point."""
    x, y, xs, ys, blockers, count, spacing = target
    radius, covered2 = spacing + MARGIN_M, (0.999 * spacing) ** 2
    first = xs[blockers[0]], ys[blockers[0]], covered2  # no edge within a disc offers a place
    for a in range(count):
        ax, ay = xs[blockers[a]], ys[blockers[a]]
        for side in (-1.0, 1.0):
            for b in range(a):
                point = _crossing(ax, ay, radius, xs[blockers[b]], ys[blockers[b]], radius, side)
                best = _nearer(best, point, target, land)
            if land.radius > 0:
                point = _crossing(ax, ay, radius, land.x, land.y, land.radius, side)
                best = _nearer_on_site(best, point, target)
        node = next_leaf(land, np.int64(0), (ax, ay, radius**2), (ax, ay, covered2))
        while node >= 0:
            for side in (-1.0, 1.0):
                for e in range(land.nodes[node, FIRST], land.nodes[node, END]):
                    point = _edge_crossing(land.edges, e, ax, ay, radius, side)
                    best = _nearer_on_site(best, point, target)
            node = next_leaf(land, node + 1, (ax, ay, radius**2), (ax, ay, covered2))
    node = next_leaf(land, np.int64(0), (x, y, best[0]), first)
    while node >= 0:
        for e in range(land.nodes[node, FIRST], land.nodes[node, END]):
            best = _nearer_on_site(best, foot(land.edges, e, x, y), target)
        node = next_leaf(land, node + 1, (x, y, best[0]), first)
    return best


@jit_inline
def _nearer_on_site(best: _Found, point: Point, target: tuple) -> _Found:
    """Return a point of the site if it is nearer than the best, and clear of the blockers."""
    (px, py), (x, y, xs, ys, blockers, count, spacing) = point, target
    gap, m = (px - x) ** 2 + (py - y) ** 2, 0
    if not gap < best[0]:  # so too for a NaN
        return best
    while m < count and (xs[blockers[m]] - px) ** 2 + (ys[blockers[m]] - py) ** 2 >= spacing**2:
        m += 1
    return (gap, px, py) if m == count else best


@jit_inline
def _nearer(best: _Found, point: Point, target: tuple, land: Land) -> _Found:
    """Return any point if it is on the site, nearer than the best, and clear of the blockers."""
    found = _nearer_on_site(best, point, target)
    return found if found[0] < best[0] and contains(land, point[0], point[1]) else best


@jit_inline
def project(
    rules: Rules, xs: Array, ys: Array, n: int, skip: int, x: float, y: float, blockers: NDArray
) -> Point:
    """Return the allowed point nearest to (x, y), among the first n turbines less `skip`."""
    return _call_project(
        rules.projection, (rules.land, xs, ys, n, skip, rules.spacing, x, y, blockers)
    )


@jit_inline
def is_feasible(land: Land, xs: Array, ys: Array, spacing: float) -> bool:
    """Say whether every turbine is on the site and clear of the others, within the tolerance."""
    least = max(spacing - TOLERANCE_M, 0.0)
    for i in range(len(xs)):
        px, py = on_land(land, xs[i], ys[i])
        if (px - xs[i]) ** 2 + (py - ys[i]) ** 2 > TOLERANCE_M**2:
            return False
        if _blocker(xs, ys, i, np.int64(-1), least, xs[i], ys[i]) >= 0:
            return False
    return True


@jit
def fill(rules: Rules, xs: Array, ys: Array, placed: int, targets: Array, blockers: NDArray) -> int:
    """Add turbines at the target points until xs and ys are full, and return how many stand.

    A target that is not allowed is projected past at most as many other turbines as the scratch
    array `blockers` holds. If that is empty, the target is dropped.
    """
    for w in range(len(targets)):
        if placed == len(xs):
            break
        check_interrupt()
        x, y = project(rules, xs, ys, placed, np.int64(-1), targets[w, 0], targets[w, 1], blockers)
        if not math.isnan(x) and (len(blockers) > 0 or (x, y) == (targets[w, 0], targets[w, 1])):
            xs[placed], ys[placed] = x, y
            placed += 1
    return placed


@jit
def random_walk(
    constraints: Callbacks,
    allowed: Rules,
    xs: Array,
    ys: Array,
    proposals: Array,
    blockers: Array,
) -> None:
    """Make each proposed move that keeps the rules. A proposal is a turbine and its step."""
    for o in range(len(proposals)):
        i = np.int64(proposals[o, 0])
        x, y = xs[i] + proposals[o, 1], ys[i] + proposals[o, 2]
        x, y = project(allowed, xs, ys, len(xs), i, x, y, blockers)
        if not (math.isnan(x) or sum_of(constraints, xs, ys, i, x, y)):
            xs[i], ys[i] = x, y
