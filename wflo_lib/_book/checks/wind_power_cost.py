"""Checks for "Wind, power and the cost of energy"."""

from collections.abc import Callable, Mapping

import numpy as np

from wflo_lib import farm
from wflo_lib._util.checks import Array
from wflo_lib.problem import Problem

from .answers import Answers, compare


def rare_but_strong(answers: Answers, power_kw: Callable[[float], float]) -> None:
    speed = 0.75 * 8 + 0.25 * 17
    light, strong = 0.75 * power_kw(8), 0.25 * power_kw(17)
    compare(
        answers.number("first_speed_ms"),
        speed,
        "For `first_speed_ms`, weight each speed by its share of the time.",
    )
    compare(
        answers.number("first_kw"),
        light + strong,
        "For `first_kw`, use equation 3 with one turbine and two winds.",
        [(power_kw(speed), "That is the power at the mean speed, which is not the mean power.")],
    )
    compare(answers.number("second_kw"), power_kw(11), "For `second_kw`, use equation 2.")
    compare(
        answers.number("strong_share"),
        strong / (light + strong),
        "For `strong_share`, weight each wind's power by its share of the time.",
        [(0.25, "That is the strong wind's share of the time, and not of the energy.")],
        atol=0.002,
    )


def best_rotor(answers: Answers) -> None:
    ideal_cp = answers.function("ideal_cp")

    def cp(a: Array) -> Array:
        return 4 * a * (1 - a) ** 2

    tried = np.array([0.1, 0.25, 0.45])
    compare(
        [ideal_cp(a) for a in tried.tolist()],
        cp(tried),
        "Divide the thrust times the speed at the disc by the power in the free wind.",
        [(cp(tried) / (1 - tried), "That is the thrust coefficient. The disc's air is slower.")],
    )
    a = np.linspace(0, 0.5, 5001)
    compare(
        answers.number("best_a"),
        a[cp(a).argmax()],
        "For `best_a`, find where the derivative is zero, between 0 and a half.",
        atol=0.002,
    )
    compare(
        answers.number("best_cp"), cp(a).max(), "For `best_cp`, put `best_a` into your function."
    )


def capped(
    answers: Answers,
    cases: Mapping[str, Problem],
    published: Array,
    power_kw: Callable[[Array], Array],
    efficiency: float,
) -> None:
    answer = answers.number("capped_efficiency")
    problem, wind = cases["c"], cases["c"].wind
    speeds = [farm.wind_speeds(problem, published, d, wind.speeds_ms) for d in wind.directions_deg]
    each_kw = np.minimum(power_kw(np.array(speeds)), 600).mean(axis=1)  # axes: direction, speed
    mean_kw = (wind.probability * each_kw).sum()
    shares, free_kw = wind.probability.sum(axis=0), power_kw(wind.speeds_ms)
    compare(
        answer,
        mean_kw / (shares @ np.minimum(free_kw, 600)),
        "Cap each turbine's power in each wind, before any sum. Then use equation 4.",
        [
            (efficiency, "That is the efficiency with no cap. Is the cap on each turbine's power?"),
            (mean_kw / (shares @ free_kw), "The lone turbine of equation 4 has the cap too."),
            (mean_kw / 600, "A lone turbine does not reach the cap in every wind. Find its mean."),
        ],
        rtol=0.001,
    )


def cable(answers: Answers, cases: Mapping[str, Problem], cost: Callable[[int], float]) -> None:
    coe_with_cable = answers.function("coe_with_cable")
    grid = np.argwhere(np.ones((6, 6)))
    for gap_m, price in (300, 0.0), (400, 2.0), (220, 0.5):
        power_kw = farm.evaluate(cases["b"], gap_m * grid).power_kw
        turbines, each_gap = cost(len(grid)) / power_kw, price * gap_m / 1000 / power_kw
        joined = (len(grid) - 1) * each_gap
        compare(
            coe_with_cable(gap_m, price),
            turbines + joined,
            "How many gaps must a cable cross to join every turbine? It need make no loop."
            if price
            else "With free cable this is equation 6, for the grid's mean power in case b.",
            [(turbines + 1000 * joined, "The gap is in metres, and the price is per kilometre.")],
            rtol=0.001,
        )
