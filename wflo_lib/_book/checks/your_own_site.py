"""Checks for "Your own site"."""

import math
from collections.abc import Callable

import pandas as pd
import shapely

from wflo_lib._util.checks import Array
from wflo_lib.farm import evaluate
from wflo_lib.problem import Problem
from wflo_lib.site import Site

from .answers import Answers, compare, expect


def shear_from_two_heights(answers: Answers) -> None:
    gamma = math.log(7.0 / 6.2) / math.log(80 / 40)
    compare(
        answers.number("gamma"),
        gamma,
        "For `gamma`, put both readings into equation 1, and take logarithms.",
        [(1 / gamma, "That is upside down. In equation 1, it is the heights that have the power.")],
    )
    mixed = "Scale a speed from the height at which that speed was measured."
    compare(
        answers.number("hub_speed_ms"),
        7.0 * (120 / 80) ** gamma,
        "For `hub_speed_ms`, use equation 1 with your exponent and one of the two readings.",
        [
            (7.0 * (120 / 40) ** gamma, mixed),
            (6.2 * (120 / 80) ** gamma, mixed),
            (7.0 + (7.0 - 6.2), "That continues a straight line. Equation 1 flattens with height."),
        ],
    )


def blades_inside(answers: Answers, problem: Problem, found: Array) -> None:
    smaller, land = answers.value("smaller"), problem.site.shape
    radius = problem.turbine.diameter_m / 2
    expect(isinstance(smaller, Site), "`smaller` should be a `wflo.Site`, and not a bare polygon.")
    expect(smaller.area_m2 < land.area, "`smaller` is no smaller. Check the sign of the distance.")
    # The slack allows for arcs that are drawn as chords, and for square corners in their place.
    allowed = land.buffer(-0.98 * radius)
    expect(allowed.covers(smaller.shape), "On `smaller`, a blade could still cross an edge.")
    expect(
        smaller.area_m2 > land.buffer(-1.2 * radius).area,
        "That gives up more land than the rule asks. How far does a blade reach from its tower?",
    )
    layout = answers.array("set_back_layout", len(found), 2)
    expect(
        allowed.covers(shapely.MultiPoint(layout)),
        "A tower of `set_back_layout` is too near an edge. Which site did you search?",
    )
    score = evaluate(problem, layout)
    expect(score.feasible, f"Keep the problem's other rules: {''.join(score.violations[:1])}")


def one_month(
    answers: Answers,
    with_record: Callable[[pd.DataFrame], Problem],
    mast: pd.DataFrame,
    problem: Problem,
    found: Array,
) -> None:
    error = answers.number("july_error")
    july = with_record(mast[mast.index.month == 7])
    ratio = evaluate(july, found).aep_mwh / evaluate(problem, found).aep_mwh
    compare(
        error,
        ratio - 1,
        "Score the same layout, `found`, twice: in the wind of month 7, and in the year's.",
        [
            (ratio, "That is the ratio of the two energies. How far is it from 1?"),
            (1 - 1 / ratio, "Give the error as a share of the year's energy, not of July's."),
            (1 / ratio - 1, "That is the year against July. Compare them the other way round."),
        ],
        atol=0.0005,
    )
