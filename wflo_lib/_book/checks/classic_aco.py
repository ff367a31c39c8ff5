"""Checks for "Ants and trails"."""

import math
from collections.abc import Callable

import numpy as np

from wflo_lib._util.checks import Array

from .answers import Answers, compare


def three_roads(answers: Answers) -> None:
    km, trails = np.array([10, 20, 40]), np.array([1, 1, 8])
    appeal, unsquared = trails / km**2, trails / km
    squaring = "The visibility has a weight of 2, which is an exponent."
    compare(
        answers.array("three_chances", 3),
        appeal / appeal.sum(),
        "Find each road's appeal, from the top line of equation 2. The chances add up to 1.",
        [(unsquared / unsquared.sum(), squaring)],
        atol=0.004,
    )
    compare(
        answers.number("third_trail"),
        appeal[0] * km[2] ** 2,
        "For `third_trail`, make the first and third appeals equal. Give the trail itself.",
        [(unsquared[0] * km[2], squaring)],
    )


def steady_trail(
    answers: Answers, tour_ants: int, Q: float, evaporation: float, optimum: float
) -> None:
    gain = tour_ants * Q / optimum
    compare(
        answers.number("ceiling"),
        gain / evaporation,
        "A steady trail loses as much in an iteration as it gains.",
        [
            (gain / evaporation / tour_ants, "Every ant lays pheromone on the tour, not just one."),
            (gain, "That is one iteration's gain. At what level does evaporation match it?"),
        ],
    )
    compare(
        answers.number("half_life"),
        math.log(0.5) / math.log(1 - evaporation),
        "For `half_life`, each iteration leaves the same share of what was left before. "
        "Solve for the number of iterations, and do not round it.",
    )


def winner_lays(
    answers: Answers,
    lay_trails: Callable[[Array, list[list[int]]], Array],
    length: Callable[[list[int]], float],
    tour_cities: int,
    tour_ants: int,
) -> None:
    lay = answers.function("winner_lays")
    rng = np.random.default_rng(0)
    for _ in range(2):
        trail = rng.random((tour_cities, tour_cities))
        trail += trail.T
        walked = [rng.permutation(tour_cities).tolist() for _ in range(tour_ants)]
        winner, loser = min(walked, key=length), max(walked, key=length)
        compare(
            lay(trail, walked),
            lay_trails(trail, [winner] * tour_ants),
            "Evaporate every trail once. Then lay on the shortest of `walked`, in both directions.",
            [
                (lay_trails(trail, [winner]), "The winner should lay as much as all the ants."),
                (lay_trails(trail, [loser] * tour_ants), "The winner has the shortest tour."),
                (lay_trails(trail, walked), "Every ant is still laying on its own tour."),
            ],
            rtol=1e-6,
        )


def best_and_spread(answers: Answers) -> None:
    # Runs differ in level, and late ants are worse, so that each slip changes the result. The ants
    # are so many that both usual forms of the standard deviation pass.
    level, lateness = np.array([1, 3, 8])[:, None, None], np.arange(1, 5)[:, None]
    trial = level * lateness * np.random.default_rng(0).uniform(1, 2, (3, 4, 400))
    best, last = trial.min(axis=(1, 2)).mean(), trial[:, -1]
    spread = last.std(axis=1).mean()
    compare(
        answers.function("best_and_spread")(trial),
        [best, spread],
        "Find one best and one final spread for each run, then average each over the runs.",
        [
            ([last.min(axis=1).mean(), spread], "A run's best tour may come in any iteration."),
            ([best, last.std()], "That spread mixes the runs. Take it among one run's ants."),
        ],
    )
