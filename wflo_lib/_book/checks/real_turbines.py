"""Checks for "Real turbines and smooth wakes"."""

from dataclasses import replace

import numpy as np

from wflo_lib import Problem, Turbine, evaluate
from wflo_lib._util.checks import Array

from .answers import Answers, compare


def mean_wind(answers: Answers, speeds: Array, probability: Array, v80: Turbine) -> None:
    chances, strengths = probability.sum(axis=0), np.array([1, 0.6])
    compare(
        answers.number("mean_wind_ms"),
        chances @ speeds,
        "For `mean_wind_ms`, first add up the sectors to get the chance of each speed.",
        [(speeds.mean(), "The speeds are not equally likely. Weight each by its chance.")],
        rtol=0.01,
    )
    at_mean = v80.power_kw(strengths * (chances @ speeds))
    true = np.array([chances @ v80.power_kw(strength * speeds) for strength in strengths])
    for name, wanted, other, hint in [
        ("at_mean_wind_kw", at_mean, true, "take the mean speed first, and then its power"),
        (
            "true_mean_kw",
            true,
            at_mean,
            "find the power at every speed, and weight it by its chance",
        ),
    ]:
        compare(
            answers.array(name, 2),
            wanted,
            f"For `{name}`, {hint}.",
            [
                (other, f"`{name}` holds the other kind of mean."),
                (wanted[0] * strengths, "It is the speeds that are scaled, not the power."),
                (wanted[0] * strengths**3, "The V80 is no simple cube. Use its power curve."),
            ],
            rtol=0.02,  # the weaker wind may be cut into new bins
        )


def momentum(answers: Answers) -> None:
    ring_sum = answers.function("ring_sum")
    for depth, sigma in (0.5, 40), (0.2, 130):

        def bell(c: Array, depth: float = depth, sigma: float = sigma) -> Array:
            return depth * np.exp(-np.square(c) / (2 * sigma**2))

        area = np.pi * sigma**2
        compare(
            ring_sum(bell),
            area * depth * (2 - depth),
            "`ring_sum` fails on a bell of ours. A ring's area is its circumference times its "
            "width. Are the rings thin, and do they reach far enough?",
            [
                (2 * area * depth, "That sums the missing speed alone. Less air flows in a wake."),
                (
                    2 * area * depth * (2 - depth),
                    "Each ring is counted twice. No radius is below 0.",
                ),
            ],
            rtol=0.02,
        )
    wanted = 0.8 * np.pi * 40**2 / 2
    compare(
        answers.number("expected_m2"),
        wanted,
        "For `expected_m2`, write v in terms of δ in equation 7, and cancel what both sides share.",
        [
            (2 * wanted, "The thrust in equation 7 has a factor of one half."),
            (4 * wanted, "Equation 7 has the rotor's radius, not its diameter."),
        ],
    )


def growth(answers: Answers, horns_rev: Problem, built: Array) -> None:
    given = answers.array("aep_range_mwh", 2)
    mwh = np.array(
        [evaluate(replace(horns_rev, wake_expansion=k), built).aep_mwh for k in (0.03, 0.05)]
    )
    compare(
        given,
        mwh,
        "Change nothing but the growth. Is your problem `horns_rev`, with its 1° directions?",
        [
            (mwh[::-1], "Which growth makes wakes fade sooner? Look at the order."),
            (mwh / 8.76, "Those are mean powers in kW. A score also has `aep_mwh`."),
        ],
        rtol=0.001,
    )
