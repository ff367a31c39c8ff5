"""Values on a rectangular grid of points, interpolated bilinearly."""

import functools
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._util.checks import Array, InputError, frozen
from ..site import Site

MAX_POINTS, MAX_VALUES = 4_000_000, 12_000_000


def check_grid_size(what: str, columns: int, rows: int, per_point: int = 1) -> None:
    """Refuse a grid that is too large, before anything is made of it."""
    if columns * rows > MAX_POINTS or columns * rows * per_point > MAX_VALUES:
        most = min(MAX_POINTS, MAX_VALUES // per_point)
        raise InputError(
            f"{what} has {columns:,} × {rows:,} points, and the limit is {most:,}: cut it down to "
            "the site, or make it coarser"
        )


def checked_axes(what: str, x_m: ArrayLike, y_m: ArrayLike) -> tuple[Array, Array]:
    """Return a grid's two axes."""
    axes = frozen(f"{what}'s x", x_m), frozen(f"{what}'s y", y_m)
    if any(len(axis) < 2 or (np.diff(axis) <= 0).any() for axis in axes):
        raise InputError(f"{what} needs two or more values of x and of y, each in rising order")
    return axes


def checked_values(name: str, values: ArrayLike, shape: tuple[int, ...]) -> Array:
    """Return a read-only copy of a grid's values, in which NaN marks a hole."""
    try:
        array = np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be numbers: {error}") from None
    if array.shape != shape:
        raise InputError(f"{name} must have the shape {shape}, with x first, not {array.shape}")
    if np.isinf(array).any() or np.isnan(array).all():
        raise InputError(f"{name} must be finite, or NaN where there is no value")
    array.flags.writeable = False
    return array


def filled(values: Array, holes: Any) -> Array:
    """Return the values with each hole filled from the nearest point that has one."""
    if not holes.any():
        return values
    from scipy.ndimage import distance_transform_edt

    return values[tuple(distance_transform_edt(holes, return_distances=False, return_indices=True))]


def interpolated(x_m: Array, y_m: Array, points: ArrayLike, *fields: Array) -> list[Array]:
    """Return each field at points of shape (..., 2). Off the grid, its edge's value holds."""
    xy = np.asarray(points, dtype=np.float64)
    (i, u), (j, v) = _cell(x_m, xy[..., 0]), _cell(y_m, xy[..., 1])
    if fields[0].ndim > 2:
        u, v = u[..., None], v[..., None]
    return [
        (1 - u) * ((1 - v) * field[i, j] + v * field[i, j + 1])
        + u * ((1 - v) * field[i + 1, j] + v * field[i + 1, j + 1])
        for field in fields
    ]


def _cell(axis: Array, at: Array) -> tuple[Any, Array]:
    """Return the cell that holds each coordinate, and how far across it that lies."""
    place = np.asarray(np.interp(at, axis, np.arange(len(axis))))
    cell = np.minimum(place.astype(int), len(axis) - 2)
    return cell, place - cell


@functools.lru_cache(maxsize=4)
def check_covers(what: str, grid: Any, site: Site) -> None:
    """Refuse a grid that misses part of a site. Each point stands for the land nearest to it."""
    import shapely

    x_edges, y_edges = (
        np.r_[
            1.5 * axis[0] - axis[1] / 2, (axis[1:] + axis[:-1]) / 2, 1.5 * axis[-1] - axis[-2] / 2
        ]
        for axis in (grid.x_m, grid.y_m)
    )
    extent = shapely.box(x_edges[0], y_edges[0], x_edges[-1], y_edges[-1])
    if (missed := site.shape.difference(extent).area / site.shape.area) > 1e-9:
        spans = [
            f"x {box[0]:.0f} to {box[2]:.0f} and y {box[1]:.0f} to {box[3]:.0f}"
            for box in (extent.bounds, site.bounds)
        ]
        advice = "Are both in one coordinate system?" if missed > 0.999 else "Use a smaller site"
        raise InputError(
            f"{what} misses {100 * missed:.3g}% of the site: it spans {spans[0]}, and the site "
            f"{spans[1]}. {advice}"
        )
    i, j = np.nonzero(grid.holes)
    x_min, y_min, x_max, y_max = site.bounds
    near = (x_edges[i + 1] > x_min) & (x_edges[i] < x_max)
    near &= (y_edges[j + 1] > y_min) & (y_edges[j] < y_max)
    i, j, margin = i[near], j[near], 1e-3
    corners = (
        x_edges[i] + margin,
        y_edges[j] + margin,
        x_edges[i + 1] - margin,
        y_edges[j + 1] - margin,
    )
    shapely.prepare(site.shape)
    if len(inside := np.flatnonzero(shapely.intersects(site.shape, shapely.box(*corners)))):
        raise InputError(
            f"{what} has no value at {len(inside):,} of its points on the site, the first at "
            f"({grid.x_m[i[inside[0]]]:.0f}, {grid.y_m[j[inside[0]]]:.0f}). Fill the holes, or "
            "leave them out of the site with --setback"
        )
