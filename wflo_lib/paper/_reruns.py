"""Our runs of the methods in the paper's tables."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from .._util.checks import Array, InputError, one_of
from ..farm import evaluate, wind_speeds
from ..problem import Problem
from ..study import Run, shared_runs

# Ours is not named CMRFO5, because we do not know which chaotic map the 5 stands for.
_RIVALS = {"milp": "MILP", "lshade": "L-SHADE", "wca": "WCA", "mrfo": "MRFO", "cmrfo": "CMRFO"}
# These depart from their authors' steps. Their modules say where.
_VARIANTS = {"wca", "mrfo", "cmrfo"}


@dataclass(frozen=True, eq=False)
class Rerun:
    """Independent runs of one method, with one number of turbines and one budget.

    Attributes
    ----------
    problem, method, turbines
        As given to `optimize`.
    runs
        One for each seed.
    colony
        For the ants, their number and the number of iterations. For a rival, None.
    """

    problem: Problem
    method: str
    turbines: int
    runs: list[Run]
    colony: tuple[int, int] | None = None

    def __post_init__(self) -> None:
        if not self.runs:
            raise InputError("a rerun needs at least one seed")

    @property
    def name(self) -> str:
        """The method's name, as tables print it."""
        return "ACO" if self.colony else _RIVALS[self.method]

    @property
    def label(self) -> str:
        """The method's name, with "variant" added if our version departs from the published one."""
        return f"{self.name} variant" if self.method in _VARIANTS else self.name

    @property
    def budget(self) -> str:
        """The budget of one run, in words."""
        if self.colony:
            return "{} × {}".format(*self.colony)
        return f"{self.runs[0].evaluations:,} layouts"

    @property
    def power_kw(self) -> Array:
        """Each run's final power."""
        return np.array([run.score.power_kw for run in self.runs])

    @property
    def best(self) -> Run:
        """The run that ended with the most power."""
        return self.runs[int(self.power_kw.argmax())]


def rerun_ants(
    problem: Problem, turbines: int, seeds: Iterable[int], ants: int, iterations: int
) -> Rerun:
    """Run the paper's ants once for each seed, or fetch the runs if they are made already.

    Examples
    --------
    >>> from wflo_lib import load_problem
    >>> ours = rerun_ants(load_problem("mosetti-b"), 40, [0, 1], ants=10, iterations=5)
    >>> ours.name, ours.budget, ours.power_kw.shape
    ('ACO', '10 × 5', (2,))
    """
    runs = shared_runs(problem, "aco", turbines, seeds, ants=ants, iterations=iterations)
    return Rerun(problem, "aco", turbines, runs, (ants, iterations))


def rerun_rival(
    problem: Problem,
    method: str,
    turbines: int,
    seeds: Iterable[int] = (0,),
    evaluations: int | None = None,
) -> Rerun:
    """Run ``milp``, ``lshade``, ``wca``, ``mrfo`` or ``cmrfo`` on the grid, once for each seed.

    The MILP's objective cannot tell a column along the wind from its mirror image, and the
    solver's choice between them may vary with the machine. So each gets the one with more power.

    Examples
    --------
    >>> from wflo_lib import load_problem
    >>> ours = rerun_rival(load_problem("mosetti-b"), "lshade", 40, [0], evaluations=100)
    >>> ours.name, ours.budget
    ('L-SHADE', '100 layouts')
    """
    one_of("rival", method, _RIVALS)
    runs = shared_runs(problem, method, turbines, seeds, evaluations)
    if method == "milp":
        runs = [_with_ties_settled(problem, run) for run in runs]
    return Rerun(problem, method, turbines, runs)


def _with_ties_settled(problem: Problem, run: Run) -> Run:
    """Turn each column end to end, where that adds power and keeps the MILP's objective."""
    _, south_m, _, north_m = problem.site.bounds
    layout, score, optimum = run.layout, run.score, _squared_deficits(problem, run.layout)
    for x in np.unique(layout[:, 0]):
        turned, in_column = layout.copy(), layout[:, 0] == x
        turned[in_column, 1] = south_m + north_m - layout[in_column, 1][::-1]
        trial = evaluate(problem, turned)
        tied = np.isclose(_squared_deficits(problem, turned), optimum, rtol=1e-9, atol=0)
        if tied and trial.feasible and trial.power_kw > score.power_kw:
            layout, score = turned, trial
    history = replace(run.history, power_kw=np.array([score.power_kw]))
    return replace(run, layout=layout, score=score, history=history, value=score.power_kw)


def _squared_deficits(problem: Problem, layout: Array) -> float:
    """Return the MILP's objective: the turbines' squared deficits, weighted by the wind rose."""
    wind = problem.wind
    return sum(
        share * ((1 - wind_speeds(problem, layout, direction_deg, speed_ms) / speed_ms) ** 2).sum()
        for direction_deg, shares in zip(wind.directions_deg, wind.probability)
        for speed_ms, share in zip(wind.speeds_ms, shares)
        if speed_ms > 0
    )
