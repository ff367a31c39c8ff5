"""`calls`, by numba's documented interface alone, or in Python if numba is switched off.

An address is a Python object's `id`, and each call passes through Python. That takes some tens of
microseconds, where `intrinsics` takes nanoseconds.
"""

import ctypes
import math
from typing import Any

import numba
import numpy as np

from .hooks import JIT_DISABLED


def _call(address: int, given: tuple, nan_on_error: bool) -> Any:
    function: Any = ctypes.cast(address, ctypes.py_object).value
    try:
        return function(*given)
    except Exception:
        if nan_on_error:
            return math.nan
        raise


def _call_with_floats(address: int, given: tuple) -> float:
    return float(_call(address, tuple(map(float, given)), False))


def make_call(result: Any, arguments: tuple[Any, ...], nan_on_error: bool) -> Any:
    """Return ``call(address, (arguments))`` for functions with this signature."""
    if JIT_DISABLED:
        return lambda address, given: _call(address, given, nan_on_error)

    def call(address: int, given: tuple) -> Any:
        with numba.objmode(answer=result):
            answer = _call(address, given, nan_on_error)
        return answer

    def call_for_effect(address: int, given: tuple) -> None:
        with numba.objmode():
            _call(address, given, False)

    return numba.njit(call_for_effect if result is numba.types.none else call)


def address_of(function: Any, signature: Any) -> int:
    """Compile a numba function to a signature, and return its `id`."""
    if not JIT_DISABLED:
        function.compile(signature)
    return id(function)


def _call_from_compiled(address: int, given: tuple) -> float:
    with numba.objmode(answer="float64"):
        answer = _call_with_floats(address, given)
    return answer


call_python = _call_with_floats if JIT_DISABLED else numba.njit(_call_from_compiled)


@numba.njit
def check_interrupt() -> None:
    """Do nothing: Python looks for Ctrl-C itself whenever a call passes through it."""


@numba.njit
def trailing_zeros(bits: np.uint64) -> np.uint64:
    """Count the zeros below the lowest bit that is set."""
    count = np.uint64(0)
    while not (bits >> count) & np.uint64(1):
        count += np.uint64(1)
    return count
