"""The water cycle algorithm (Eskandar, Sadollah, Bahreininejad and Hamdi, 2012), as a variant.

It departs from its authors' code in two places, as keys that tie or move in step stop changing the
layout. A stream that flows to the sea draws a step for each coordinate, as their other streams do.
And a coordinate that leaves its bounds is drawn afresh, where theirs is clipped.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .._util.checks import Array

_LEADERS = 4  # the sea, which is member 0, and the rivers
_RAIN_CHANCE = 0.1
_MERGED = 1e-16  # the distance from the sea within which water evaporates


def evolve(
    value_of: Callable[[Array], float], members: Array, budget: int, rng: np.random.Generator
) -> None:
    """Maximise a function of vectors whose coordinates run from -1 to 1."""
    size = len(members)
    values = np.array([value_of(member) for member in members])
    ranked = np.argsort(-values, kind="stable")
    members, values = members[ranked], values[ranked]
    leader = leaders(values)
    for _ in range(-((size - budget) // (size - 1))):
        steps, fresh = 2 * rng.random(members.shape), rng.uniform(-1, 1, members.shape)
        for i in [*range(_LEADERS, size), *range(1, _LEADERS)]:
            moved = members[i] + steps[i] * (members[leader[i]] - members[i])
            members[i] = np.where(abs(moved) > 1, fresh[i], moved)
            values[i] = value_of(members[i])
            while values[i] > values[j := leader[i]]:  # it takes its leader's place
                members[[i, j]], values[[i, j]] = members[[j, i]], values[[j, i]]
                i = j
        # Rain renews a stream that has met the sea, and all the streams of a river that has.
        merged = np.linalg.norm(members - members[0], axis=1) < _MERGED
        dry = merged[:_LEADERS] | (rng.random(_LEADERS) < _RAIN_CHANCE)
        rain = np.where(leader == 0, merged, dry[leader])
        rain[:_LEADERS] = False
        members[rain] = rng.uniform(-1, 1, members[rain].shape)


def leaders(values: Array) -> NDArray[np.intp]:
    """Return the member that each flows to, given their values from the best down.

    The rivers flow to the sea. Each leader has streams in proportion to its lead over the best one.

    Examples
    --------
    >>> leaders(np.array([-1, -3, -4, -4, -5, -6, -7, -7, -8, -8, -9, -9])).tolist()
    [0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 2, 3]
    """
    streams, last = len(values) - _LEADERS, values[_LEADERS]
    lead = values[:_LEADERS] - last if -np.inf < last < values[0] else np.ones(_LEADERS)
    shares = np.searchsorted(np.cumsum(lead) / lead.sum(), (np.arange(streams) + 0.5) / streams)
    return np.concatenate([np.zeros(_LEADERS, np.intp), shares])
