"""The checks that follow the exercises in a student's notebook."""

import inspect
import sys
from collections.abc import Mapping
from typing import Any

from ._book.checks.answers import Answers, Unanswered, WrongAnswer
from ._book.lookup import chapter_function
from ._util.checks import InputError

__all__ = ["check"]


def check(exercise: str, names: Mapping[str, Any] | None = None) -> None:
    """Check an exercise, and print that it is right, or unanswered, or a hint. It never raises.

    Parameters
    ----------
    exercise
        The chapter and the exercise, as the notebook's check cell gives them.
    names
        The answer and the chapter's own variables. By default, the notebook's.

    Examples
    --------
    >>> check("one-wake/rotor-by-hand", {"induction": 0.25, "widening": ...})
    This is not answered yet: fill in `widening` in the cell above, and run that cell.
    """
    print(_verdict(exercise, sys._getframe(1).f_globals if names is None else names))


def _verdict(exercise: str, names: Mapping[str, Any]) -> str:
    try:
        run_check = chapter_function("wflo_lib._book.checks", exercise)
    except InputError as error:
        return f"This cannot be checked: {error}."
    # After `answers`, a check's arguments are the chapter's variables of the same names.
    needed = list(inspect.signature(run_check).parameters)[1:]
    if missing := [name for name in needed if name not in names]:
        return f"This cannot be checked until the cells above have run: `{missing[0]}` is missing."
    try:
        run_check(Answers(names), **{name: names[name] for name in needed})
    except Unanswered as name:
        return f"This is not answered yet: fill in `{name}` in the cell above, and run that cell."
    except WrongAnswer as hint:
        return f"✗ Not quite. Hint: {hint}"
    except Exception as error:
        reused = f", and that it reuses none of the chapter's names ({', '.join(needed)})"
        return (
            f"This cannot be checked ({type(error).__name__}: {error}). See that your answer has "
            f"the form that its cell asks for{reused if needed else ''}."
        )
    return "✓ That is right."
