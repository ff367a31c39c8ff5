"""A wind resource grid: Weibull sectors that differ from place to place."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._util.checks import Array, InputError, frozen
from ..site import Site
from ..wind import WEIBULL_EDGES_MS, WindRose, weibull_bins
from ._grid import check_grid_size, checked_axes, checked_values, filled, interpolated

_SUM_TOLERANCE = 0.05  # a .wrg rounds each sector's frequency to a thousandth


@dataclass(frozen=True, eq=False)
class WindGrid:
    """Weibull sectors at hub height, at each point of a rectangular grid.

    Between the points, the frequencies, A and k are interpolated bilinearly. The wakes are computed
    at free speeds that are common to the farm, and each turbine's power is then weighted by the
    rose at its own place. That is no terrain model: the flow neither turns nor speeds up in it.

    Parameters
    ----------
    x_m, y_m
        The grid's coordinates, each in rising order.
    directions_deg
        The middles of the sectors.
    frequency, a, k
        Each sector's share of the time, and its Weibull scale and shape, with the axes x, y and
        sector. NaN marks a hole. At each point the shares are scaled to sum to exactly 1.

    Examples
    --------
    >>> scale = np.array([[[7.0], [7.0]], [[9.0], [9.0]]])
    >>> ones = np.ones((2, 2, 1))
    >>> grid = WindGrid([0, 1000], [0, 1000], [270], ones, scale, 2 * ones)
    >>> grid.mean_speed_ms([[0, 0], [500, 0]]).round(2)
    array([6.2 , 7.09])
    """

    x_m: Array
    y_m: Array
    directions_deg: Array
    frequency: Array
    a: Array
    k: Array

    def __post_init__(self) -> None:
        x_m, y_m = checked_axes("the wind grid", self.x_m, self.y_m)
        directions = frozen("the wind grid's directions", self.directions_deg)
        shape = len(x_m), len(y_m), len(directions)
        check_grid_size("the wind grid", *shape)
        if len(np.unique(directions % 360)) < len(directions):
            raise InputError("the wind grid has two sectors with one direction")
        frequency, a, k = (
            checked_values(f"the wind grid's {name}", getattr(self, name), shape)
            for name in ("frequency", "a", "k")
        )
        if (frequency < 0).any() or (a <= 0).any() or (k <= 0).any():
            raise InputError(
                "in a wind grid, A and k must be above zero, and no frequency below it"
            )
        total = frequency.sum(axis=2, keepdims=True)
        if (wrong := abs(total - 1) > _SUM_TOLERANCE).any():
            raise InputError(
                f"a wind grid's frequencies must sum to 1 at each point, not {total[wrong][0]:.4g}"
            )
        frequency = checked_values("the frequencies", frequency / total, shape)
        values = x_m, y_m, directions, frequency, a, k
        for name, value in zip(("x_m", "y_m", "directions_deg", "frequency", "a", "k"), values):
            object.__setattr__(self, name, value)

    @cached_property
    def holes(self) -> Any:
        """Which of the grid's points have no wind."""
        return np.isnan(self.frequency + self.a + self.k).any(axis=2)

    @cached_property
    def _filled(self) -> list[Array]:
        return [filled(values, self.holes) for values in (self.frequency, self.a, self.k)]

    def sectors_at(self, points: ArrayLike) -> list[Array]:
        """Return the frequencies, A and k at points of shape (..., 2), with a last axis of sectors.

        Off the grid and in its holes, the nearest values hold.
        """
        return interpolated(self.x_m, self.y_m, points, *self._filled)

    def rose_at(self, point: ArrayLike) -> WindRose:
        """Return the wind rose at one point."""
        return WindRose.from_weibull(self.directions_deg, *self.sectors_at(point))

    def mean_speed_ms(self, points: ArrayLike) -> Array:
        """Return the mean wind speed, Σ f A Γ(1 + 1/k), at points of shape (..., 2)."""
        from scipy.special import gamma

        frequency, a, k = self.sectors_at(points)
        return (frequency * a * gamma(1 + 1 / k)).sum(axis=-1)

    def mean_rose(self, site: Site) -> WindRose:
        """Return the rose of the mean frequencies, A and k over a site: a `Problem`'s `wind`."""
        low, high = np.reshape(site.bounds, (2, 2))
        shares = (np.indices((24, 24)).reshape(2, -1).T + 0.5) / 24
        points = low + shares * (high - low)
        on_site = points[site.distance_outside(points) == 0]
        sectors = self.sectors_at(on_site if len(on_site) else site.project(points))
        return WindRose.from_weibull(self.directions_deg, *(each.mean(axis=0) for each in sectors))


class LocalRoses:
    """A grid's wind on the directions and speeds of a problem's rose, which may be finer.

    Attributes
    ----------
    sector, share
        For each of the rose's directions: its sector of the grid, and its part of that sector.
    bin, part
        For each of the rose's speeds: its Weibull bin, and its part of that bin.
    """

    def __init__(self, grid: WindGrid, wind: WindRose) -> None:
        edges, compass = wind.speed_edges_ms, getattr(wind, "compass", None)
        # The grid's directions are as measured, and the rose's may have been turned to the site's.
        measured = wind.directions_deg if compass is None else compass.to_true(wind.directions_deg)
        apart = (measured[:, None] - grid.directions_deg + 180) % 360 - 180
        self.sector = abs(apart + 1e-6).argmin(axis=1)
        parts = np.bincount(self.sector, minlength=len(grid.directions_deg))
        if edges is None or not np.isin(WEIBULL_EDGES_MS, edges).all() or not parts.all():
            raise InputError(
                "with a wind grid, the problem's wind must be the grid's `mean_rose`, or that rose "
                "refined. To use another wind, set `wind_grid` to None"
            )
        self._grid, self.share = grid, 1 / parts[self.sector]
        # A bin that the problem has split shares its probability by width, as in `split_at`.
        self.bin = np.searchsorted(WEIBULL_EDGES_MS, edges[:-1], side="right") - 1
        self.part = np.diff(edges) / np.diff(WEIBULL_EDGES_MS)[self.bin]

    def by_sector(self, points: ArrayLike) -> Array:
        """Return the probabilities, with the axes point, sector of the grid, and speed."""
        frequency, a, k = self._grid.sectors_at(points)
        return (frequency[..., None] * weibull_bins(a, k))[..., self.bin] * self.part

    def by_direction(self, points: ArrayLike) -> Array:
        """Return the probabilities, with the axes point, direction of the rose, and speed."""
        return self.by_sector(points)[..., self.sector, :] * self.share[:, None]
