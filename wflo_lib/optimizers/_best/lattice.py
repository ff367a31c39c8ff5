"""Starts on a random lattice. Its rows can all miss the common wind directions at once."""

import numpy as np

from wflo_lib._util.checks import Array
from wflo_lib.layouts import repair
from wflo_lib.problem import Problem

_MOST_POINTS = 200_000


def random_shape(rng: np.random.Generator) -> Array:
    """Draw a lattice's shape: its cell's area over a turbine's share, angle, shear and aspect."""
    return rng.uniform([1.0, 0, -0.5, 1], [1.7, np.pi, 0.5, 1.7])


def similar_shape(shape: Array, rng: np.random.Generator) -> Array:
    """Vary a shape by too little to turn its rows into the wind."""
    return shape * np.exp(rng.normal(0, [0.05, 0, 0, 0.02])) + rng.normal(0, [0, 0.015, 0.02, 0])


def lattice_layout(
    problem: Problem, turbines: int, shape: Array, rng: np.random.Generator
) -> Array | None:
    """Lay a lattice of this shape over the site, at a random offset.

    The points within the site are taken first, then the nearest ones outside, which are pulled
    onto the boundary. The answer is None if that cannot be made feasible.
    """
    site = problem.site
    low, high = np.reshape(site.bounds, (2, 2))
    area, angle, shear, aspect = shape
    cell = np.sqrt(site.area_m2 / turbines * area)
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    basis = cell * np.array([[1 / aspect, 0], [shear / aspect, aspect]]) @ turn

    half = (high - low) / 2 + cell
    across, along = (np.abs(np.linalg.inv(basis)).T @ half).astype(int) + 1
    if 4 * across * along > _MOST_POINTS:  # a sliver of land in a vast box
        return None
    places = np.indices((2 * across + 1, 2 * along + 1)).reshape(2, -1).T - (across, along)
    points = (low + high) / 2 + (places + rng.random(2) - 0.5) @ basis
    order = np.lexsort((rng.random(len(points)), site.distance_outside(points)))
    return repair(problem, points[order[:turbines]]) if len(points) >= turbines else None
