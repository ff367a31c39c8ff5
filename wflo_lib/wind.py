"""Wind roses: how often the wind blows from each direction at each speed."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ._util.checks import MAX_ROSE_CELLS, Array, InputError, frozen, positive

__all__ = ["WindRose"]

_MAX_DIRECTIONS = 3_600
# Published roses are rounded, and their benchmarks are scored on the values as printed.
_SUM_TOLERANCE = 1e-3
_LONE_SECTOR_DEG = 10.0
WEIBULL_EDGES_MS = np.r_[0.0, np.arange(0.5, 41)]


@dataclass(frozen=True, eq=False)
class WindRose:
    """The probability of each direction and speed. Rows and columns may come in any order.

    Parameters
    ----------
    directions_deg
        Where the wind comes from, clockwise from north. Repeats (0° and 360°) are merged.
    speeds_ms
        Free wind speeds at hub height.
    probability
        A row for each direction and a column for each speed, summing to 1.
    sector_deg
        The width that each direction stands for. By default the directions' own spacing.
    speed_edges_ms
        If given, each speed stands for the bin between two of these edges. Otherwise it is exact.

    Examples
    --------
    >>> rose = WindRose([360, 90, 0], [12], [[0.25], [0.5], [0.25]])
    >>> rose.directions_deg, rose.probability[:, 0]
    (array([ 0., 90.]), array([0.5, 0.5]))
    """

    directions_deg: Array
    speeds_ms: Array
    probability: Array
    sector_deg: float | None = None
    speed_edges_ms: Array | None = None

    def __post_init__(self) -> None:
        given_directions = frozen("wind directions", self.directions_deg)
        given_speeds = frozen("wind speeds", self.speeds_ms)
        given = frozen("wind probabilities", self.probability, ndim=2)
        if given.shape != (len(given_directions), len(given_speeds)):
            raise InputError(
                f"a rose with {len(given_directions)} directions and {len(given_speeds)} speeds "
                f"needs that many rows and columns of probabilities, not {given.shape}"
            )
        _check_size(*given.shape)
        if given.min() < 0 or given_speeds.min() < 0:
            raise InputError("wind speeds and probabilities cannot be negative")
        if abs(given.sum() - 1) > _SUM_TOLERANCE:
            raise InputError(f"wind probabilities must sum to 1, but sum to {given.sum():.6g}")
        if self.sector_deg is not None:
            positive("the sector width", self.sector_deg)

        wrapped = (given_directions % 360).round(10) % 360
        directions, row = np.unique(wrapped, return_inverse=True)
        speeds, column = np.unique(given_speeds, return_inverse=True)
        probability = np.zeros((len(directions), len(speeds)))
        np.add.at(probability, np.ix_(row, column), given)
        object.__setattr__(self, "directions_deg", frozen("wind directions", directions))
        object.__setattr__(self, "speeds_ms", frozen("wind speeds", speeds))
        object.__setattr__(self, "probability", frozen("wind probabilities", probability, 2))

        if self.speed_edges_ms is not None:
            edges = frozen("speed edges", self.speed_edges_ms)
            if len(edges) != len(speeds) + 1 or (np.diff(edges) <= 0).any():
                raise InputError("speed edges must rise, and be one more than the speeds")
            if (speeds < edges[:-1]).any() or (speeds > edges[1:]).any():
                raise InputError("each wind speed must lie between its two edges")
            object.__setattr__(self, "speed_edges_ms", edges)

    @classmethod
    def from_weibull(
        cls, directions_deg: ArrayLike, frequency: ArrayLike, a: ArrayLike, k: ArrayLike
    ) -> "WindRose":
        """Bin Weibull sectors, P(speed > v) = exp(-(v/a)^k), at 1 m/s about whole speeds.

        The last bin, at 40 m/s, holds the whole tail, so that no probability is lost.

        Examples
        --------
        >>> rose = WindRose.from_weibull([0, 180], [0.3, 0.7], a=[8, 10], k=[2, 2])
        >>> rose.probability.sum(axis=1).round(12)
        array([0.3, 0.7])
        """
        share, scale, shape = frozen("frequencies", frequency), frozen("a", a), frozen("k", k)
        if not len(share) == len(scale) == len(shape):
            raise InputError("each Weibull sector needs one frequency, one a and one k")
        if scale.min() <= 0 or shape.min() <= 0:
            raise InputError("Weibull a and k must be above zero")
        edges, probability = WEIBULL_EDGES_MS, share[:, None] * weibull_bins(scale, shape)
        directions = frozen("wind directions", directions_deg)
        return cls(directions, (edges[:-1] + edges[1:]) / 2, probability, speed_edges_ms=edges)

    def refined(self, step_deg: float) -> "WindRose":
        """Spread each sector's probability evenly over directions `step_deg` apart.

        A step that does not divide a sector shrinks until it does. Finer sectors stay as they are.

        Examples
        --------
        >>> WindRose([90], [12], [[1]], sector_deg=10).refined(2.5).directions_deg
        array([86.25, 88.75, 91.25, 93.75])
        """
        step_deg = positive("the direction step", step_deg)
        before, after = self._sector_halves()
        width = before + after
        exact_parts = np.maximum(np.ceil(width / step_deg - 1e-6), 1)
        _check_size(exact_parts.sum(), len(self.speeds_ms))
        parts = exact_parts.astype(int)
        if parts.max() == 1:
            return self
        sector = np.repeat(np.arange(len(parts)), parts)
        place = np.concatenate([(np.arange(n) + 0.5) / n for n in parts])
        return replace(
            self,
            directions_deg=(self.directions_deg - before)[sector] + place * width[sector],
            probability=(self.probability / parts[:, None])[sector],
            sector_deg=float(width[0] / parts[0]) if np.ptp(width) < 1e-9 else None,
        )

    def _sector_halves(self) -> tuple[Array, Array]:
        """Return how far each direction's sector reaches before it and after it."""
        gaps = np.diff(self.directions_deg, append=self.directions_deg[0] + 360)
        width = self.sector_deg or (_LONE_SECTOR_DEG if len(gaps) == 1 else gaps.min())
        # Directions on a regular grid are equal sectors, even where some of them are absent.
        if self.sector_deg or np.allclose(gaps / width, (gaps / width).round(), atol=1e-6, rtol=0):
            half = np.full(len(gaps), width / 2)
            return half, half
        return np.roll(gaps, 1) / 2, gaps / 2

    def split_at(self, *speeds_ms: float) -> "WindRose":
        """Split the speed bins that straddle these speeds, sharing their probability by width."""
        old = self.speed_edges_ms
        if old is None:
            return self
        edges = np.union1d(old, [v for v in speeds_ms if old[0] < v < old[-1]])
        if len(edges) == len(old):
            return self
        parent = np.searchsorted(old, edges[:-1], side="right") - 1
        share = np.diff(edges) / np.diff(old)[parent]
        return replace(
            self,
            speeds_ms=np.where(share < 1, (edges[:-1] + edges[1:]) / 2, self.speeds_ms[parent]),
            probability=self.probability[:, parent] * share,
            speed_edges_ms=edges,
        )


def weibull_bins(a: Array, k: Array) -> Array:
    """Return the probability of each bin of `WEIBULL_EDGES_MS`, along a new last axis."""
    exceeded = np.exp(-((WEIBULL_EDGES_MS / a[..., None]) ** k[..., None]))
    exceeded[..., -1] = 0
    return -np.diff(exceeded)


def _check_size(directions: float, speeds: int) -> None:
    if directions > _MAX_DIRECTIONS or directions * speeds > MAX_ROSE_CELLS:
        raise InputError(
            f"a rose of {directions:,.0f} directions and {speeds:,} speeds is past the limit of "
            f"{_MAX_DIRECTIONS:,} directions and {MAX_ROSE_CELLS:,} cells"
        )
