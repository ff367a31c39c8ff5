"""The playground's levels: small problems with the paper's turbine, each teaching one thing."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from wflo_lib import Problem, Site, WindRose, load_problem, published_layout


@dataclass(frozen=True)
class Level:
    """A layout to improve until it is as efficient, or its energy as cheap, as the goal asks.

    `goal` has a place for that figure. Only where it is a CoE may turbines be added and removed.
    `lesson` is shown on winning, and must be true of every layout that wins.
    """

    title: str
    problem: Problem
    start: ArrayLike
    goal: str
    lesson: str
    efficiency: float | None = None
    coe: float | None = None


def all_levels() -> list[Level]:
    """Return the levels in the order of play."""
    north, all_round = load_problem("mosetti-a"), load_problem("mosetti-b")
    rose = WindRose(np.array([0.0, 270.0]), north.wind.speeds_ms, np.full((2, 1), 0.5))
    two_winds = replace(north, wind=rose)
    return [
        Level(
            "Step aside",
            _on_a_square(north, 1200),
            [[700, 1100], [700, 700], [700, 200], [300, 700]],
            "Drag the turbines out of each other's wakes, to reach {} efficiency.",
            "A wake is long but narrow, so a short step sideways does more than a long way back.",
            efficiency=1,
        ),
        Level(
            "Mind the gap",
            _on_a_square(north, 800),
            [[x, 800] for x in range(0, 801, 200)] + [[x, 0] for x in range(100, 800, 200)],
            "The back row is in the gaps, and still loses power: reach {} efficiency.",
            "Wakes widen until they close the gaps, so a turbine can do better by moving closer.",
            efficiency=1,
        ),
        Level(
            "Two winds",
            _on_a_square(two_winds, 1000),
            [[x, 500] for x in range(100, 1000, 200)],
            "The wind is from the north half the time, and the west the rest: reach {} efficiency.",
            "The score is a mean over the winds, and a row that suits one is the worst in another.",
            efficiency=1,
        ),
        Level(
            "Nowhere to hide",
            _on_a_square(all_round, 1000),
            [[x, y] for x in (300, 500, 700) for y in (300, 500, 700) if (x, y) != (500, 500)],
            "Now the wind comes from all round: reach {} efficiency.",
            "With wind from all round, no step escapes every wake. Distance weakens them, "
            "so the boundary is the best land.",
            efficiency=0.96,
        ),
        Level(
            "How many?",
            all_round,
            [[1000, 1000]],
            "Add turbines until the cost of energy (CoE) is down to {}.",
            "Efficiency fell, and yet the energy got cheaper: a larger order costs less for each "
            "turbine.",
            coe=1.85e-3,
        ),
        Level(
            "Call the ants",
            north,
            published_layout("grady-a30"),
            "This published layout is slow to mend by hand: run the ants to reach {} efficiency.",
            "Ants need no insight. They try moves at random, mostly for the turbines that lose "
            "most, and keep those that help.",
            efficiency=0.98,
        ),
    ]


def _on_a_square(problem: Problem, side_m: float) -> Problem:
    return replace(problem, site=Site.rectangle(0, 0, side_m, side_m))
