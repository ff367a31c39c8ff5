"""Checks for "Why this is hard"."""

from collections.abc import Callable
from dataclasses import replace

from numpy.typing import ArrayLike

from wflo_lib._util.checks import Array
from wflo_lib.farm import evaluate
from wflo_lib.problem import Problem

from .answers import Answers, compare, expect


def lucky_draws(answers: Answers) -> None:
    draws = answers.number("needed")
    expect(draws >= 1 and draws.is_integer(), "Draws come in whole numbers, from 1 up.")
    chance = 1 - 0.99**draws
    expect(
        chance >= 0.95,
        f"That many succeed {chance:.3%} of the time. What is the chance that every draw misses?",
    )
    expect(1 - 0.99 ** (draws - 1) < 0.95, "That many are enough, but fewer would do.")


def longer_legs(
    answers: Answers,
    climb: Callable[[Array, int, int, int], tuple[int, int]],
    land_b: Array,
    starts: Array,
    landscape_step_m: int,
) -> None:
    count_ends, some = answers.function("count_ends"), starts[:60]
    for reach in 12, 4:
        compare(
            count_ends(some, reach * landscape_step_m),
            len({climb(land_b, row, column, reach) for row, column in some}),
            "`reach_m` is in metres, but `climb` counts rows. Climb from the starts that your "
            "function is given, and count each end point once.",
        )
    step_cost = answers.function("step_cost")
    for reach in 1, 3, 10:
        side = 2 * reach + 1
        expect(
            step_cost(reach) in (side**2 - 1, side**2),  # with or without the point stood on
            "`count_ends` is good. For `step_cost`, count the points of `nearby` in `climb`.",
        )


def smooth_wake(answers: Answers, case_a: Problem) -> None:
    answer = answers.number("smooth_slope")
    smooth = replace(case_a, wake="gaussian")

    def power(x: float) -> float:
        return evaluate(smooth, [(1000, 1400), (x, 1000)]).power_kw

    slope = (power(1050.01) - power(1049.99)) / 0.02
    compare(
        answer,
        slope,
        "Use equation 3 with a small step, and the turbines at (1000, 1400) and (x, 1000).",
        [
            (0, "That is the flat floor of Jensen's wake. `pair_power` always scores `case_a`."),
            (2 * slope, "The two points of equation 3 are two steps apart."),
        ],
        rtol=0.02,
        atol=0.005,
    )
    x = answers.number("stuck_x_m")
    expect(
        power(x) < min(power(x - 2), power(x + 2)) - 1e-6,
        "For `stuck_x_m`, look for a point inside the wake at which your curve is level.",
    )


def off_grid(answers: Answers, tiny: Problem, tiny_best: ArrayLike) -> None:
    layout = answers.array("off_grid", 6, 2)
    expect(
        (abs(layout - 400) <= 300 + 1e-6).all(),
        "To be fair to the grid, keep every x and y between 100 m and 700 m.",
    )
    score = evaluate(tiny, layout)
    expect(score.feasible, f"Two turbines are less than {tiny.spacing_m:.0f} m apart.")
    to_beat = evaluate(tiny, tiny_best).power_kw
    expect(
        score.power_kw > to_beat + 1e-6,
        f"That makes {score.power_kw:,.1f} kW, and the grid's best {to_beat:,.1f} kW. "
        "Could a short step take one turbine past the edge of a wake?",
    )
