"""The library's one error for bad input, and the checks that raise it."""

import inspect
import math
import traceback
from collections.abc import Callable, Iterable, Sequence
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]

MAX_TURBINES = 10_000
MAX_VERTICES = 100_000
MAX_ROSE_CELLS = 1_000_000
_FARTHEST_M = 1e12


class InputError(ValueError):
    """Something that the caller gave cannot be used. The message names the cause."""


class UnmetLimit(InputError):
    """No layout of so many turbines was found within the turbine class or the noise limit."""


def positive(name: str, value: Any) -> float:
    """Return a finite number above zero."""
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < math.inf:
        raise InputError(f"{name} must be a number above zero, not {value!r}")
    return float(value)


def not_negative(name: str, value: Any) -> float:
    """Return a finite number that is zero or more."""
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) < math.inf:
        raise InputError(f"{name} must be a number that is not negative, not {value!r}")
    return float(value)


def fraction(name: str, value: Any) -> float:
    """Return a number between 0 and 1."""
    if positive(name, value) >= 1:
        raise InputError(f"{name} must be a fraction below 1, not {value:g}: write 10% as 0.1")
    return float(value)


def is_number(value: Any) -> bool:
    """Say whether a function's answer is one real number, as Python or numpy writes it."""
    if isinstance(value, np.ndarray | np.generic):
        return value.shape == () and value.dtype.kind in "biuf"
    return isinstance(value, float | Real)


def function_name(function: Callable[..., Any]) -> str:
    """Return what to call a user's function, partial function or callable object."""
    named = getattr(function, "func", function)
    return str(getattr(named, "__name__", type(named).__name__))


def check_arguments(kind: str, function: Callable[..., Any], names: Sequence[str]) -> None:
    """Refuse a user's function that cannot be called with these arguments."""
    try:
        inspect.signature(function).bind(*names)
    except TypeError:
        name = function_name(function)
        raise InputError(
            f"the {kind} {name}{inspect.signature(function)} must take ({', '.join(names)})"
        ) from None
    except ValueError:  # it does not say what it takes
        pass


def where_raised(error: BaseException) -> str:
    """Describe an error caught from a user's function, with that function's line."""
    frames = traceback.extract_tb(error.__traceback__)[1:2]
    place = "".join(f" ({Path(each.filename).name}, line {each.lineno})" for each in frames)
    return f"{type(error).__name__}: {error}{place}"


def whole(name: str, value: Any, least: int = 1) -> int:
    """Return a whole number that is at least `least`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(value)


def turbine_count(value: Any) -> int:
    """Return a number of turbines within the library's limit."""
    if whole("the number of turbines", value) > MAX_TURBINES:
        raise InputError(f"{value:,} turbines are more than the limit of {MAX_TURBINES:,}")
    return int(value)


def one_of(kind: str, name: Any, known: Iterable[str]) -> str:
    """Return a known name, or list the known ones."""
    names = list(known)
    if name not in names:
        raise InputError(f"unknown {kind} {name!r}; choose from {', '.join(names)}")
    return name


def frozen(name: str, values: ArrayLike, ndim: int = 1) -> Array:
    """Return a read-only copy of finite numbers with `ndim` axes."""
    try:
        array = np.array(values, dtype=np.float64, order="C", ndmin=ndim)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be numbers: {error}") from None
    if array.ndim != ndim or array.size == 0:
        raise InputError(f"{name} must be a non-empty {ndim}-D array, not of shape {array.shape}")
    if not np.isfinite(array).all():
        raise InputError(f"{name} must be finite, but there is a NaN or an infinity")
    array.flags.writeable = False
    return array


def as_layout(layout: ArrayLike) -> Array:
    """Return a fresh (n, 2) array of finite positions."""
    try:
        xy = np.array(layout, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"a layout must be an (n, 2) array of numbers: {error}") from None
    if xy.ndim != 2 or xy.shape[1] != 2 or len(xy) == 0:
        raise InputError(
            f"a layout must have shape (n, 2), a row of x and y for each of one or more turbines; "
            f"this one has shape {xy.shape}"
        )
    if len(xy) > MAX_TURBINES:
        turbine_count(len(xy))
    if not np.vdot(xy, xy) < _FARTHEST_M**2:  # the quickest test that also catches a NaN
        for row in np.flatnonzero(~(np.abs(xy) < _FARTHEST_M).all(axis=1)):
            raise InputError(
                f"turbine {row + 1} is at {xy[row].tolist()}: a position must not be NaN, "
                f"infinite, or over {_FARTHEST_M:g} m from the origin"
            )
    return xy
