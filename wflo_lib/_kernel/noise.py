"""Each dwelling's noise against its limit, and moves that bring it within.

One turbine's share of the sound's energy depends on its distance alone, so it is tabulated, and a
move changes one term for each dwelling. The data come in a `MoveCallback`'s three arrays.

terms    a row for each dwelling: its x and y, and 1 over the energy of its limit
table    one row: how many entries go to a unit of √distance, and then the energy at each
scratch  each dwelling's ratio to its limit, and then the xs and the ys that those are for
"""

import math

import numpy as np

from .._util.checks import Array
from . import rules
from .move_callback import MoveCallback
from .numba_internals.calls import check_interrupt
from .numba_internals.jit import jit, jit_callback, jit_inline, jit_internal

X, Y, PER_ENERGY = range(3)
# Searches stay this far within the limit, 0.0004 dB, which is more than the table's error.
MOST_RATIO = 1 - 1e-4
# The penalty starts a little below the limit, or moves would approach that and never cross it.
_TARGET_RATIO = 0.99


@jit_inline
def _share(callback: MoveCallback, j: int, x: float, y: float) -> float:
    """Return the share of dwelling j's limit that a turbine at (x, y) uses up."""
    terms, table = callback.terms, callback.table
    distance = math.sqrt((x - terms[j, X]) ** 2 + (y - terms[j, Y]) ** 2)
    at = min(1 + table[0, 0] * math.sqrt(distance), table.shape[1] - 2.0)
    k = np.uint64(at)
    energy = table[0, k] + (at - k) * (table[0, k + np.uint64(1)] - table[0, k])
    return energy * terms[j, PER_ENERGY]


@jit_internal
def _catch_up(callback: MoveCallback, xs: Array, ys: Array) -> None:
    """Bring the ratios up to date with whichever turbines have moved. A new scratch is all NaN."""
    m, n, kept = len(callback.terms), len(xs), callback.scratch
    if math.isnan(kept[0]):
        for j in range(m):
            kept[j] = 0
    for t in range(n):
        old_x, old_y = kept[m + t], kept[m + n + t]
        if old_x != xs[t] or old_y != ys[t]:
            for j in range(m):
                kept[j] += _share(callback, j, xs[t], ys[t])
                kept[j] -= 0.0 if math.isnan(old_x) else _share(callback, j, old_x, old_y)
            kept[m + t], kept[m + n + t] = xs[t], ys[t]


@jit_callback
def is_broken(callback: MoveCallback, xs: Array, ys: Array, i: int, x: float, y: float) -> float:
    """Return 1 if turbine i at (x, y) would make some dwelling louder, and past its limit."""
    _catch_up(callback, xs, ys)
    for j in range(len(callback.terms)):
        there = _share(callback, j, x, y)
        if callback.scratch[j] + there > MOST_RATIO:
            rise = there - _share(callback, j, xs[i], ys[i])
            if rise > 0 and callback.scratch[j] + rise > MOST_RATIO:
                return 1.0
    return 0.0


@jit_inline
def _penalty(ratio: float) -> float:
    return max(ratio - _TARGET_RATIO, 0.0) ** 2


@jit
def move_within_limit(
    callback: MoveCallback,
    allowed: rules.Rules,
    xs: Array,
    ys: Array,
    proposals: Array,
    blockers: Array,
) -> None:
    """Move turbines until every dwelling is within its limit, or the proposals run out.

    Each proposal is a turbine, its step east and north, and the rise in the sum of the dwellings'
    penalties up to which it is accepted.
    """
    ratios = callback.scratch
    for o in range(len(proposals)):
        check_interrupt()
        _catch_up(callback, xs, ys)
        i = np.int64(proposals[o, 0])
        x, y = xs[i] + proposals[o, 1], ys[i] + proposals[o, 2]
        x, y = rules.project(allowed, xs, ys, len(xs), i, x, y, blockers)
        if math.isnan(x):
            continue
        worst = rise = 0.0
        for j in range(len(callback.terms)):
            change = _share(callback, j, x, y) - _share(callback, j, xs[i], ys[i])
            worst = max(worst, ratios[j])
            rise += _penalty(ratios[j] + change) - _penalty(ratios[j])
        if worst <= MOST_RATIO:
            return
        if rise <= proposals[o, 3]:
            xs[i], ys[i] = x, y
