"""Classic ant colony optimisation, on the travelling-salesperson problem (the paper's section 4.1).

Cities are an array of shape (n, 2). A tour lists each city's row once, and returns to its start.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._util.checks import InputError

__all__ = ["TourResult", "ant_system", "shortest_tour", "tour_length"]

_MAX_EXACT_CITIES = 20
_MAX_TRAIL_VALUES = 100_000_000  # 800 MB


@dataclass(frozen=True, eq=False)
class TourResult:
    """What a colony found, and how it got there.

    Attributes
    ----------
    tour : ndarray, shape (n,)
        The shortest tour that any ant walked.
    length : float
        Its length, in the cities' units.
    best_tours : ndarray, shape (iterations, n)
        The shortest tour so far, after each iteration.
    lengths : ndarray, shape (iterations, ants)
        The length of every ant's tour.
    trails : ndarray, shape (iterations + 1, n, n)
        The pheromone on each edge: at the start, and after each iteration.
    """

    tour: NDArray[np.intp]
    length: float
    best_tours: NDArray[np.intp]
    lengths: NDArray[np.float64]
    trails: NDArray[np.float64]


def tour_length(cities: ArrayLike, tour: ArrayLike) -> float:
    """Return the length of a closed tour.

    Parameters
    ----------
    cities : array_like, shape (n, 2)
        The cities' positions.
    tour : array_like, shape (n,)
        The numbers 0 to n - 1, in the order of the visits.

    Examples
    --------
    >>> tour_length([(0, 0), (3, 0), (3, 4)], [0, 1, 2])
    12.0
    """
    points = _checked_cities(cities)
    order = np.asarray(tour)
    if order.ndim != 1 or not np.array_equal(np.sort(order), np.arange(len(points))):
        raise InputError(f"a tour must list each of the cities 0 to {len(points) - 1} once")
    visited = points[order.astype(np.intp)]
    return float(np.linalg.norm(visited - np.roll(visited, -1, axis=0), axis=1).sum())


def shortest_tour(cities: ArrayLike) -> NDArray[np.intp]:
    """Return a shortest tour, exactly, by dynamic programming over sets of cities.

    The shortest path from city 0 through a set of cities, ending at j, is a shortest path
    through the set without j, plus one edge. The work grows as n² 2ⁿ.

    Parameters
    ----------
    cities : array_like, shape (n, 2)
        The positions of at most 20 cities.

    Examples
    --------
    >>> square = [(0, 0), (1, 1), (1, 0), (0, 1)]
    >>> tour_length(square, shortest_tour(square))
    4.0
    """
    distance = _distances(_checked_cities(cities))
    if len(distance) > _MAX_EXACT_CITIES:
        raise InputError(
            f"the exact method takes at most {_MAX_EXACT_CITIES} cities, not {len(distance)}: "
            "use ant_system"
        )
    # A set is a bit mask over the cities other than 0: bit j stands for city j + 1.
    others = len(distance) - 1
    sets = np.arange(1 << others)
    sizes = np.bitwise_count(sets)
    path = np.full((len(sets), others), np.inf)  # axes: set, last city
    path[1 << np.arange(others), np.arange(others)] = distance[0, 1:]
    for size in range(2, others + 1):
        of_size = sets[sizes == size]
        for last in range(others):
            ending = of_size[of_size & (1 << last) != 0]
            path[ending, last] = (path[ending ^ (1 << last)] + distance[1:, last + 1]).min(axis=1)

    tour, remaining = [0], len(sets) - 1
    while remaining:
        last = int(np.argmin(path[remaining] + distance[1:, tour[-1]]))
        tour.append(last + 1)
        remaining ^= 1 << last
    return np.array(tour, dtype=np.intp)


def ant_system(
    cities: ArrayLike,
    *,
    ants: int = 20,
    iterations: int = 100,
    trail_weight: float = 1.0,
    visibility_weight: float = 2.0,
    evaporation: float = 0.2,
    seed: int = 0,
) -> TourResult:
    """Search for a short tour with ants that lay and follow trails.

    An ant at city i goes to an unvisited city j with a probability in proportion to
    τᵢⱼ^α (1 / dᵢⱼ)^β. After each iteration τ ← (1 − ρ) τ + Σₖ Δτᵏ, where Δτᵏ = Q / Lₖ on the
    edges of ant k's tour, whose length is Lₖ.

    Each ant starts at a random city. Every trail starts at 1, and Q is the mean length of a random
    tour divided by the number of ants, so that the cities' units make no difference.

    Parameters
    ----------
    cities : array_like, shape (n, 2)
        The positions of three or more cities, all different.
    ants
        The tours walked in each iteration.
    iterations
        The rounds of walking and then laying pheromone.
    trail_weight
        α. At 0 the ants ignore the trails.
    visibility_weight
        β. At 0 the ants ignore distance when they choose.
    evaporation
        ρ, the share of each trail that is lost in an iteration: at least 0, and below 1.
    seed
        The seed of the random choices.

    Returns
    -------
    TourResult
        The best tour, and the history of the tours and the trails.

    Examples
    --------
    >>> result = ant_system([(0, 0), (1, 1), (1, 0), (0, 1)], ants=5, iterations=10)
    >>> result.length, result.trails.shape
    (4.0, (11, 4, 4))
    """
    points = _checked_cities(cities)
    n = len(points)
    for name, count, least in ("ants", ants, 1), ("iterations", iterations, 1), ("seed", seed, 0):
        if not isinstance(count, Integral) or count < least:
            raise InputError(f"{name} must be a whole number of at least {least}, not {count!r}")
    for name, value, limit in (
        ("trail_weight", trail_weight, math.inf),
        ("visibility_weight", visibility_weight, math.inf),
        ("evaporation", evaporation, 1),
    ):
        if not isinstance(value, Real) or not 0 <= value < limit:
            raise InputError(f"{name} must be at least 0 and below {limit}, not {value!r}")
    if (iterations + 1) * n * n > _MAX_TRAIL_VALUES:
        raise InputError(
            f"the trails of {n} cities over {iterations} iterations would take more than "
            f"{8 * _MAX_TRAIL_VALUES / 1e6:.0f} MB: use fewer of either"
        )
    distance = _distances(points)
    same = np.argwhere(np.triu(distance == 0, k=1))
    if len(same):
        raise InputError(f"cities {same[0, 0]} and {same[0, 1]} are at the same place")

    rng = np.random.default_rng(seed)
    deposit = distance.sum() / (n - 1) / ants
    log_visibility = -np.log(distance + np.eye(n))
    trails = np.ones((iterations + 1, n, n))
    lengths = np.empty((iterations, ants))
    best_tours = np.empty((iterations, n), dtype=np.intp)
    best_length = math.inf
    for step in range(iterations):
        # Logarithms, because a large weight or a long-unused trail would underflow to zero.
        log_trail = np.log(np.maximum(trails[step], np.finfo(float).tiny))
        tours = _walk(trail_weight * log_trail + visibility_weight * log_visibility, ants, rng)
        following = np.roll(tours, -1, axis=1)
        lengths[step] = distance[tours, following].sum(axis=1)
        laid = np.zeros((n, n))
        np.add.at(laid, (tours, following), deposit / lengths[step, :, None])
        trails[step + 1] = (1 - evaporation) * trails[step] + (laid + laid.T)
        if lengths[step].min() < best_length:
            best_length, best_tour = float(lengths[step].min()), tours[lengths[step].argmin()]
        best_tours[step] = best_tour
    return TourResult(best_tour, best_length, best_tours, lengths, trails)


def _walk(log_appeal: NDArray[np.float64], ants: int, rng: np.random.Generator) -> NDArray[np.intp]:
    """Walk all the ants side by side, and return their tours, shape (ants, n)."""
    n = len(log_appeal)
    # One row of draws for each ant, so that a plain loop over the ants makes the same choices.
    draws = rng.random((ants, n))
    tours = np.empty((ants, n), dtype=np.intp)
    tours[:, 0] = draws[:, 0] * n
    visited = np.zeros((ants, n), dtype=bool)
    for stop in range(1, n):
        here = tours[:, stop - 1]
        visited[np.arange(ants), here] = True
        choices = np.where(visited, -np.inf, log_appeal[here])
        wheel = np.exp(choices - choices.max(axis=1, keepdims=True)).cumsum(axis=1)
        tours[:, stop] = np.argmax(wheel > draws[:, stop, None] * wheel[:, -1:], axis=1)
    return tours


def _checked_cities(cities: ArrayLike) -> NDArray[np.float64]:
    try:
        points = np.asarray(cities, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"cities must be pairs of numbers (x, y): {error}") from None
    if points.ndim != 2 or points.shape[1] != 2:
        raise InputError(f"cities must have the shape (n, 2), not {points.shape}")
    if len(points) < 3:
        raise InputError(f"a tour needs at least 3 cities, not {len(points)}")
    unplaced = np.flatnonzero(~np.isfinite(points).all(axis=1))
    if len(unplaced):
        raise InputError(f"city {unplaced[0]} has a coordinate that is NaN or infinite")
    return points


def _distances(points: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.linalg.norm(points[:, None] - points[None, :], axis=2)
