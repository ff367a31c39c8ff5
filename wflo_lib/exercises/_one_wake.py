"""Checks for "One wake"."""

import math
from collections.abc import Callable

from .. import wakes
from ._work import Work, compare, expect


def rotor_by_hand(work: Work) -> None:
    a = float(wakes.induction(0.75))
    compare(
        work.number("induction"),
        a,
        "For `induction`, put the thrust coefficient into equation 6.",
        [(1 - a, "That root of equation 5 would have the wake blowing backwards.")],
    )
    ratio = float(wakes.expanded_radius(1.0, 0.75))
    compare(
        work.number("widening"),
        ratio,
        "For `widening`, put your induction into equation 7.",
        [(ratio**2, "That is the ratio of the areas. Equation 7 has a square root.")],
    )


def far_enough(work: Work, power_kept: Callable[[float, float], float]) -> None:
    distance = work.number("far_enough_m")
    expect(distance > 0, "The distance is downwind, so it is positive.")
    kept = power_kept(distance, 0)
    expect(
        not math.isclose(kept, 0.95**3, abs_tol=0.002),
        "There the turbine keeps 95% of the wind's speed. Power goes as the cube of speed.",
    )
    expect(
        math.isclose(kept, 0.95, abs_tol=0.0005),
        f"There the turbine keeps {kept:.1%} of its power. Is the wake's starting radius r1?",
    )
