"""CMA-ES, from the package cma, on the turbines' coordinates."""

from typing import Annotated

import numpy as np
from cma import CMAEvolutionStrategy
from threadpoolctl import threadpool_limits

from .._util.checks import Array, InputError
from ._support.history import History
from ._support.job import Job
from ._support.objective import objective_for
from ._support.options import Positive, count, switch

# Without a penalty the cloud drifts off the site, where all samples are repaired to one place.
_PENALTY = 0.05
_MOST_TURBINES_IN_FULL = 2000


def search(
    job: Job,
    *,
    population: Annotated[int, count(least=4)] = 60,
    spread: Positive = 0.5,
    diagonal: Annotated[bool, switch] = True,
) -> tuple[Array, History]:
    """Adapt a Gaussian cloud of layouts, starting afresh whenever it has converged.

    A sample is scored as repaired, less a little for the distance that the repair moved it.

    Parameters
    ----------
    population
        The samples in each generation.
    spread
        The cloud's first standard deviation, as a share of the distance between neighbours.
    diagonal
        Learn a variance for each coordinate, and no covariances: faster to learn and to compute.
    """
    objective = objective_for(job)
    if not diagonal and job.turbines > _MOST_TURBINES_IN_FULL:
        raise InputError(
            f"diagonal=false is limited to {_MOST_TURBINES_IN_FULL:,} turbines; use diagonal=true"
        )
    # Lengths are in units of the distance between neighbours, from a corner of the site.
    unit = np.sqrt(job.problem.site.area_m2 / job.turbines)
    origin = np.array(job.problem.site.bounds[:2])
    settings = {
        "popsize": population,
        "CMA_diagonal": diagonal,
        "randn": lambda *shape: job.rng.standard_normal(shape),
        "seed": np.nan,  # leaves numpy's global generator alone
        "verbose": -9,
        "signals_filename": "",
    }

    def loss(sample: Array) -> float:
        layout = origin + unit * sample.reshape(-1, 2)
        repaired = objective.repair(layout)
        moved = ((repaired - layout) ** 2).sum() / unit**2
        value = max(objective(repaired), -1e300)  # an infeasible layout's may be -∞
        return -value * (1 - np.sign(value) * _PENALTY * moved / job.turbines)

    with objective, threadpool_limits(1):
        while True:
            start = (objective.random_layout(job.rng) - origin).ravel() / unit
            strategy = CMAEvolutionStrategy(start, spread, settings)
            while not strategy.stop():
                samples = strategy.ask()
                strategy.tell(samples, [loss(sample) for sample in samples])
    return objective.outcome()
