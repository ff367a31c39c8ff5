"""What a check is written with: reading a student's answer, and judging it.

A check returns if the answer is right. Otherwise one of the two exceptions here ends it.
"""

import copy
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wflo_lib._util.checks import Array


class Unanswered(Exception):
    """An answer is still blank. The message is its variable's name."""


class WrongAnswer(Exception):
    """An answer is wrong. The message is a hint for the student."""


def expect(holds: object, hint: str) -> None:
    """Raise `WrongAnswer` with the hint, unless `holds` is true."""
    if not holds:
        raise WrongAnswer(hint)


def compare(
    got: Any,
    wanted: ArrayLike,
    hint: str,
    mistakes: Iterable[tuple[ArrayLike, str]] = (),
    *,
    rtol: float = 0.005,
    atol: float = 0.0,
) -> None:
    """Raise `WrongAnswer` unless a number or array is close to `wanted`.

    `mistakes` pairs each likely wrong value with a hint of its own.
    The default tolerance lets an answer by hand pass with three significant figures.
    """
    got = _numbers(got, "Your answer")

    def matches(value: ArrayLike) -> bool:
        return np.shape(value) == got.shape and np.allclose(got, value, rtol=rtol, atol=atol)

    if matches(wanted):
        return
    for value, its_hint in mistakes:
        expect(not matches(value), its_hint)
    _expect_shape(got, np.shape(wanted), "Your answer")
    wanted = np.asarray(wanted, dtype=float)
    expect(not matches(100 * wanted), "That is 100 times too large. Give a fraction, not per cent.")
    expect(not matches(wanted / 100), "That is 100 times too small. Is per cent asked for?")
    expect(not (matches(1000 * wanted) or matches(wanted / 1000)), "Check the unit's prefix.")
    expect(not matches(-wanted), "The size is good, but check the sign.")
    raise WrongAnswer(hint)


class Answers:
    """A student's answers, read by name from the notebook's variables."""

    def __init__(self, names: Mapping[str, Any]) -> None:
        self._names = names

    def value(self, name: str) -> Any:
        """Return an answer of any kind, once nothing in it is left blank."""
        value = self._names.get(name, ...)
        if _has_blank(value):
            raise Unanswered(name)
        expect(
            value is not None,
            f"`{name}` is None. A function gives that when it has no `return`, and a score when "
            "its problem lacks what the figure needs, such as costs.",
        )
        return value

    def number(self, name: str) -> float:
        """Return an answer that must be one number."""
        value = _numbers(self.value(name), f"`{name}`")
        expect(value.size == 1, f"`{name}` should be one number, and holds {value.size}.")
        return value.item()

    def array(self, name: str, *shape: int) -> Array:
        """Return an answer that must be an array or list of this shape. -1 allows any length."""
        value = _numbers(self.value(name), f"`{name}`")
        _expect_shape(value, shape, f"`{name}`")
        return value

    def choice(self, name: str, options: Sequence[str]) -> str:
        """Return which of these words the answer is, whatever its letter case."""
        said = str(self.value(name)).strip().casefold()
        known = {option.casefold(): option for option in options}
        expect(said in known, f"`{name}` should be one of {', '.join(map(repr, options))}.")
        return known[said]

    def function(self, name: str) -> Callable[..., Any]:
        """Return the student's function. It gets copies of arrays, and its errors become hints."""
        function = self.value(name)
        expect(callable(function), f"`{name}` should be a function.")

        def call(*args: Any, **keywords: Any) -> Any:
            own = [copy.deepcopy(a) if isinstance(a, np.ndarray | list) else a for a in args]
            try:
                result = function(*own, **keywords)
            except (Exception, SystemExit) as error:
                if "ellipsis" in str(error).lower():  # a blank in its body was used as a number
                    raise Unanswered(name) from None
                raise WrongAnswer(
                    f"`{name}` stopped with {type(error).__name__}: {error}"
                ) from None
            if _has_blank(result):
                raise Unanswered(name)
            expect(result is not None, f"`{name}` gave back nothing. Does it always `return`?")
            return result

        return call


def _has_blank(value: Any) -> bool:
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, np.ndarray) and value.dtype == object:
        value = list(value.flat)
    return value is ... or (isinstance(value, list | tuple) and any(map(_has_blank, value)))


def _numbers(value: Any, what: str) -> Array:
    try:
        numbers = np.array(value, dtype=float)
    except (TypeError, ValueError):
        raise WrongAnswer(
            f"{what} should be made of numbers, and is a {type(value).__name__}."
        ) from None
    expect(not np.isnan(numbers).any(), f"{what} holds a NaN. Look for 0/0, or a negative root.")
    return numbers


def _expect_shape(value: Array, shape: Sequence[int], what: str) -> None:
    fits = value.ndim == len(shape) and all(n in (-1, m) for n, m in zip(shape, value.shape))
    wanted = f"have the shape {tuple(shape)}".replace("-1", "n") if shape else "be one number"
    expect(fits, f"{what} should {wanted}, and has the shape {value.shape}.")
