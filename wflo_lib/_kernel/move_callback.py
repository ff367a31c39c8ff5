"""A compiled function of a move, such as a cable cost or a constraint, with its data."""

import functools
from typing import NamedTuple

import numpy as np
from numba import typeof, types

from .._util.checks import Array
from .numba_internals.calls import CallbackType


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
