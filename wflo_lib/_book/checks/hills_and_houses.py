"""Checks for "Hills and houses"."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from wflo_lib._util.checks import Array
from wflo_lib.farm import evaluate
from wflo_lib.problem import Problem
from wflo_lib.surroundings import Noise, WindGrid

from .answers import Answers, compare, expect


def _added_dba(levels: Array) -> float:
    return 10 * math.log10(np.sum(10 ** (levels / 10)))


def decibels_by_hand(answers: Answers) -> None:
    levels = np.array([38, 36, 33])
    compare(
        answers.number("total_dba"),
        _added_dba(levels),
        "For `total_dba`, turn each level into a power, add them, and turn the sum back.",
        [
            (levels.sum(), "Decibels are logarithms, so they do not add. Powers do."),
            (levels.mean(), "More turbines cannot be quieter than the loudest of them alone."),
            (2 * _added_dba(levels / 2), "Unrelated sounds add as powers: use 10, and not 20."),
        ],
        rtol=0,
        atol=0.06,
    )
    room = (10**4.2 - np.sum(10 ** (levels / 10))) / 10**3
    compare(
        answers.number("more_turbines"),
        math.floor(room),
        "For `more_turbines`, find the power that is left under the limit, and share it out.",
        [
            (math.ceil(room), "The last of those would take the house past its limit."),
            (room, "Only whole turbines can be built."),
        ],
    )


def taller_tower(
    answers: Answers, lone_kw: Callable[[float], float], sensitivity: Callable[[float], float]
) -> None:
    windier = (100 / 70) ** 0.2
    estimated, computed = sensitivity(8) * (windier - 1), lone_kw(8 * windier) / lone_kw(8) - 1
    mistakes = [
        (windier - 1, "That is the gain in speed. What does it do to the energy?"),
        (3 * (windier - 1), "The sensitivity is 3 only for a turbine with no rated power."),
        (windier**3 - 1, "The power goes as the cube only below the rated power."),
        (1 + computed, "That is the ratio of the energies. Give the gain."),
    ]
    for name, wanted, hint in (
        ("estimated_gain", estimated, "multiply the share by which A grows by `sensitivity(8)`"),
        ("computed_gain", computed, "compare `lone_kw` at the new scale with `lone_kw(8)`"),
    ):
        compare(answers.number(name), wanted, f"For `{name}`, {hint}.", mistakes, rtol=0, atol=6e-4)


def turn_one_down(
    answers: Answers, noise: Noise, hilly: Problem, loud: Array, houses: Array
) -> None:
    quieted_dba = answers.function("quieted_dba")
    for house in houses:
        distances_m = np.linalg.norm(loud - house, axis=1)
        each = noise.of_one_turbine_dba(distances_m, hilly.turbine.hub_height_m)
        loudest = np.arange(len(each)) == each.argmax()
        for cut_db in 3, 0, 10:
            compare(
                quieted_dba(loud, house, cut_db),
                _added_dba(each - cut_db * loudest),
                "Lower the largest of the turbines' levels at that house, and then add them all.",
                [
                    (_added_dba(each) - cut_db, "That turns every turbine down, and not just one."),
                    (each.max() - cut_db, "The house still hears the other turbines."),
                    (_added_dba(each + cut_db * loudest), "That turns the turbine up."),
                ],
                rtol=0,
                atol=0.01,
            )


def low_hill(
    answers: Answers,
    hilly: Problem,
    hill_grid: Callable[[float], WindGrid],
    designs: dict[str, list[Array]],
) -> None:
    given, wanted = answers.value("low_hill"), hill_grid(0.03)
    expect(
        isinstance(given, Problem) and given.wind_grid,
        "`low_hill` should be a problem that has a `wind_grid`.",
    )
    expect(
        given.wind_grid.a.shape == wanted.a.shape and np.allclose(given.wind_grid.a, wanted.a),
        "`hill_grid` takes the extra speed on the top as a fraction. Leave the top where it was.",
    )
    low, blind = replace(hilly, wind_grid=wanted), designs["Wakes only"][0]
    layout = answers.array("low_layout", len(blind), 2)
    expect(evaluate(low, layout).feasible, "`low_layout` breaks the spacing, or leaves the site.")
    expect(
        not any(np.array_equal(layout, old) for olds in designs.values() for old in olds),
        "That is one of the lesson's layouts. Search the low hill for a new one.",
    )

    def gain(ours: Problem, theirs: Problem) -> float:
        return evaluate(ours, layout).aep_mwh / evaluate(theirs, blind).aep_mwh - 1

    compare(
        answers.number("low_gain"),
        gain(low, low),
        "Divide your layout's AEP by the other's, both in `low_hill`, and take away 1.",
        [
            (gain(*problems), "`aep_mwh` scores on the high hill unless it is given a problem.")
            for problems in ((hilly, hilly), (low, hilly), (hilly, low))
        ],
        rtol=0,
        atol=6e-5,
    )
