"""The types of the methods' options.

A search declares each option as ``Annotated[type, check]``. A check takes the option's name and
its value, and returns the value as that type or refuses it.
"""

from collections.abc import Callable, Mapping
from numbers import Real
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike

from wflo_lib._util.checks import InputError, as_layout, positive, whole
from wflo_lib.problem import Problem

from .start import check_start, step_range

Check = Callable[[str, Any], Any]

ON_WORDS, OFF_WORDS = ("true", "yes", "on"), ("false", "no", "off")


def switch(name: str, value: Any) -> bool:
    """Return a truth value, which may be given as 1 or 0, or as a word."""
    if isinstance(value, str) and value.lower() in ON_WORDS + OFF_WORDS:
        return value.lower() in ON_WORDS
    if isinstance(value, Real | np.bool_) and value in (0, 1):
        return bool(value)
    raise InputError(f"{name} must be true or false (or yes or no, on or off), not {value!r}")


def count(least: int = 1, most: int | None = None) -> Check:
    """Return the check of a whole number within these limits."""

    def check(name: str, value: Any) -> int:
        number = whole(name, value, least)
        if most is not None and number > most:
            raise InputError(f"{name} must be at most {most:,}, not {number:,}")
        return number

    return check


def choice(*words: str) -> Check:
    """Return the check of a word that is one of these."""

    def check(name: str, value: Any) -> str:
        if not (isinstance(value, str) and value in words):
            raise InputError(f"{name} must be one of {', '.join(words)}, not {value!r}")
        return value

    return check


def _positions(name: str, value: Any) -> Any:
    if isinstance(value, str):
        raise InputError(f"{name} must be positions, not {value!r}; a file is given with --start")
    as_layout(value)
    return value  # a study knows a start by the form in which it was given


Positive = Annotated[float, positive]
StepLength = Annotated[float | None, positive]
Start = Annotated[ArrayLike | None, _positions]


def check_fit(options: Mapping[str, Any], problem: Problem, turbines: int) -> None:
    """Refuse options that have the right types, but do not suit this problem or one another."""
    step_range(problem, options.get("min_step_m"), options.get("max_step_m"))
    if options.get("start") is not None:
        check_start(options["start"], turbines)
