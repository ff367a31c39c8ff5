"""Checks for "Case c: a prevailing wind"."""

import numpy as np

from wflo_lib._util.checks import Array
from wflo_lib.farm import evaluate
from wflo_lib.optimizers import History
from wflo_lib.problem import Problem
from wflo_lib.wind import WindRose

from .answers import Answers, compare, expect


def one_speed(answers: Answers, wind: WindRose) -> None:
    mean, square, cube = ((wind.probability * wind.speeds_ms**n).sum() for n in (1, 2, 3))
    compare(
        answers.number("steady_ms"),
        cube ** (1 / 3),
        "For `steady_ms`, ask at what speed one turbine makes `free_kw`.",
        [
            (mean, "`steady_ms` is not the mean speed, since power goes as the cube of speed."),
            (square**0.5, "Power goes as the cube of speed, not as its square."),
            ((0.3 * cube) ** (1 / 3), "A turbine's power has a factor of 0.3 in it."),
        ],
    )
    compare(
        answers.number("mean_ms"),
        mean,
        "For `mean_ms`, sum over every direction and every speed.",
        [(wind.speeds_ms.mean(), "The three speeds are not equally likely.")],
    )


def eight_orientations(
    answers: Answers, problem: Problem, biswas: Array, calculated_kw: float
) -> None:
    found = {_pattern(layout) for layout in answers.array("orientations", 8, *biswas.shape)}
    signs = [(1, 1), (1, -1), (-1, 1), (-1, -1)]
    twins = [layout * sign for layout in (biswas, biswas[:, ::-1]) for sign in signs]
    wanted = set(map(_pattern, twins))
    expect(found <= wanted, "One of these is neither a turn nor a mirror image of `biswas`.")
    expect(
        found == wanted,
        f"Some of these are the same: you have {len(found)} of the eight. Two mirrorings make a "
        "half turn, and a quarter turn exchanges x and y.",
    )
    powers_kw = [evaluate(problem, layout).power_kw for layout in twins]
    nearest_kw = min(powers_kw, key=lambda power_kw: abs(power_kw - calculated_kw))
    compare(
        answers.number("nearest_kw"),
        nearest_kw,
        "The layouts are good. Score each on `problem`, and compare it with `calculated_kw`.",
        [(abs(nearest_kw - calculated_kw), "That is the gap. `nearest_kw` is the power itself.")],
        rtol=0,
        atol=1,
    )


def stopping_point(answers: Answers) -> None:
    first_reached = answers.function("first_reached")
    spent, power_kw = np.arange(1, 1000, 200), np.array([100.0, 130.0, 150.0, 150.0, 170.0])

    def answer(target_kw: float) -> float:
        return first_reached(History(spent.copy(), power_kw.copy()), target_kw)

    hint = "Find the first record whose power is at least the target."
    place = 2, "That is a place in the arrays. How many evaluations had been spent there?"
    compare(answer(140.0), spent[2], hint, [place])
    compare(answer(150.0), spent[2], hint, [(spent[4], "To equal the target is to reach it.")])
    compare(answer(90.0), spent[0], "A run may be past the target at its very first record.")
    compare(answer(200.0), np.inf, "A run that never gets there should give `np.inf`.")


def _pattern(layout: Array) -> frozenset[tuple[float, ...]]:
    """Return what sets a layout's power, which neither a shift nor its turbines' order changes."""
    return frozenset(map(tuple, (layout - layout.min(axis=0)).round().tolist()))
