"""The depth of the water over a site."""

import math
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._util.checks import Array, InputError, positive
from ..site import Setback, Site, cut_back
from ._grid import check_grid_size, checked_axes, checked_values, filled, interpolated

# A contour is drawn on a grid up to this many times finer, of at most so many points.
_MOST_REFINEMENT, _MOST_CONTOUR_POINTS = 8, 1_000_000
_MOST_VERTICES = 10_000


@dataclass(frozen=True, eq=False)
class Seabed:
    """The depth of the water at each point of a rectangular grid, and bilinearly in between.

    Parameters
    ----------
    x_m, y_m
        The grid's coordinates, each in rising order.
    depth_m
        Metres below the surface, with the axes x and y. NaN marks a hole.

    Examples
    --------
    >>> Seabed([0, 1000], [0, 1000], [[20, 20], [40, 60]]).at([[500, 500]])
    array([35.])
    """

    x_m: Array
    y_m: Array
    depth_m: Array

    def __post_init__(self) -> None:
        x_m, y_m = checked_axes("the depth grid", self.x_m, self.y_m)
        check_grid_size("the depth grid", len(x_m), len(y_m))
        depth_m = checked_values("the depths", self.depth_m, (len(x_m), len(y_m)))
        if np.nanmax(depth_m) <= 0:
            raise InputError("no depth is above zero: give depths below the surface, not heights")
        for name, value in ("x_m", x_m), ("y_m", y_m), ("depth_m", depth_m):
            object.__setattr__(self, name, value)

    @cached_property
    def holes(self) -> Any:
        """Which of the grid's points have no depth."""
        return np.isnan(self.depth_m)

    @cached_property
    def _filled(self) -> Array:
        return filled(self.depth_m, self.holes)

    def at(self, points: ArrayLike) -> Array:
        """Return the depth at points of shape (..., 2). Dry land has a depth of zero."""
        return np.maximum(interpolated(self.x_m, self.y_m, points, self._filled)[0], 0)

    def no_deeper_than(self, site: Site, max_depth_m: float) -> Site:
        """Return a site on which no turbine may stand in deeper water. Cables may cross that."""
        limit = positive("the greatest depth", max_depth_m)
        label, faults = f"water deeper than {limit:g} m", partial(_too_deep, self, limit)
        return cut_back(site, Setback(label, self._deeper_than(limit, site), faults))

    def _deeper_than(self, limit: float, site: Site) -> Any:
        """Return a shape that holds all of the site's deeper water, and very little else."""
        import shapely
        from contourpy import FillType, contour_generator

        x_min, y_min, x_max, y_max = site.bounds
        axes = [
            np.r_[low - 1, axis[(axis > low - 1) & (axis < high + 1)], high + 1]
            for axis, low, high in ((self.x_m, x_min, x_max), (self.y_m, y_min, y_max))
        ]
        finer = math.isqrt(_MOST_CONTOUR_POINTS // (len(axes[0]) * len(axes[1])))
        finer = min(max(finer, 1), _MOST_REFINEMENT)
        x, y = (
            np.interp(np.arange((len(axis) - 1) * finer + 1) / finer, np.arange(len(axis)), axis)
            for axis in axes
        )
        depth = self.at(np.stack(np.meshgrid(x, y), axis=-1))
        # The contour runs straight across a cell, where the true one curves. The depth along it is
        # off by at most a quarter of the cell's twist, so the cell's corners are deepened by that.
        twist = np.pad(abs(np.diff(np.diff(depth, axis=0), axis=1)), 1)
        corners = twist[:-1, :-1], twist[1:, :-1], twist[:-1, 1:], twist[1:, 1:]
        depth = depth + np.maximum.reduce(corners) / 4
        contours = contour_generator(x, y, depth, fill_type=FillType.OuterOffset)
        parts = []
        for points, offsets in zip(*contours.filled(limit, max(depth.max(), limit) + 1)):
            outline, *holes = np.split(np.asarray(points), offsets[1:-1])
            parts.append(shapely.Polygon(outline, holes).buffer(0))
        exact = shape = shapely.union_all(parts).simplify(1e-7)
        by_m = 0.25
        while shapely.get_num_coordinates(shape) > _MOST_VERTICES:
            shape, by_m = exact.simplify(by_m).buffer(by_m, join_style="mitre"), 2 * by_m
        return shape.buffer(1e-5, join_style="mitre")


def _too_deep(seabed: Seabed, limit: float, points: Array) -> dict[int, str]:
    depths = seabed.at(points)
    return {
        int(i): f"stands in {depths[i]:.6g} m of water, and the limit is {limit:g} m"
        for i in np.flatnonzero(depths > limit + 1e-6)
    }
