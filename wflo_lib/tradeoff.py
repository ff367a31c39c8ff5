"""Energy against cable: the Pareto front, of layouts that no other beats on both."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._scoring.compiled import compiled
from ._scoring.goals import CablePrice
from ._util.checks import InputError, whole
from .optimizers import Result, optimize
from .optimizers._support.job import UnscoredLayout
from .problem import Problem

__all__ = ["front", "sweep", "undominated"]

# The prices of cable, as multiples of the first layout's wake loss over its length of cable.
_CHEAPEST, _DEAREST = 0.25, 8.0
_LEAST_LOSS = 0.02  # a roomy site may have no wakes to set that scale


def sweep(
    problem: Problem,
    turbines: int | None = None,
    *,
    points: int = 8,
    seed: int = 0,
    evaluations: int | None = None,
    start: ArrayLike | None = None,
    progress: bool = False,
) -> Iterator[tuple[float, Result]]:
    """Search at rising prices of cable, and yield each price (kW per metre) with its result.

    Each search starts from the previous one's layout, and maximises the power minus the price
    times the length of cable, by annealing.
    Every layout keeps the problem's rules, any turbine class and noise limit included.

    Parameters
    ----------
    turbines, seed, progress
        As for `optimize`.
    points
        The number of prices, of which the first is zero.
    evaluations
        The moves at each price: by default 5,000 for each turbine.
    start
        The first search's start. By default the problem's own layout, or else a random one.
    """
    CablePrice(0.0).check(problem)
    points, seed = whole("the number of points", points, 2), whole("the seed", seed, 0)
    own = problem.layout
    if start is None and own is not None and turbines in (None, len(own)):
        start = own
    if turbines is None:
        turbines = problem.turbines if start is None else len(np.asarray(start))
    if turbines is None:
        raise InputError(f"{problem.name} sets no number of turbines; give one (--turbines N)")
    moves = 5000 * turbines if evaluations is None else evaluations

    def searches(start: ArrayLike | None) -> Iterator[tuple[float, Result]]:
        scale = 0.0
        for k, multiple in enumerate([0.0, *np.geomspace(_CHEAPEST, _DEAREST, points - 1)]):
            price = float(multiple * scale)
            goal = CablePrice(price) if price else "energy"
            result = optimize(
                problem,
                turbines,
                "annealing",
                seed * points + k,
                moves,
                progress,
                goal=goal,
                start=start,
            )
            score, start = result.score, result.layout
            loss_kw = score.power_kw * max(1 / score.efficiency - 1, _LEAST_LOSS)
            if problem.wind_grid:  # shorter cables may also cost the turbines their good ground
                mean_kw = compiled(problem).free_kw * len(result.layout)
                loss_kw += max(score.power_kw / score.efficiency - mean_kw, 0)
            try:
                cable_m = max(score.cable_m or 0.0, 1.0)
            except InputError as error:
                raise UnscoredLayout.of(result.layout, error) from error
            scale = scale or loss_kw / cable_m
            yield price, result

    return searches(start)


def undominated(aep_mwh: ArrayLike, cable_m: ArrayLike) -> NDArray[np.intp]:
    """Return the indices of the designs on the Pareto front, with the least cable first.

    A design is on the front if no other has as much energy and as little cable. Of identical
    designs, the first is kept.

    Examples
    --------
    >>> undominated(aep_mwh=[10, 12, 11, 10], cable_m=[5, 7, 8, 5]).tolist()
    [0, 1]
    """
    energy = np.asarray(aep_mwh, dtype=float)
    order = np.lexsort((-energy, np.asarray(cable_m)))
    best_before = np.maximum.accumulate(np.r_[-np.inf, energy[order]])[:-1]
    return order[energy[order] > best_before]


def front(results: Sequence[Result]) -> list[Result]:
    """Return the results that no other beats on both energy and cable, least cable first."""
    scores = [result.score for result in results]
    kept = undominated([s.aep_mwh for s in scores], [s.cable_m or 0.0 for s in scores])
    return [results[k] for k in kept]
