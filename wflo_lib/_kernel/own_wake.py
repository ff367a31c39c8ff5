"""A user's wake function, made ready for the kernel: compiled if it can be, and measured."""

import functools
import inspect
import math
import warnings
from collections.abc import Callable
from dataclasses import replace
from types import FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from numba import types

from .._util import notes
from .._util.checks import Array, InputError, function_name
from .._util.describe import Snapshot, names_in
from ..wakes._own import checked, own_model
from .formulas import WakeParameters
from .numba_internals.calls import CallbackType, call_python
from .numba_internals.hooks import INTRINSICS
from .numba_internals.jit import jit, with_globals

_FUNCTION = CallbackType(*[types.float64] * 5, nan_on_error=True)
_call = _FUNCTION.call

# A wake is followed until it is this faint: for an exact score, and for a move.
_FAINT = (1e-11, 3e-8)
# It is probed at these distances, in diameters, and these angles from its axis.
_DISTANCES = np.geomspace(1, 3000, 36)
_ANGLES = np.radians(np.arange(-89.75, 90, 0.5))
_THRUSTS = np.array([0.05, 0.3, 0.6, 0.85, 1.0])
_MOST_KEPT = 16
_recent: dict[tuple[int, float, float], "OwnWake"] = {}


def _deficit(
    s: float, c: float, ct: float, width: float, growth: float, wake: WakeParameters
) -> float:
    """Ask the machine code. If there is none or it goes wrong, ask Python, which says why."""
    arguments = s, c, 2 * wake.radius, ct
    value = _call(wake.machine_code, arguments) if wake.machine_code and ct > 0 else math.nan
    return value if 0 <= value <= 1 else (call_python(wake.python, arguments) if ct > 0 else 0.0)


# All users' functions share one model in the kernel, so its loops are compiled only once.
MODEL = replace(own_model(lambda s, c, diameter, ct: 0.0), name="own", deficit=_deficit)


def prepared(function: Callable[..., float], diameter: float, most_ct: float) -> "OwnWake":
    """Return a function made ready. Problems that share one share the work."""
    key = id(function), diameter, most_ct  # its entry keeps the function alive, and so its id
    found = _recent.pop(key, None)
    _recent[key] = found if found and not found.is_stale() else OwnWake(function, *key[1:])
    for old in list(_recent)[:-_MOST_KEPT]:
        _recent.pop(old, None)
    return _recent[key]


class OwnWake:
    """A user's function as it is now, for one size of rotor and range of thrusts."""

    def __init__(self, function: Callable[..., float], diameter: float, most_ct: float) -> None:
        self._python = functools.partial(checked, function)
        self._snapshot = Snapshot(function)
        self._copies: dict[Any, Any] = {}
        self._machine_code = 0
        if INTRINSICS:  # otherwise every call passes through Python anyway
            self._compile(function)
        deepest = self._probe(diameter, most_ct)
        self._cones = [_cone(deepest > faint, diameter) for faint in _FAINT]
        # What the function changes itself, such as a count of its calls, is no setting of it.
        self._snapshot.ignore_changes_so_far()

    def is_stale(self) -> bool:
        """Say whether a variable that the function reads has changed: numba takes a copy."""
        return self._snapshot.is_stale()

    def filled_in(self, wake: WakeParameters, exact: bool) -> WakeParameters:
        """Give the kernel's wake this function's reach and addresses."""
        reach, spread = self._cones[0 if exact else 1]
        addresses: dict[str, Any] = {"machine_code": self._machine_code, "python": id(self._python)}
        return wake._replace(reach=reach, spread=spread, **addresses)

    def _compile(self, function: Callable[..., float]) -> None:
        """Set `_machine_code`, or say why the function runs in Python."""
        for stand_ins in {}, _for_floats():
            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore", numba.NumbaWarning)
                    self._copies, self._stand_ins = {}, stand_ins
                    self._compiled = self._with_four_arguments(function)
                    self._machine_code = _FUNCTION.address(self._compiled)
                break
            except Exception as error:  # numba has no one class for what it cannot do
                reason = _reason(error)
        else:
            notes.note(
                f"the wake {function_name(function)} runs in Python, which is slow. numba compiles "
                f"a plain function of numbers, math and numpy, but here it says: {reason}"
            )

    def _with_four_arguments(self, function: Any) -> Any:
        """Compile a function or a partial function, with any further arguments fixed."""
        given: tuple[Any, dict[str, Any]] = (), {}
        if isinstance(function, functools.partial):
            function, given = function.func, (function.args, function.keywords)
        function = getattr(function, "py_func", function)
        if not isinstance(function, FunctionType):
            raise TypeError("it is no plain function")
        bound = inspect.signature(function).bind(*given[0], *range(4), **given[1])
        bound.apply_defaults()
        values, first = tuple(bound.arguments.values()), len(given[0])
        compiled, before, after = self._copy(function), values[:first], values[first + 4 :]
        return numba.njit(lambda s, c, diameter, ct: compiled(*before, s, c, diameter, ct, *after))

    def _copy(self, function: FunctionType) -> Any:
        """Compile a function and the plain functions that it calls."""
        if function not in self._copies:
            copy = with_globals(function, "own", {})
            self._copies[function] = numba.njit(boundscheck=True)(copy)
            for name in function.__globals__.keys() & names_in(function.__code__):
                value = function.__globals__[name]
                if isinstance(value, FunctionType):
                    copy.__globals__[name] = self._copy(value)
                copy.__globals__[name] = self._stand_ins.get(id(value), copy.__globals__[name])
        return self._copies[function]

    def _probe(self, diameter: float, most_ct: float) -> Array:
        """Return the greatest deficit at each distance and angle. A fault counts as a wake."""
        distances = diameter * _DISTANCES[:, None]
        s, c = distances * np.cos(_ANGLES), distances * np.sin(_ANGLES)
        values = np.empty((len(_THRUSTS), s.size))
        for row, ct in zip(values, min(most_ct, 1.0) * _THRUSTS):
            if self._machine_code:
                _sample(self._machine_code, s.ravel(), c.ravel(), diameter, ct, row)
            else:
                row[:] = [self._or_nan(*point, diameter, ct) for point in zip(s.flat, c.flat)]
        return np.nan_to_num(abs(values), nan=1.0).max(axis=0).reshape(s.shape)

    def _or_nan(self, *arguments: float) -> float:
        try:
            return self._python(*arguments)
        except InputError:  # it is reported if a layout ever comes to this point
            return math.nan


@functools.cache
def _for_floats() -> dict[int, Any]:
    """Return, by their ids, numpy and those of its functions that numba has only for arrays."""
    ours = {
        "clip": numba.njit(lambda a, a_min, a_max: np.minimum(np.maximum(a, a_min), a_max)),
        "where": numba.njit(lambda condition, x, y: x if condition else y),
    }
    module = ModuleType("numpy_for_floats")
    vars(module).update({k: v for k, v in vars(np).items() if k[:2] != "__"} | ours)
    return {id(np): module} | {id(getattr(np, name)): each for name, each in ours.items()}


@jit
def _sample(address: int, s: Array, c: Array, diameter: float, ct: float, values: Array) -> None:
    for e in range(len(s)):
        values[e] = _call(address, (s[e], c[e], diameter, ct))


def _cone(waked: np.ndarray, diameter: float) -> tuple[float, float]:
    """Return a narrow (a, b) such that |c| < a + b s, with room to spare, wherever it is waked."""
    angle = np.where(waked, abs(_ANGLES), 0).max(axis=1) + np.radians(0.75)
    angle, distance = np.minimum(angle, np.pi / 2), diameter * _DISTANCES
    s, c = distance * np.cos(angle), 1.1 * distance * np.sin(angle)
    spreads = np.geomspace(0.01, 10, 100)
    reaches = np.maximum((c - spreads[:, None] * s).max(axis=1), diameter)
    best = np.argmin(reaches + spreads * 15 * diameter)  # narrowest at a typical distance
    if reaches[best] > 100 * diameter:
        return 1e30, 0.0
    return float(reaches[best]), float(spreads[best])


def _reason(error: Exception) -> str:
    lines = [line.strip() for line in str(error).splitlines() if line.strip()]
    told = [line for line in lines if "Failed in nopython" not in line]
    return (told or [type(error).__name__])[0].removesuffix(" found for signature:")[:160]
