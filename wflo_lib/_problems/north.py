"""Where north lies on a site's grid, and wind roses turned from true north to that grid.

The model measures a direction clockwise from the y axis, so a rose is turned once, when its
problem is made. Coordinates are never changed: a layout means the same with either north.
"""

from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import ArrayLike

from .._util import notes
from .._util.checks import Array, one_of
from ..site import Site
from ..wind import WindRose
from . import geodesy

NORTHS = ("true", "grid")

_NEGLIGIBLE_DEG = 0.05  # far finer than any vane is aligned
_MOST_SPREAD_DEG = 2.0
_POINTS = ("north", "east", "south", "west")


@dataclass(frozen=True)
class Compass:
    """The steps in x and y that go equally far towards true east and true north.

    Two vectors, and not one angle, since a grid may be mirrored or slightly skewed.
    """

    east: tuple[float, float] = (1.0, 0.0)
    north: tuple[float, float] = (0.0, 1.0)

    @property
    def mirrored(self) -> bool:
        """Whether a plot with x to the right and y upwards shows the land from below."""
        return self.east[0] * self.north[1] < self.east[1] * self.north[0]

    def to_grid(self, true_deg: ArrayLike) -> Array:
        """Return bearings from true north as angles from the y axis towards the x axis."""
        return _mapped(np.transpose([self.east, self.north]), true_deg)

    def to_true(self, grid_deg: ArrayLike) -> Array:
        """Undo `to_grid`."""
        return _mapped(np.linalg.inv(np.transpose([self.east, self.north])), grid_deg)

    def axis_names(self) -> tuple[str, str]:
        """Return the nearest of the four points of the compass to the x axis and the y axis."""
        y = round(float(self.to_true(0)) / 90)
        return _POINTS[(y + (-1 if self.mirrored else 1)) % 4], _POINTS[y % 4]


@dataclass(frozen=True, eq=False)
class TurnedRose(WindRose):
    """A rose whose directions are from a grid's y axis. Its compass gives back the true ones."""

    compass: Compass = Compass()


def aligned(wind: WindRose, site: Site, north: str = "true") -> WindRose:
    """Return the wind as the site's grid sees it. Aligning it again changes nothing.

    `north` says which north its directions were measured from.
    """
    is_true = one_of("north", north, NORTHS) == "true"
    compass = compass_of(site) if is_true else _grid_compass(site)
    if compass == compass_in(wind):
        return wind
    if is_true and site.crs and compass != Compass():
        turn = abs(float(_signed(compass.to_true(_grid_compass(site).to_grid(0)))))
        notes.note(
            f"wind directions were taken from true north, which is {turn:.1f}° from the grid's "
            f"north in {geodesy.label(site.crs)} here. If they are from the grid's, give "
            "--north grid"
        )
        _check_spread(site, site.crs)
    return _turned(wind, compass)


def as_measured(wind: WindRose) -> WindRose:
    """Return a rose with the directions that it had before it was aligned."""
    return wind if compass_in(wind) == Compass() else _turned(wind, Compass())


def compass_in(wind: WindRose) -> Compass:
    """Return the compass by which a rose has been turned."""
    return wind.compass if isinstance(wind, TurnedRose) else Compass()


def compass_of(site: Site) -> Compass:
    """Return the compass at the middle of a site. With no place on Earth, y points north."""
    if site.crs is None:
        return Compass()
    return _compass_at(site.crs, np.reshape(site.bounds, (2, 2)).mean(axis=0))


def _grid_compass(site: Site) -> Compass:
    """Return the grid's own north, which is up the y axis unless an axis points west or south."""
    if site.crs is None:
        return Compass()
    # Both axes of a polar grid point north, or both south, each along its own meridian.
    directions = {axis.direction for axis in geodesy.system(site.crs).axis_info[:2]}
    if len(directions) == 1 or directions == {"east", "north"}:
        return Compass()
    true = compass_of(site)
    east, north = (
        np.sign(step) * (abs(step) == abs(step).max()) for step in np.array([true.east, true.north])
    )
    return Compass(tuple(east.tolist()), tuple(north.tolist()))


def _compass_at(crs: str, point: Array) -> Compass:
    steps = geodesy.steps_at(crs, point)
    # Rounded, so that a problem is the same whichever version of PROJ made it.
    east, north = (steps / np.linalg.norm(steps[1])).round(5).tolist()
    for sign in 1, -1:  # most grids keep angles, and there evenly spaced directions stay so
        if np.allclose(east, square := [sign * north[1], -sign * north[0]], atol=1e-4):
            east = square
    compass, probes = Compass((east[0], east[1]), (north[0], north[1])), np.arange(0, 180, 15)
    is_turned = abs(_signed(compass.to_grid(probes) - probes)).max() >= _NEGLIGIBLE_DEG
    return compass if is_turned else Compass()


def _check_spread(site: Site, crs: str) -> None:
    x_min, y_min, x_max, y_max = site.bounds
    corners = np.array([(x, y) for x in (x_min, x_max) for y in (y_min, y_max)])
    norths = np.array([_compass_at(crs, corner).to_grid(0) for corner in corners])
    if (spread := abs(_signed(norths[:, None] - norths)).max()) > _MOST_SPREAD_DEG:
        notes.warn(
            f"true north differs by {spread:.0f}° across the site, and that at its middle was used "
            "for all of it. Near a pole, give directions from the grid's north, with --north grid"
        )


def _turned(wind: WindRose, compass: Compass) -> WindRose:
    parts = {field.name: getattr(wind, field.name) for field in fields(WindRose) if field.init}
    true_deg = compass_in(wind).to_true(wind.directions_deg).round(8)
    if compass == Compass():
        return WindRose(**parts | {"directions_deg": true_deg})
    # A skewed grid spaces the directions unevenly, which would hide the width of equal sectors.
    gaps = np.diff(wind.directions_deg, append=wind.directions_deg[0] + 360)
    multiples = gaps / gaps.min()
    if wind.sector_deg is None and len(gaps) > 1 and np.allclose(multiples, multiples.round()):
        parts["sector_deg"] = float(gaps.min())
    return TurnedRose(**parts | {"directions_deg": compass.to_grid(true_deg)}, compass=compass)


def _mapped(matrix: Array, degrees: ArrayLike) -> Array:
    radians = np.radians(np.asarray(degrees, dtype=np.float64))
    x, y = np.tensordot(matrix, np.array([np.sin(radians), np.cos(radians)]), 1)
    return np.degrees(np.arctan2(x, y)).round(10) % 360


def _signed(degrees: Array) -> Array:
    return (degrees + 180) % 360 - 180
