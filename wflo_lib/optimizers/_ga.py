"""A genetic algorithm, with crossover and mutation that suit a layout."""

from typing import Annotated

import numpy as np

from wflo_lib._kernel.steps import log_uniform_steps

from .._util.checks import Array
from ._support.history import History
from ._support.job import Job
from ._support.objective import objective_for
from ._support.options import count
from ._support.start import step_range

_CROSSOVER_CHANCE = 0.3
_TOURNAMENT = 0.2  # the share of the population from which a pair of parents is the best two


def search(job: Job, *, population: Annotated[int, count(least=10)] = 20) -> tuple[Array, History]:
    """Breed layouts by tournament, crossover and mutation. The best of young and old survive."""
    objective, rng, size = objective_for(job), job.rng, population
    low, high = step_range(job.problem)
    with objective:
        layouts, values = [], []
        for _ in range(size):
            layouts.append(objective.random_layout(rng))
            values.append(objective(layouts[-1]))
        while True:
            ranked = np.argsort(np.negative(values), kind="stable")[:size]
            layouts, values = [layouts[i] for i in ranked], [values[i] for i in ranked]
            for steps in log_uniform_steps(rng, size // 2 * 2, low, high).reshape(-1, 2, 2):
                entrants = sorted(rng.permutation(size)[: int(_TOURNAMENT * size)])
                pair = layouts[entrants[0]], layouts[entrants[1]]
                if rng.random() < _CROSSOVER_CHANCE:
                    pair = crossed(*pair, rng)
                for child, step in zip(pair, steps):
                    layouts.append(objective.repair(_mutated(child, step, rng)))
                    values.append(objective(layouts[-1]))
    return objective.outcome()


def crossed(one: Array, other: Array, rng: np.random.Generator) -> tuple[Array, Array]:
    """Cut the site along a random line, and swap the turbines on one side of it.

    Swapping rows at random would mean nothing, as the order of a layout's rows is arbitrary.
    """
    across, cut = rng.standard_normal(2), rng.integers(len(one) + 1)
    one, other = one[np.argsort(one @ across)], other[np.argsort(other @ across)]
    return np.concatenate([one[:cut], other[cut:]]), np.concatenate([other[:cut], one[cut:]])


def _mutated(layout: Array, step: Array, rng: np.random.Generator) -> Array:
    """Move a random turbine. It goes last, so that a repair shifts it and not its neighbours."""
    i, moved = rng.integers(len(layout)), layout.copy()
    moved[i], moved[-1] = layout[-1], layout[i] + step
    return moved
