"""Checks for "One wake"."""

import math
from collections.abc import Callable

from wflo_lib import wakes

from .answers import Answers, compare, expect


def rotor_by_hand(answers: Answers) -> None:
    a = float(wakes.induction(0.75))
    compare(
        answers.number("induction"),
        a,
        "For `induction`, put the thrust coefficient into equation 6.",
        [(1 - a, "That root of equation 5 would have the wake blowing backwards.")],
    )
    ratio = float(wakes.expanded_radius(1.0, 0.75))
    compare(
        answers.number("widening"),
        ratio,
        "For `widening`, put your induction into equation 7.",
        [(ratio**2, "That is the ratio of the areas. Equation 7 has a square root.")],
    )


def far_enough(answers: Answers, power_kept: Callable[[float, float], float]) -> None:
    distance = answers.number("far_enough_m")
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


def out_to_sea(answers: Answers, r0: float, r1: float, ct: float, z: float, z0: float) -> None:
    deficit_over = answers.function("deficit_over")

    def deficit(roughness: float, s: float, c: float) -> float:
        return float(wakes.deficit("jensen", s, c, 2 * r0, ct, 0.5 / math.log(z / roughness)))

    for roughness, s in (0.0002, 400.0), (0.03, 150.0), (1.0, 900.0):
        compare(
            deficit_over(roughness, s, 0.0),
            deficit(roughness, s, 0),
            "The deficit on the centre line is off. Equation 11 takes the natural logarithm.",
            [(deficit(z0, s, 0), "That is the deficit on land. The roughness must change α.")],
        )
        edge = r1 + 0.5 / math.log(z / roughness) * s
        for c in 0.98 * edge, 1.02 * edge, -0.98 * edge, -1.02 * edge:
            compare(
                deficit_over(roughness, s, c),
                deficit(roughness, s, c),
                "The centre line is good. The cone's edges, on both sides, move with α too.",
            )
    compare(deficit_over(0.0002, -50.0, 0.0), 0, "There is no wake in front of the rotor.")
    worse = deficit(0.0002, 400, 0) > deficit(z0, 400, 0)
    expect(
        (answers.choice("at_sea", ["better", "worse"]) == "worse") == worse,
        "Your function is good. For `at_sea`, compare its two deficits at 400 m.",
    )


def momentum(
    answers: Answers,
    deficit: Callable[[float, float], float],
    r0: float,
    r1: float,
    alpha: float,
    ct: float,
) -> None:
    momentum_over_thrust = answers.function("momentum_over_thrust")
    for s in 200.0, 20.0, 3000.0:
        delta, area = deficit(s, 0), ((r1 + alpha * s) / r0) ** 2
        ratio = 2 * area * (1 - delta) * delta / ct
        compare(
            momentum_over_thrust(s),
            ratio,
            "Take r from equation 8 with R = r1, and v from the deficit. The thrust has r0 in it.",
            [
                (ratio / (1 - delta), "The mass flows by at the wake's speed, not the free speed."),
                (ratio / area, "The wake's area is not the rotor's, and it grows with s."),
                (ratio / 2, "The thrust has a factor of a half in it."),
            ],
        )
