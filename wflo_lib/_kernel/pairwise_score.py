"""The exact power of a layout, if each wake depends on one pair of turbines alone."""

import math
from collections.abc import Callable

import numpy as np

from .._util.checks import Array
from .formulas import WakeParameters
from .land import Land
from .numba_internals.jit import for_arguments, jit, jit_inline
from .pairs import U, WakeList, add_weights, make_wake_list
from .rules import is_feasible
from .tables import ROW, CurveTable, DirectionTable, SpeedTable

_MOST_CELLS_KEPT = 50_000

# Given a layout: each turbine's mean power, and whether boundary and spacing are kept.
Scorer = Callable[[Array], tuple[Array, bool]]


def scorer(
    wake: WakeParameters,
    directions: DirectionTable,
    winds: SpeedTable,
    curves: CurveTable,
    land: Land,
    spacing: float,
) -> Scorer:
    """Return the kernel for one problem."""
    # numba takes microseconds to recognise its arguments, which is a good part of a whole score.
    # So it gets plain tuples, and the machine code for their types is looked up only once.
    packed = tuple(wake), tuple(directions), tuple(winds), tuple(curves), tuple(land), spacing

    def make_scratch(n: int) -> tuple:
        return (
            *np.empty((2, n)),
            np.empty((n, directions.size)),
            tuple(make_wake_list(n, directions)),
        )

    kernel = for_arguments(_score, packed, make_scratch(2), np.empty((2, 2)), np.empty(2))
    spare: dict[int, tuple] = {}

    def score(layout: Array) -> tuple[Array, bool]:
        n = len(layout)
        # Scratch arrays are kept too. While they are in use, no other thread can find them.
        scratch = spare.pop(n, None) or make_scratch(n)
        power_kw = np.empty(n)
        feasible = kernel(packed, scratch, np.ascontiguousarray(layout, np.float64), power_kw)
        if n * directions.size <= _MOST_CELLS_KEPT:
            spare.clear()
            spare[n] = scratch
        return power_kw, feasible

    return score


@jit_inline
def row_of(curves: CurveTable, v: float) -> np.uint64:
    """Return where the row of the curves starts that holds a speed, from zero to the fastest."""
    k = U(curves.near[U(np.int32(v * curves.per_ms))])
    while v >= curves.rows[k + U(ROW)]:
        k += U(ROW)
    return k


@jit
def _score(packed: tuple, scratch: tuple, layout: Array, power_kw: Array) -> bool:
    wake, directions, curves = (
        WakeParameters(*packed[0]),
        DirectionTable(*packed[1]),
        CurveTable(*packed[3]),
    )
    (speeds, probability), (xs, ys, left, wakes) = packed[2], scratch
    for i in range(len(xs)):
        xs[i], ys[i] = layout[i, 0], layout[i, 1]
        for d in range(directions.size):
            left[i, d] = 0
    add_weights(wake, directions, WakeList(*wakes), xs, ys, left)
    low = high = c0 = c1 = c2 = c3 = 0.0
    for i in range(len(xs)):
        for d in range(directions.size):
            left[i, d] = max(1 - math.sqrt(left[i, d]), 0.0)
        total = 0.0
        for s in range(len(speeds)):
            for d in range(directions.size):
                v = speeds[s] * left[i, d]
                if not low <= v < high:  # it is mostly on the same piece of the curve as the last
                    k, rows = row_of(curves, v), curves.rows
                    low, high = rows[k], rows[k + U(ROW)]
                    c0, c1, c2, c3 = rows[k + U(1)], rows[k + U(2)], rows[k + U(3)], rows[k + U(4)]
                u = v - low
                total += probability[d, s] * (c0 + u * (c1 + u * (c2 + u * c3)))
        power_kw[i] = total
    return is_feasible(Land(*packed[4]), xs, ys, packed[5])
