"""Checks for "Ants for wind farms"."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from wflo_lib._scoring.score import Score
from wflo_lib._util.checks import Array

from .answers import Answers, Unanswered, compare, expect


def share_out(answers: Answers, allocate: Callable[[Array, int], Array]) -> None:
    loss = np.array([0, 26, 37, 37])
    tau = loss / loss.sum()
    compare(
        answers.array("four_shares", 4),
        tau,
        "By equation 1, a turbine's pheromone is its share of the whole loss.",
        [(loss, "Those are the losses. Shares of pheromone add up to 1.")],
    )
    counts = answers.array("four_counts", 4)
    expect((counts == counts.round()).all(), "Ants come in whole numbers.")
    expect(
        counts.sum() == 10,
        f"That makes {counts.sum():.0f} ants, not ten. Round down, then hand out the spare ones.",
    )
    compare(counts, allocate(tau, 10), "The spare ants go to the largest remainders.")


def push_and_clip(answers: Answers, SIDE: float, RADIUS: float) -> None:
    shortcut = answers.function("push_and_clip")
    middle, r = SIDE / 2, RADIUS
    centre = [middle, middle]

    def lands(wish: list[float], others: list[list[float]], wanted: list[float], hint: str) -> None:
        compare(shortcut(wish, others), wanted, hint, rtol=0, atol=0.001)

    free = [middle + 1.5 * r, middle]
    lands(free, [centre], free, "A wish that is outside every disc should stay where it is.")
    lands([-50.0, SIDE + 80], [centre], [0, SIDE], "Clip both x and y to the site, at both ends.")
    inside = [middle - 0.3 * r, middle + 0.4 * r]
    lands(
        inside,
        [centre],
        [middle - 0.6 * r, middle + 0.8 * r],
        "A wish inside a disc should move straight away from its centre, as far as its rim.",
    )
    expect(
        math.dist(shortcut(inside, [centre]), centre) > r - 1e-8,
        "Push to `RADIUS`. Without its extra hair, rounding leaves many points just inside.",
    )
    lands(
        [middle + 0.25 * r, middle],
        [centre, [middle + 1.5 * r, middle]],
        [middle + 0.5 * r, middle],
        "Take each disc once, in order, and start each push from where the last one ended. "
        "The shortcut may well end on forbidden ground.",
    )
    lands(
        [0.25 * r, middle],
        [[0.5 * r, middle]],
        [0, middle],
        "Clip last, after the pushes, even if that takes the point back into a disc.",
    )
    with np.errstate(all="ignore"):
        gap = math.dist(shortcut(centre, [centre]), centre)
    expect(
        math.isclose(gap, r, abs_tol=0.001),
        "A wish exactly on a turbine must reach the rim too. Do you divide by its distance?",
    )


def selfish(answers: Answers, start_score: Score) -> None:
    keeps = answers.function("selfish")
    try:
        noted = answers.value("farm_gains")
    except Unanswered:
        noted = []
    count = len(noted) if isinstance(noted, list) else None
    try:
        _try_moves(keeps, start_score)
    finally:
        if count is not None:
            del noted[count:]  # the student's rule notes our made-up moves too


def _try_moves(keeps: Callable[..., bool], start_score: Score) -> None:
    for own_gain, farm_gain, hint in [
        (1, 3, "A move that helps both turbine i and the farm should be kept."),
        (1, -3, "Your rule refuses a move that helps turbine i and harms the farm."),
        (-1, 3, "Your rule keeps a move that harms turbine i. Only its own power counts."),
        (0, 0, "Your rule keeps a move that gains nothing."),
    ]:
        count = len(start_score.turbine_power_kw)
        for i in 0, count - 1:
            gains = np.full(count, (farm_gain - own_gain) / (count - 1))
            gains[i] = own_gain
            new = replace(
                start_score,
                power_kw=start_score.power_kw + farm_gain,
                turbine_power_kw=start_score.turbine_power_kw + gains,
            )
            kept = keeps(i, start_score, new)
            expect(np.size(kept) == 1, "Give back one True or False, for turbine i alone.")
            expect(bool(kept) == (own_gain > 0), hint)
