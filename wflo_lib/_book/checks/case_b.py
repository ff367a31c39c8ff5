"""Checks for "Case b: wind from every side"."""

from collections.abc import Callable

import numpy as np

from wflo_lib._util.checks import Array
from wflo_lib.cost import cost
from wflo_lib.paper import Rerun

from .answers import Answers, compare, expect
from .runs import runs_like


def one_more_turbine(answers: Answers) -> None:
    break_even_kw = answers.function("break_even_kw")
    for power_kw, n in (18000.0, 40), (9000.0, 20):
        total_kw = power_kw * float(cost(n + 1) / cost(n))
        compare(
            break_even_kw(power_kw, n),
            total_kw - power_kw,
            "Set the cost of energy with `n` turbines equal to that with one more.",
            [
                (total_kw, "That is the larger farm's whole power. How much of it is new?"),
                (power_kw / n, "That would do if all turbines cost the same, which they do not."),
            ],
        )


def climb(answers: Answers, power_of: Callable[[Array], float]) -> None:
    function, rng = answers.function("climb"), np.random.default_rng(0)
    start = rng.permutation(100) < 40

    def after(taken: np.ndarray, moves: int) -> np.ndarray:
        ended = np.asarray(function(taken, moves, rng))
        expect(
            ended.shape == (100,) and np.isin(ended, (0, 1)).all(),
            "`climb` should return 100 booleans, one for each cell.",
        )
        expect(ended.sum() == 40, f"{ended.sum():.0f} cells end up taken. Move to an empty cell.")
        expect(
            power_of(ended) > power_of(taken) - 1e-6,
            "The power fell. Try each move on a copy, so that one that is refused leaves no trace.",
        )
        return ended.astype(bool)

    changed = max((after(start, 1) != start).sum() for _ in range(40))
    expect(changed > 0, "With `moves=1`, no move is ever kept. Is one tried?")
    expect(changed == 2, "One move should empty one cell and fill one other.")
    # A climb leaves guessing far behind, and a walk that only stays above its start does not.
    guessed_kw = max(power_of(rng.random(100)) for _ in range(400))
    expect(
        power_of(after(start, 400)) > guessed_kw,
        "It does no better than guessing. Compare each move with the best power so far, and make "
        "the next move from the layout that you kept.",
    )


def good_start(answers: Answers, small: list[Rerun], biswas_kw: float) -> None:
    runs = runs_like(answers.value("warm_runs"), "`warm_runs`", small[0])
    expect(
        all(np.isclose(run.history.power_kw[0], biswas_kw) for run in runs),
        "A run began at another power than that of Biswas's layout. Was it given `start`?",
    )
    mean_kw = np.mean([run.score.power_kw for run in runs])
    compare(
        answers.number("change_kw"),
        mean_kw - small[0].power_kw.mean(),
        "For `change_kw`, compare two means, both with 40 turbines and the smaller budget.",
        [(mean_kw - biswas_kw, "That is the gain over the start itself, not over the other runs.")],
        atol=0.5,
    )
