"""Checks for "Cables"."""

from collections.abc import Callable

import numpy as np
from scipy.spatial import distance_matrix

from wflo_lib._util.checks import Array
from wflo_lib.cables import Network

from .answers import Answers, compare, expect


def two_extremes(answers: Answers, d: Array, shortest: Array, length: Callable[..., float]) -> None:
    expect(
        (_tree(answers, "best_for_one", len(shortest)) == -1).all(),
        "In `best_for_one`, a cable carries two turbines or more. What does a parent's carry?",
    )
    excess = length(_tree(answers, "best_for_all", len(shortest)), d) - length(shortest, d)
    expect(
        excess < 0.01,
        f"`best_for_all` could be {excess:,.0f} m shorter. Does Q = n rule out any tree?",
    )


def second_bound(answers: Answers, d: Array, shortest: Array, length: Callable[..., float]) -> None:
    bound = answers.function("lower_bound")
    rng = np.random.default_rng(0)
    for turbines, capacity in (7, 3), (12, 5):
        towers = rng.uniform(0, 3000, (turbines + 1, 2))
        distances = distance_matrix(towers, towers)
        needed = distances[-1].sum()
        compare(
            bound(distances, capacity),
            needed / capacity,
            "How far must all the turbines' power travel, and how many can share a metre of cable? "
            "Use only the function's own arguments.",
            [
                (needed, "That gives each turbine a cable to itself. How many can share one?"),
                (distances[0].sum() / capacity, "The substation is the last row, not the first."),
            ],
        )
    expect(
        answers.number("largest_q") == d[-1].sum() // length(shortest, d),
        "`largest_q` is a whole number: the last Q at which your bound exceeds the spanning tree.",
    )


def move_the_platform(answers: Answers, built: Array, network: Network) -> None:
    central = answers.value("central")
    expect(isinstance(central, Network), "`central` should be all that `cables.route` returns.")
    expect(len(central.parents) == len(built), "Route all the turbines of `built`.")
    away = np.linalg.norm(central.substation - built.mean(axis=0))
    expect(
        away < 0.1 * np.ptp(built, axis=0).min(),
        f"Its substation is {away:,.0f} m from the middle. It needs the mean x and the mean y.",
    )
    expect(
        central.types[-1].capacity == network.types[-1].capacity,
        "Keep the lesson's capacity, or the comparison is not fair.",
    )
    compare(
        answers.number("saved_m"),
        network.length_m - central.length_m,
        "For `saved_m`, compare the `length_m` of the two networks.",
    )


def _tree(answers: Answers, name: str, turbines: int) -> Array:
    """Return an answer that must be a list of parents, with no loop."""
    given = answers.array(name, turbines)
    expect(
        np.isin(given, range(-1, turbines)).all(),
        f"Each parent in `{name}` is a turbine from 0 to {turbines - 1}, or -1 for the substation.",
    )
    reached = parents = given.astype(int)
    for _ in range(turbines):
        reached = np.append(parents, -1)[reached]
    expect((reached == -1).all(), f"`{name}` has a loop, so some power never arrives.")
    return parents
