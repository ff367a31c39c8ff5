"""Each turbine's effective turbulence against its limit, and moves that bring it within.

It depends on the turbines within reach alone, and taking one of those away never adds to it. So a
move can harm only the turbine that moves and its new neighbours.

The data come in a `MoveCallback`'s three arrays. Each column is for one wind speed in one rose.

terms    a row each of √C_T, the ambient intensity², the limit² and the diameter
table    a row for each direction: the probabilities of those before it, and last its own angle
scratch  a place for each direction and each column
"""

import math

import numpy as np

from .._util.checks import Array
from ..turbulence import BLADE_EXPONENT, HALF_ANGLE_DEG, REACH_DIAMETERS
from . import rules
from .move_callback import Callbacks, MoveCallback, sum_of
from .numba_internals.calls import check_interrupt
from .numba_internals.jit import jit, jit_callback, jit_inline, jit_internal

ROOT_CT, AMBIENT2, LIMIT2, DIAMETER = range(4)
# Searches stay this far within the limit, so that a layout rounded in a file still keeps it.
MOST_RATIO = 1 - 1e-6
# The penalty starts a little below the limit. If it started at the limit, moves would approach
# that ever more slowly, and never cross it.
_TARGET_RATIO = 0.99
_HALF_EXPONENT = BLADE_EXPONENT // 2


@jit_internal
def _ratio(callback: MoveCallback, xs: Array, ys: Array, j: int) -> float:
    """Return turbine j's effective turbulence over its limit, in the worst of the columns."""
    terms, table, scratch = callback.terms, callback.table, callback.scratch
    directions, columns, diameter = len(table) - 1, terms.shape[1], terms[DIAMETER, 0]
    for d in range(directions):
        scratch[d] = math.inf  # how far away the nearest upwind turbine is
    for k in range(len(xs)):
        east, north = xs[k] - xs[j], ys[k] - ys[j]
        if not 0 < east**2 + north**2 < (REACH_DIAMETERS * diameter) ** 2:
            continue
        apart = math.sqrt(east**2 + north**2) / diameter
        edge = math.degrees(math.atan2(east, north)) - HALF_ANGLE_DEG
        edge += 360 if edge < 0 else 0
        low, high = 0, directions
        while low < high:  # find the first direction past that edge
            middle = (low + high) // 2
            low, high = (low, middle) if table[middle, columns] > edge else (middle + 1, high)
        for turn in range(low, low + directions):
            d, lap = (turn, 0) if turn < directions else (turn - directions, 360)
            if table[d, columns] + lap >= edge + 2 * HALF_ANGLE_DEG:
                break
            scratch[d] = min(scratch[d], apart)

    damage, first = scratch[directions:], 0
    for c in range(columns):
        damage[c] = 0
    for d in range(1, directions + 1):
        if d < directions and scratch[d] == scratch[first]:
            continue
        for c in range(columns):  # a run of directions with the same nearest turbine
            added = terms[ROOT_CT, c] / (1.5 * terms[ROOT_CT, c] + 0.8 * scratch[first])
            square = (terms[AMBIENT2, c] + added**2) / terms[LIMIT2, c]
            damage[c] += (table[d, c] - table[first, c]) * square**_HALF_EXPONENT
        first = d
    worst = 0.0
    for c in range(columns):
        worst = max(worst, damage[c])
    return worst ** (1 / BLADE_EXPONENT)


@jit_inline
def _within_reach(callback: MoveCallback, east: float, north: float) -> bool:
    return east**2 + north**2 < (REACH_DIAMETERS * callback.terms[DIAMETER, 0]) ** 2


@jit
def fill_ratios(callback: MoveCallback, xs: Array, ys: Array, ratios: Array) -> None:
    """Work out every turbine's ratio."""
    for j in range(len(xs)):
        check_interrupt()
        ratios[j] = _ratio(callback, xs, ys, j)


@jit_callback
def is_broken(callback: MoveCallback, xs: Array, ys: Array, i: int, x: float, y: float) -> float:
    """Return 1 if turbine i at (x, y) would put itself or another past the limit, or else 0."""
    old_x, old_y, xs[i], ys[i] = xs[i], ys[i], x, y
    past = False
    for turn in range(len(xs)):
        j = i + turn if i + turn < len(xs) else i + turn - len(xs)  # itself first: it is likeliest
        if (
            _within_reach(callback, xs[j] - x, ys[j] - y)
            and _ratio(callback, xs, ys, j) > MOST_RATIO
        ):
            past = True
            break
    xs[i], ys[i] = old_x, old_y
    return 1.0 if past else 0.0


@jit_inline
def _penalty(ratio: float) -> float:
    return max(ratio - _TARGET_RATIO, 0.0) ** 2


@jit
def move_within_limit(
    callback: MoveCallback,
    others: Callbacks,
    allowed: rules.Rules,
    xs: Array,
    ys: Array,
    ratios: Array,
    proposals: Array,
    trial: Array,
    blockers: Array,
) -> bool:
    """Move turbines until all are within the limit, and say whether they are.

    Each proposal is a turbine, its step east and north, and the rise in the sum of the turbines'
    penalties up to which it is accepted. No move may break the `others`.
    `ratios` is kept up to date.
    """
    for o in range(len(proposals)):
        check_interrupt()
        i, worst, near_a_breach = np.int64(proposals[o, 0]), 0.0, False
        for j in range(len(xs)):
            worst = max(worst, ratios[j])
            near_a_breach |= (ratios[j] > _TARGET_RATIO) & _within_reach(
                callback, xs[j] - xs[i], ys[j] - ys[i]
            )
        if worst <= MOST_RATIO:
            return True
        if not near_a_breach:
            continue
        old_x, old_y = xs[i], ys[i]
        x, y = old_x + proposals[o, 1], old_y + proposals[o, 2]
        x, y = rules.project(allowed, xs, ys, len(xs), i, x, y, blockers)
        if math.isnan(x) or sum_of(others, xs, ys, i, x, y):
            continue
        xs[i], ys[i], rise = x, y, 0.0
        for j in range(len(xs)):
            trial[j] = ratios[j]
            was_near = _within_reach(callback, xs[j] - old_x, ys[j] - old_y)
            if was_near or _within_reach(callback, xs[j] - x, ys[j] - y):
                trial[j] = _ratio(callback, xs, ys, j)
                rise += _penalty(trial[j]) - _penalty(ratios[j])
        if rise > proposals[o, 3]:
            xs[i], ys[i] = old_x, old_y
            continue
        for j in range(len(xs)):
            ratios[j] = trial[j]
    return False
