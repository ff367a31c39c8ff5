"""L-SHADE (Tanabe and Fukunaga, 2014): differential evolution that learns, and shrinks.

The constants are those of its authors' code, but for the first population. Theirs has 18 members
for each coordinate, and 10,000 evaluations for each to spend on them.
"""

from collections.abc import Callable

import numpy as np

from .._util.checks import Array

_MEMORY = 6  # generations whose successful settings are remembered
_ELITE = 0.11  # the share of the members that the others are pulled towards
_ARCHIVE = 2.6  # beaten members kept, for each living one
_LAST_POPULATION = 4


def evolve(
    value_of: Callable[[Array], float], members: Array, budget: int, rng: np.random.Generator
) -> None:
    """Maximise a function of vectors whose coordinates run from -1 to 1."""
    first, length = members.shape
    values, spent = np.array([value_of(member) for member in members]), first
    archive = np.empty((0, length))
    scales, rates, slot = np.full(_MEMORY, 0.5), np.full(_MEMORY, 0.5), 0
    while spent < budget:
        size = population_after(spent, budget, first)
        ranked = np.argsort(-values, kind="stable")[:size]
        members, values = members[ranked], values[ranked]
        if len(archive) > _ARCHIVE * size:
            archive = archive[rng.permutation(len(archive))[: int(_ARCHIVE * size)]]

        recalled = rng.integers(_MEMORY, size=size)
        scale = _positive_cauchy(scales[recalled], rng)
        # A rate that has fallen to nothing is remembered as -∞, and stays at nothing.
        rate = np.clip(rates[recalled] + 0.1 * rng.standard_normal(size), 0, 1)
        trials = _challengers(members, archive, scale, rate, rng)
        trial_values = np.array([value_of(trial) for trial in trials])
        spent += size

        if (won := trial_values > values).any():
            archive = np.concatenate([archive, members[won]])
            gains = trial_values[won] - values[won]
            weights = np.isinf(gains) if np.isinf(gains).any() else gains / gains.max()
            scales[slot] = _lehmer_mean(scale[won], weights)
            alive = rates[slot] >= 0 and weights @ rate[won] > 0
            rates[slot] = _lehmer_mean(rate[won], weights) if alive else -np.inf
            slot = (slot + 1) % _MEMORY
        kept = trial_values >= values
        members[kept], values[kept] = trials[kept], trial_values[kept]


def population_after(spent: int, budget: int, first: int) -> int:
    """Return the population's size, which falls in a straight line as the budget is spent.

    Examples
    --------
    >>> [population_after(spent, 1000, 50) for spent in (0, 500, 1000)]
    [50, 27, 4]
    """
    return round(first + (_LAST_POPULATION - first) * spent / budget)


def _challengers(
    members: Array, archive: Array, scale: Array, rate: Array, rng: np.random.Generator
) -> Array:
    """Return a challenger for each of the ranked members, by "current-to-pbest/1/bin"."""
    size, own = len(members), np.arange(len(members))
    pool = np.concatenate([members, archive])
    elite = rng.integers(max(2, round(_ELITE * size)), size=size)
    one = (own + rng.integers(1, size, size)) % size
    other = rng.integers(len(pool) - 2, size=size)  # and neither of those two
    other += other >= np.minimum(own, one)
    other += other >= np.maximum(own, one)
    mutants = members + scale[:, None] * (members[elite] - members + members[one] - pool[other])
    mutants = np.where(abs(mutants) > 1, (members + np.sign(mutants)) / 2, mutants)
    crossed = rng.random(members.shape) < rate[:, None]
    crossed[own, rng.integers(members.shape[1], size=size)] = True
    return np.where(crossed, mutants, members)


def _positive_cauchy(centres: Array, rng: np.random.Generator) -> Array:
    """Draw around each centre, again if the draw is not positive, and cut it off at 1."""
    draws = np.zeros(len(centres))
    while (again := draws <= 0).any():
        draws[again] = centres[again] + 0.1 * rng.standard_cauchy(again.sum())
    return np.minimum(draws, 1)


def _lehmer_mean(numbers: Array, weights: Array) -> float:
    """Return a weighted mean that leans towards the larger numbers."""
    return float((weights * numbers**2).sum() / (weights * numbers).sum())
