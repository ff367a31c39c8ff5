"""What a network of cables costs while its turbines move, and each cable keeps its two ends.

The `MoveCallback`'s table has a row for each straight stretch that ends at a turbine.
"""

import math

import numpy as np

from .._util.checks import Array
from .move_callback import MoveCallback
from .numba_internals.jit import jit_callback

# One end is a turbine. The other is another, or if that is -1, the fixed point (X, Y).
TURBINE, OTHER, X, Y, PRICE = range(5)


@jit_callback
def total_cost(callback: MoveCallback, xs: Array, ys: Array, i: int, x: float, y: float) -> float:
    """Return the sum of each stretch's length times its price, with turbine i at (x, y)."""
    table, total = callback.table, 0.0
    old_x, old_y, xs[i], ys[i] = xs[i], ys[i], x, y
    for row in range(len(table)):
        a, b = np.int64(table[row, TURBINE]), np.int64(table[row, OTHER])
        far_x, far_y = (table[row, X], table[row, Y]) if b < 0 else (xs[b], ys[b])
        total += table[row, PRICE] * math.sqrt((xs[a] - far_x) ** 2 + (ys[a] - far_y) ** 2)
    xs[i], ys[i] = old_x, old_y
    return total
