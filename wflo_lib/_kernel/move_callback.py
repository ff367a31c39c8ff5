"""A compiled function of a move, such as a cable cost or a constraint, with its data."""

import functools
from typing import NamedTuple

import numpy as np
from numba import typeof, types

from .._util.checks import Array
from .numba_internals.calls import CallbackType
from .numba_internals.jit import jit_inline


class MoveCallback(NamedTuple):
    """A function's address, or 0 if there is none, and the arrays that the function needs.

    The function takes (callback, xs, ys, i, x, y), for the move of turbine i to (x, y), and returns
    a float. It is compiled only for a problem that needs it.
    """

    address: int
    terms: Array
    table: Array
    scratch: Array


NO_CALLBACK = MoveCallback(0, np.empty((0, 0)), np.empty((0, 0)), np.empty(0))
_FLOAT, _ROW = types.float64, types.float64[::1]
_MOVE_CALLBACK = CallbackType(_FLOAT, typeof(NO_CALLBACK), _ROW, _ROW, types.int64, _FLOAT, _FLOAT)
call_move_callback = _MOVE_CALLBACK.call
move_callback_address = functools.cache(_MOVE_CALLBACK.address)

# A search takes this many costs and this many constraints. Those that a problem lacks are empty.
_PLACES = 2
Callbacks = tuple[MoveCallback, ...]


def padded(*callbacks: MoveCallback) -> Callbacks:
    """Return callbacks as the kernel takes them, so that it is compiled once for any number."""
    return (*callbacks, *[NO_CALLBACK] * (_PLACES - len(callbacks)))


@jit_inline
def sum_of(callbacks: Callbacks, xs: Array, ys: Array, i: int, x: float, y: float) -> float:
    """Return the sum of what the callbacks give for turbine i at (x, y)."""
    total = 0.0
    for k in range(len(callbacks)):
        if not callbacks[k].address:
            break
        total += call_move_callback(callbacks[k].address, (callbacks[k], xs, ys, i, x, y))
    return total
