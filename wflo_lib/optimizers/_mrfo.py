"""Manta ray foraging optimisation (Zhao, Zhang and Wang, 2020), as a variant.

It departs from its authors' code in one place. Their somersault draws two numbers for a member,
and ours two for each coordinate. With theirs the leap is a blend of two vectors, which seldom
changes the order of the keys.
"""

from collections.abc import Callable, Iterator

import numpy as np

from .._util import portable
from .._util.checks import Array

_SOMERSAULT = 2


def evolve(
    value_of: Callable[[Array], float],
    members: Array,
    budget: int,
    rng: np.random.Generator,
    chaotic: bool = False,
) -> None:
    """Maximise a function of vectors whose coordinates run from -1 to 1.

    If `chaotic`, the logistic map sets the turns of the cyclone's spiral.
    """
    size, chaos = len(members), logistic_map(rng)
    values = np.array([value_of(member) for member in members])

    def challenge(trials: Array) -> None:
        trials = np.where(abs(trials) > 1, rng.uniform(-1, 1, trials.shape), trials)
        trial_values = np.array([value_of(trial) for trial in trials])
        won = trial_values > values
        members[won], values[won] = trials[won], trial_values[won]

    generations = -((size - budget) // (2 * size))
    for done in range(generations):
        best = members[values.argmax()].copy()
        turns = np.fromiter(chaos, float, size) if chaotic else rng.random(size)
        spiral = 2 * portable.exp(turns * (1 - done / generations)) * portable.sin_of_turns(turns)
        challenge(_forage(members, best, spiral[:, None], (done + 1) / generations, rng))
        pull, push = rng.random((2, *members.shape))
        challenge(members + _SOMERSAULT * (pull * best - push * members))


def _forage(
    members: Array, best: Array, spiral: Array, progress: float, rng: np.random.Generator
) -> Array:
    """Move each member after the one before it, and to the food in a chain or in a cyclone."""
    in_cyclone, exploring = rng.random((2, len(members), 1)) < [[[0.5]], [[1 - progress]]]
    food = np.where(in_cyclone & exploring, rng.uniform(-1, 1, members.shape), best)
    ahead = np.concatenate([food[:1], members[:-1]])
    stride = 2 * rng.random(members.shape) * np.sqrt(rng.standard_exponential(members.shape))
    chain, cyclone = members + stride * (food - members), food + spiral * (food - members)
    return np.where(in_cyclone, cyclone, chain) + rng.random(members.shape) * (ahead - members)


def logistic_map(rng: np.random.Generator) -> Iterator[float]:
    """Yield u ← 4u(1 - u), from a random start."""
    u = rng.random()
    while True:
        previous, u = u, 4 * u * (1 - u)
        # Rounding can drop the orbit onto a fixed point, which it would never leave.
        if not 0 < u < 1 or u == previous:
            u = rng.random()
        yield u
