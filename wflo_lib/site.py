"""The land on which turbines may stand: a circle, or polygons with holes."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from functools import cached_property, partial, reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._kernel import land
from ._util.checks import MAX_VERTICES, Array, InputError, frozen, not_negative, positive

__all__ = ["Site"]

_CIRCLE_SIDES = 720
_ARC_SIDES = 16  # of a quarter circle, in a setback's outline


class Setback(NamedTuple):
    """Land that is closed to turbines, and open to cables.

    Searches keep out of `shape`, a polygon that may be a little larger than the rule asks.
    `faults` applies the rule itself: given points, it says what is wrong with each that breaks it.
    """

    label: str
    shape: Any
    faults: Callable[[Array], dict[int, str]]


@dataclass(frozen=True, eq=False)
class Site:
    """The allowed land, in metres. Make one with `rectangle`, `circle` or `from_shape`.

    Attributes
    ----------
    crs
        The projected coordinate system that the metres are in, if it is known.
    zones
        The exclusion zones that `without` cut out, whole, as shapely shapes. Cables avoid them.
    setbacks
        What `set_back` has closed to turbines. Each has a `label` and a shapely `shape`.
    """

    # Closed rings with the land on their left, or else a circle as (x, y, radius).
    _rings: tuple[Array, ...] = ()
    _circle: tuple[float, float, float] | None = None
    crs: str | None = None
    zones: tuple[Any, ...] = field(default=(), repr=False, compare=False)
    setbacks: tuple[Setback, ...] = field(default=(), repr=False, compare=False)
    _before_setbacks: "Site | None" = field(default=None, repr=False, compare=False)

    @classmethod
    def rectangle(cls, x_min: float, y_min: float, x_max: float, y_max: float) -> "Site":
        """Make a rectangle with sides along the axes.

        Examples
        --------
        >>> Site.rectangle(0, 0, 2000, 2000).project([[2500, 300]])
        array([[2000.,  300.]])
        """
        ring = [[x_min, y_min], [x_max, y_min], [x_max, y_max], [x_min, y_max], [x_min, y_min]]
        corners = frozen("the site's corners", ring, 2)
        if x_min >= x_max or y_min >= y_max:
            raise InputError("a rectangle needs x_min < x_max and y_min < y_max")
        return cls((corners,))

    @classmethod
    def circle(cls, radius_m: float, centre: tuple[float, float] = (0.0, 0.0)) -> "Site":
        """Make a true circle, not a polygon that comes close to one.

        Examples
        --------
        >>> Site.circle(1300).distance_outside([[0, 0], [0, 1500]])
        array([  0., 200.])
        """
        x, y = frozen("the site's centre", centre).tolist()
        return cls((), (x, y, positive("the site's radius", radius_m)))

    @classmethod
    def from_shape(cls, shape: Any, crs: str | None = None) -> "Site":
        """Make a site from a shapely polygon or multipolygon, which may be concave or have holes.

        Examples
        --------
        >>> import shapely
        >>> Site.from_shape(shapely.Polygon([(0, 0), (400, 0), (0, 300)])).area_m2
        60000.0
        """
        import shapely

        if not isinstance(shape, shapely.Geometry):
            raise InputError(f"a site's shape must be a shapely polygon, not {type(shape)}")
        vertices = shapely.get_num_coordinates(shape)
        if vertices > MAX_VERTICES:
            raise InputError(f"{vertices:,} vertices are more than the limit of {MAX_VERTICES:,}")
        if not shape.is_valid:
            raise InputError(f"the boundary is no valid polygon: {shapely.is_valid_reason(shape)}")
        if shape.area == 0:
            raise InputError("the site has no land: its area is zero")
        return cls(tuple(frozen("ring", ring, 2) for ring in land.rings_of(shape)), crs=crs)

    def without(self, shape: Any) -> "Site":
        """Cut a shapely polygon out of the site. A circle becomes a polygon of 720 sides."""
        rest = Site.from_shape(self.shape.difference(shape), self.crs)
        before = self._before_setbacks and self._before_setbacks.without(shape)
        kept: dict[str, Any] = {"setbacks": self.setbacks, "_before_setbacks": before}
        return replace(rest, zones=(*self.zones, shape), **kept)

    def set_back(self, shape: Any, distance_m: float, label: str = "the feature") -> "Site":
        """Keep turbines a distance from shapely points, lines or polygons. Cables may cross them.

        Examples
        --------
        >>> import shapely
        >>> road = shapely.LineString([(0, 500), (1000, 500)])
        >>> round(Site.rectangle(0, 0, 1000, 1000).set_back(road, 100).area_m2, -4)
        800000.0
        """
        import shapely

        if not isinstance(shape, shapely.Geometry) or shape.is_empty:
            raise InputError("a setback must be from a shapely shape that is not empty")
        distance_m = not_negative("a setback", distance_m)
        shape = shapely.union_all(shapely.make_valid(shapely.get_parts(shape)))
        # An arc is drawn as chords, so its corners go further out, for the chords to clear it. GEOS
        # rounds the number of an arc's chords, which can leave one half as long again.
        outer_m = distance_m / math.cos(1.5 * math.pi / 4 / _ARC_SIDES)
        closed = shape.buffer(outer_m, quad_segs=_ARC_SIDES)
        return cut_back(self, Setback(label, closed, partial(_too_near, shape, distance_m, label)))

    @property
    def before_setbacks(self) -> "Site":
        """The site with its setbacks still part of it, which is where cables may run."""
        return self._before_setbacks or self

    @property
    def disc(self) -> tuple[float, float, float] | None:
        """The centre's x and y and the radius, if the site is a true circle."""
        return self._circle

    @cached_property
    def shape(self) -> Any:
        """The site as a shapely geometry."""
        import shapely

        rings = [shapely.Polygon(ring) for ring in self.outlines()]
        with np.errstate(invalid="ignore"):
            shape = shapely.build_area(shapely.MultiLineString(self.outlines()))
        area = sum(ring.area if ring.exterior.is_ccw else -ring.area for ring in rings)
        if shape.is_valid and math.isclose(shape.area, area, rel_tol=1e-6):
            return shape
        # `build_area` goes wrong where rings touch at their corners. Land lies within an odd
        # number of rings.
        return reduce(shapely.symmetric_difference, rings)

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        """The box around the site: x_min, y_min, x_max, y_max."""
        points = np.concatenate(self.outlines())
        (x_min, y_min), (x_max, y_max) = points.min(axis=0).tolist(), points.max(axis=0).tolist()
        return x_min, y_min, x_max, y_max

    @cached_property
    def area_m2(self) -> float:
        """The area of the land."""
        return np.pi * self._circle[2] ** 2 if self._circle else float(self.shape.area)

    def outlines(self) -> list[Array]:
        """Return closed rings to draw: anticlockwise around land, clockwise around holes."""
        if self._circle is None:
            return list(self._rings)
        x, y, radius = self._circle
        angle = 2 * np.pi * (np.arange(_CIRCLE_SIDES + 1) % _CIRCLE_SIDES) / _CIRCLE_SIDES
        return [np.c_[x + radius * np.cos(angle), y + radius * np.sin(angle)]]

    def project(self, points: ArrayLike) -> Array:
        """Return the nearest point of the site to each point."""
        xy = np.array(points, dtype=np.float64, order="C")
        if xy.shape[-1:] != (2,):
            raise InputError(f"points must be pairs of x and y, not of shape {xy.shape}")
        land.project_all(self._arrays, xy.reshape(-1, 2))
        return xy

    def distance_outside(self, points: ArrayLike) -> Array:
        """Return how many metres each point lies outside the site: zero for one within it."""
        distance = np.linalg.norm(self.project(points) - np.asarray(points), axis=-1)
        return np.where(distance > 1e-9, distance, 0.0)  # on an edge, rounding leaves a trace

    @cached_property
    def _arrays(self) -> land.Land:
        return land.make_land(self._rings, self._circle)

    def __getstate__(self) -> dict[str, Any]:
        """Send the outline to other processes, and leave what was worked out from it behind."""
        return {each.name: getattr(self, each.name) for each in fields(self)}


def cut_back(site: Site, setback: Setback) -> Site:
    """Return a site without a setback's land."""
    rest = site
    if site.shape.intersects(setback.shape):
        shape = site.shape.difference(setback.shape)
        if shape.area == 0:
            raise InputError(f"no land is left for turbines, once clear of {setback.label}")
        rest = Site.from_shape(shape, site.crs)
    setbacks = (*site.setbacks, setback)
    return replace(rest, zones=site.zones, setbacks=setbacks, _before_setbacks=site.before_setbacks)


def _too_near(shape: Any, distance_m: float, label: str, xy: Array) -> dict[int, str]:
    import shapely

    points = shapely.points(xy)
    away_m = shapely.distance(shape, points)
    areas = shapely.union_all([part for part in shapely.get_parts(shape) if part.area > 0])
    within = shapely.contains(areas.buffer(-land.TOLERANCE_M), points)
    return {
        int(i): f"stands within {label}"
        if within[i]
        else f"is {away_m[i]:.6g} m from {label}, less than the setback of {distance_m:g} m"
        for i in np.flatnonzero(within | (away_m < distance_m - land.TOLERANCE_M))
    }
