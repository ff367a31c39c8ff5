"""Make a `Seabed`: take a file's part at the site, in the site's system, and find its sign."""

from pathlib import Path

import numpy as np

from wflo_lib._problems import geodesy
from wflo_lib._util.checks import InputError
from wflo_lib.site import Site
from wflo_lib.surroundings import Seabed
from wflo_lib.surroundings._grid import check_grid_size, filled, interpolated

from .. import _formats, _lattice, _messages
from .._gis import reprojection
from .._gis.reprojection import FileCrs
from .._lattice import Box
from .given import Raster, Soundings

Grid = tuple[np.ndarray, np.ndarray, np.ndarray]  # x, y, and the values with x first

_NO_DATA_M = 9_999  # what stands for a hole, where a file does not say
_MOST_STEPS = 1000  # along each side of a grid that is made here
_MOST_SOUNDINGS = 500_000
_DEEPEST_M = 1500  # floating turbines are planned to about here
_MUCH_LAND = 0.01


def read_depth(path: Path, site: Site) -> Seabed:
    """Read the depth over a site and a margin around it."""
    with _messages.about(path):
        given = _formats.read(path, "depth")
        if isinstance(given, Soundings):
            given = _as_raster(given) or given
        to_grid = _from_raster if isinstance(given, Raster) else _from_soundings
        x, y, values = to_grid(path, given, site)
        return Seabed(x, y, _as_depths(path, (x, y, values), given.are_heights, site))


def _as_raster(given: Soundings) -> Raster | None:
    if (found := _lattice.lattice(given.points)) is None:
        return None
    (x, y), cells = found
    # A few soundings at round numbers are not a grid with holes.
    if len(given.points) < min(len(x) * len(y), max(100, len(x) * len(y) / 2)):
        return None
    values = np.full((len(x), len(y)), np.nan)
    values[cells] = given.values
    if (clash := abs(values[cells] - given.values) > 1e-6).any():
        at = given.points[clash.argmax()]
        raise InputError(f"the point ({at[0]:.10g}, {at[1]:.10g}) has two depths: keep one")
    return Raster(x, y, lambda i, j: values[i, j], given.file_crs, given.are_heights)


def _from_raster(path: Path, raster: Raster, site: Site) -> Grid:
    if min(len(raster.x), len(raster.y)) < 2:
        raise InputError("a grid of depths needs two rows and two columns at least")
    system = _other_system(path, raster, site)

    def in_file(points: np.ndarray) -> np.ndarray:
        if system is None or site.crs is None:
            return points
        points = geodesy.transform(points, site.crs, system)
        if geodesy.unit_m(system) is None:  # longitudes may run from 0° to 360°
            start = (raster.x[0] + raster.x[-1]) / 2 - 180
            points[:, 0] = (points[:, 0] - start) % 360 + start
        return points

    box = _lattice.box_around(site)
    there = in_file(_mesh(*_axes(box, 8)))
    (x_min, y_min), (x_max, y_max) = there.min(axis=0), there.max(axis=0)
    if _lattice.misses(raster.x, raster.y, (x_min, y_min, x_max, y_max)):
        raise _elsewhere(raster.x, raster.y, in_file(np.reshape(site.bounds, (2, 2))))
    i, j = _lattice.window(raster.x, x_min, x_max), _lattice.window(raster.y, y_min, y_max)
    x, y = raster.x[i], raster.y[j]
    check_grid_size("around the site, the depth grid", len(x), len(y))
    values = _with_holes(raster.read(i, j))[np.ix_(np.argsort(x), np.argsort(y))]
    x, y = np.sort(x), np.sort(y)
    if system is None:
        return x, y, values
    _messages.note(path, f"resampled from {geodesy.label(system)} to the site's system")
    cells = max((x_max - x_min) / np.diff(x).min(), (y_max - y_min) / np.diff(y).min())
    new_x, new_y = _axes(box, 3 * cells)
    points, holes = in_file(_mesh(new_x, new_y)), np.isnan(values)
    depths, near_hole = interpolated(x, y, points, filled(values, holes), holes.astype(float))
    for axis, at in zip((x, y), points.T):  # each point stands for the land nearest to it
        near_hole[(at < 1.5 * axis[0] - axis[1] / 2) | (at > 1.5 * axis[-1] - axis[-2] / 2)] = 1
    # Rounded, so that a problem is the same whichever version of PROJ made it.
    depths = np.where(near_hole > 0.5, np.nan, depths.round(2))
    return new_x, new_y, depths.reshape(len(new_x), len(new_y))


def _other_system(path: Path, raster: Raster, site: Site) -> str | None:
    """Return a grid's coordinate system, unless it is to be read in the site's own metres."""
    corners = np.column_stack([raster.x[[0, -1]], raster.y[[0, -1]]])
    system = reprojection.in_system(corners, raster.file_crs, None)[1]
    if system is None and isinstance(site.crs, reprojection.Reprojected):
        is_moved = (reprojection.into_site(path, corners, FileCrs(), site) != corners).any()
        return site.crs.stated if is_moved and not raster.file_crs.unit_m else None
    if system is None or site.crs is None:
        reprojection.converted(corners, system, None)  # which refuses degrees
        return None
    return None if geodesy.system(system).equals(geodesy.system(site.crs)) else system


def _from_soundings(path: Path, given: Soundings, site: Site) -> Grid:
    """Interpolate linearly over the triangles between scattered points."""
    from scipy.interpolate import LinearNDInterpolator
    from scipy.spatial import KDTree, QhullError

    points, values = given.points, _with_holes(given.values)
    points = reprojection.into_site(path, points, given.file_crs, site)
    box = _lattice.box_around(site)
    if _lattice.misses(points[:, 0], points[:, 1], box):
        raise _elsewhere(points[:, 0], points[:, 1], np.reshape(site.bounds, (2, 2)))
    low, high = np.reshape(box, (2, 2))
    points, values = points[~np.isnan(values)], values[~np.isnan(values)]
    beyond = np.maximum(low - points, points - high).max(axis=1)
    inside = int((beyond <= 0).sum())
    if inside > _MOST_SOUNDINGS:
        raise InputError(
            f"{inside:,} scattered points lie around the site, and the limit is "
            f"{_MOST_SOUNDINGS:,}: thin them, or make a grid of them"
        )
    kept = np.sort(np.argsort(beyond, kind="stable")[: inside + 1000])
    points, values = points[kept] - low, values[kept]  # Qhull loses digits far from the origin
    try:
        linear = LinearNDInterpolator(points, values)
    except (QhullError, ValueError):
        raise InputError("depths are needed at three points or more, not all in a line") from None
    area_m2 = np.ptp(points, axis=0).prod()
    spacing_m = float(np.sqrt(area_m2 / len(points)))
    x, y = _axes(box, max(4 * (high - low).max() / spacing_m, 200))
    mesh = _mesh(x, y) - low
    depths = linear(mesh)
    # Just beyond the outermost points, the nearest holds. Further off, the depth is unknown.
    outside = np.flatnonzero(np.isnan(depths))
    away_m, nearest = KDTree(points).query(mesh[outside])
    depths[outside] = np.where(away_m <= spacing_m, values[nearest], np.nan)
    _messages.note(
        path,
        f"interpolated between scattered points, about {spacing_m:,.0f} m apart, onto a grid of "
        f"{x[1] - x[0]:g} m",
    )
    return x, y, depths.round(2).reshape(len(x), len(y))


def _axes(box: Box, steps: float) -> tuple[np.ndarray, np.ndarray]:
    """Return axes in whole metres that span a box, with about so many steps on its longer side."""
    step = np.ceil(max(box[2] - box[0], box[3] - box[1]) / np.clip(steps, 8, _MOST_STEPS))
    x, y = (
        step * np.arange(np.floor(low / step), np.ceil(high / step) + 1)
        for low, high in (box[::2], box[1::2])
    )
    return x, y


def _mesh(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    return np.stack(np.meshgrid(x, y, indexing="ij"), axis=-1).reshape(-1, 2)


def _with_holes(values: np.ndarray) -> np.ndarray:
    """Return the values with NaN for those that stand for none."""
    holes = ~(abs(values) < _NO_DATA_M)
    if not (abs(abs(values) - 999) < 100)[abs(values) != 999].any():  # or it is a true depth
        holes |= abs(values) == 999
    if holes.all():
        raise InputError("it has no depth at any point on the site or near it")
    return np.where(holes, np.nan, values.astype(float))


def _elsewhere(x: np.ndarray, y: np.ndarray, corners: np.ndarray) -> InputError:
    theirs, ours = (
        f"x {xs.min():.8g} to {xs.max():.8g} and y {ys.min():.8g} to {ys.max():.8g}"
        for xs, ys in ((x, y), corners.T)
    )
    return InputError(
        f"the depths miss the site: they span {theirs}, and the site {ours}. Are both in one "
        "coordinate system? Name the file's in the file, and the site's with --crs"
    )


def _as_depths(path: Path, grid: Grid, are_heights: bool, site: Site) -> np.ndarray:
    """Return the values as depths. The site alone decides their sign: a coast may be beside it."""
    x, y, values = grid
    points = _mesh(*_axes(site.bounds, 40))
    points = points[site.distance_outside(points) == 0]
    (on_site,) = interpolated(x, y, np.vstack([points, site.outlines()[0][:1]]), values)
    on_site = on_site if np.isfinite(on_site).any() else values
    on_site = on_site[np.isfinite(on_site)]
    if not len(on_site):
        raise InputError("it has no depth at any point on the site or near it")
    if are_heights or np.median(on_site) < 0:
        if on_site.min() >= 0:
            raise InputError(
                "it gives heights, and all of the site is above the water. If they are depths, "
                "call them 'depth'"
            )
        _messages.note(path, "its values are heights, negative below the surface: read as depths")
        values, on_site = -values, -on_site
    if (dry := float((on_site <= 0).mean())) > _MUCH_LAND:
        _messages.warn(
            path,
            f"about {dry:.0%} of the site is dry land, or has 0 for no value. It is scored at a "
            "depth of 0: to keep turbines off it, give --setback",
        )
    if np.median(on_site) > _DEEPEST_M:
        _messages.warn(path, f"the site is about {np.median(on_site):,.0f} m deep: check the unit")
    return values
