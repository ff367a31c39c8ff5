"""Checks for "No one best farm"."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import pandas as pd

from wflo_lib._util.checks import Array
from wflo_lib.economics import OFFSHORE

from .answers import Answers, compare, expect


def no_price_finds(answers: Answers) -> None:
    first, middle, last = np.array([(10, 10), (12, 15), (20, 20)])
    for name, (energy, cable) in (
        ("beats_first_below", middle - first),
        ("beats_last_above", last - middle),
        ("switch_price", last - first),
    ):
        compare(
            answers.number(name),
            energy / cable,
            f"For `{name}`, which two designs tie? Set their values of equation 2 equal.",
            [(cable / energy, f"`{name}` is upside down. A price is energy for each metre.")],
        )


def dearer_cable(
    answers: Answers, ours: Sequence[pd.Series], cheapest: pd.Series, rated_kw: float
) -> None:
    def lcoe(dollars: float, design: pd.Series) -> float:
        return OFFSHORE.lcoe(rated_kw, design.aep, dollars * design.cable)

    # The outer two prices choose the two ends of the front.
    least = {price: min(lcoe(price, each) for each in ours) for price in (0, 300, 15_000, 100_000)}
    best_at = answers.function("best_at")
    for price in least:
        design = best_at(price)
        expect(
            isinstance(design, pd.Series) and {"aep", "cable"} <= set(design.index),
            "`best_at` should return the design itself, one of the items of `ours`.",
        )
        expect(
            np.isclose(lcoe(price, design), least[price], rtol=1e-9),
            f"At {price:,} dollars a metre, another design is cheaper. Is each one charged that "
            "price for every metre of its cable?",
        )
    regret = answers.function("regret")
    for price in least:
        compare(
            regret(price),
            lcoe(price, cheapest) - least[price],
            f"`regret` is off at {price:,} dollars a metre. Price both designs afresh: their own "
            "`lcoe` is at the price that we guessed.",
            atol=0.005,
        )


def reference_point(
    answers: Answers,
    hypervolume: Callable[..., float],
    fronts: Mapping[str, Array],
    built: pd.Series,
) -> None:
    for name, point, where in (
        ("from_built", (built.aep, built.cable), "the built farm's own energy and cable"),
        ("from_far", (0.9 * built.aep, 2 * built.cable), "10% less energy and twice the cable"),
    ):
        areas = np.array([hypervolume(front, point) for front in fronts.values()]) / 1e6
        compare(
            answers.array(name, 2),
            areas,
            f"For `{name}`, the reference point has {where}, in that order.",
            [
                (1e6 * areas, f"`{name}` is in MWh × m. Turn it into GWh × km."),
                (areas[::-1], f"In `{name}`, the price sweep comes first."),
            ],
            atol=0.05,
        )
