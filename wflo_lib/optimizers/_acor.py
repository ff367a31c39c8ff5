"""Ant colony optimisation for continuous domains (ACO_R), on the turbines' coordinates.

This is the method of Socha and Dorigo (2008), with every coordinate drawn along its own axis.
"""

from typing import Annotated

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from .._util.checks import Array
from ._support.history import History
from ._support.job import Job
from ._support.objective import Objective, objective_for
from ._support.options import Positive, count

_ANTS = 20  # new layouts between two updates of the archive


def _aligned_layouts(objective: Objective, rng: np.random.Generator, size: int) -> Array:
    """Return random layouts, with rows so ordered that turbine i is in the same area in each.

    A method that mixes coordinates needs this: the mean of two corners is the crowded middle.
    """
    layouts = np.array([objective.random_layout(rng) for _ in range(size)])
    for layout in layouts[1:]:
        layout[:] = layout[linear_sum_assignment(cdist(layouts[0], layout, "sqeuclidean"))[1]]
    return layouts


def search(
    job: Job,
    *,
    population: Annotated[int, count(least=2)] = 100,
    locality: Positive = 0.5,
    spread: Positive = 0.45,
) -> tuple[Array, History]:
    """Sample layouts around the members of an archive of the best, and repair each.

    Parameters
    ----------
    population
        The archive's size, k.
    locality
        q: a member of rank r (from 0) guides an ant with weight exp(-r² / 2q²k²).
    spread
        ξ: a coordinate's standard deviation over its mean distance from the other members'.
    """
    objective, size = objective_for(job), population
    weight = np.exp(-0.5 * (np.arange(size) / (locality * size)) ** 2)
    with objective:
        archive = _aligned_layouts(objective, job.rng, size)
        power = np.array([objective(layout) for layout in archive])
        while True:
            best = np.argsort(-power, kind="stable")[:size]
            archive, power = archive[best], power[best]
            guides = archive[job.rng.choice(size, _ANTS, p=weight / weight.sum())]
            sigma = spread * np.abs(archive - guides[:, None]).sum(axis=1) / (size - 1)
            layouts = [objective.repair(layout) for layout in job.rng.normal(guides, sigma)]
            archive = np.concatenate([archive, layouts])
            power = np.append(power, [objective(layout) for layout in layouts])
    return objective.outcome()
