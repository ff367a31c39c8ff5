"""The playground: a page on which a reader drags turbines about, with no server.

The page has its own copy of the Jensen model, in JavaScript. Every constant in it comes from the
problems that are passed to `page`.
"""

import html
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from string import Template
from typing import Any

from numpy.typing import ArrayLike

from . import InputError, Problem, evaluate
from ._book.playground.figures import figure
from ._book.playground.levels import Level, all_levels
from ._book.playground.settings import MOST_TURBINES, common_settings, problem_settings, read_assets
from ._util.checks import as_layout

__all__ = ["Case", "figure", "page"]

_SCRIPTS = ["model", "ants", "dom", "game", "words", "map", "handling", "runner", "panel", "view"]


@dataclass(frozen=True)
class Case:
    """One entry in the playground's list of cases.

    Parameters
    ----------
    title
        Its name in the list.
    problem
        It must have a rectangular site, a constant thrust coefficient, and the `jensen` or the
        `jensen-rotor` wake, and nothing that varies over the site.
    layouts
        Feasible layouts to load and to beat, by label.
    """

    title: str
    problem: Problem
    layouts: Mapping[str, ArrayLike]


def page(cases: Sequence[Case], start: ArrayLike, *, levels: bool = False) -> str:
    """Return the playground as self-contained HTML, for `wflo_lib.chapter.embed`.

    Parameters
    ----------
    cases
        The problems on offer in free play, which opens on the first.
    start
        The layout with which free play opens, of shape (n, 2), in metres.
    levels
        If true, the book's levels come before free play, and the page opens on the first of them.

    Raises
    ------
    InputError
        If there is no case, or one needs a model that the page lacks.

    Examples
    --------
    >>> import wflo_lib as wflo
    >>> case = Case("North wind", wflo.load_problem("mosetti-a"), {})
    >>> "North wind" in page([case], start=[[1000, 1500], [1000, 1000]])
    True
    """
    if not cases:
        raise InputError("the playground needs at least one case")
    settings = {
        "cases": [_case_settings(case) for case in cases],
        "start": _points(start),
        "levels": [_level(level) for level in all_levels()] if levels else [],
        **common_settings(),
    }
    return Template(read_assets("playground.html")).substitute(
        settings=html.escape(json.dumps(settings)),
        style=read_assets("playground.css"),
        script=read_assets(*(f"{name}.js" for name in _SCRIPTS)),
    )


def _points(layout: ArrayLike) -> list[list[float]]:
    points = as_layout(layout)
    if len(points) > MOST_TURBINES:
        raise InputError(f"the playground holds {MOST_TURBINES} turbines, not {len(points)}")
    return points.tolist()


def _case_settings(case: Case) -> dict[str, Any]:
    """Return all that the page needs to know of a case."""
    layouts = [_target(case.problem, label, layout) for label, layout in case.layouts.items()]
    return {**problem_settings(case.problem), "title": case.title, "layouts": layouts}


def _level(level: Level) -> dict[str, Any]:
    return vars(level) | {"problem": problem_settings(level.problem), "start": _points(level.start)}


def _target(problem: Problem, label: str, layout: ArrayLike) -> dict[str, Any]:
    score = evaluate(problem, layout)
    if not score.feasible or score.power_kw <= 0:
        raise InputError(f"{label!r} cannot be a layout to beat: it is infeasible or has no power")
    return {"label": label, "points": _points(layout), "kw": score.power_kw, "coe": score.coe}
