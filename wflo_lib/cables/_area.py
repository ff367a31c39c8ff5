"""Where cables may run: on the site, and off it only to reach another parcel or the substation."""

import functools
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._kernel.land import TOLERANCE_M
from .._util.checks import Array, InputError, frozen
from ..site import Site

# From the site to its substation. Beyond this a cable is an export cable, or the units are wrong.
_FARTHEST_M = 20_000
_ROUNDING_M = 1.0  # a turbine no farther off the land than this is taken to be on its edge
_CORRIDOR_M = 200.0  # the room left to pass round a zone that cuts the site in two
_MOST_CORNERS = 600
_NARROWEST_M = 0.02  # no cable passes a neck that is narrower, as where two zones meet at a corner
WAY_M = 60.0  # the width of the way that is opened to a turbine in an exclusion zone
SETBACK_ADVICE = (
    "If cables may cross a zone, give it with --setback FILE METRES in place of --exclude"
)


class CableArea(NamedTuple):
    """The land open to cables, in metres from the substation.

    `edges` has a row of (x1, y1, x2, y2) for each edge that a straight cable could cross. A cable
    may have to bend at each of the `corners`, whose `inward` unit vectors point into the area.
    `in_zones` lists the turbines to which a way has been opened through an exclusion zone.
    """

    shape: Any
    edges: Array
    corners: Array
    inward: Array
    in_zones: tuple[int, ...] = ()


UNBOUNDED = CableArea(None, np.empty((0, 4)), np.empty((0, 2)), np.empty((0, 2)))


def check_substation(substation: ArrayLike, site: Site | None = None) -> tuple[float, float]:
    """Return a substation's x and y, unless it is in an exclusion zone or far from the site.

    Examples
    --------
    >>> check_substation([2100, 500], Site.rectangle(0, 0, 2000, 2000))
    (2100.0, 500.0)
    """
    import shapely

    point = frozen("the substation's position", substation)
    if len(point) != 2:
        raise InputError(f"the substation's position must be an x and a y, not {point.tolist()}")
    x, y = point.tolist()
    if site is None:
        return x, y
    site = site.before_setbacks
    where, away = (
        f"the substation at ({x:.10g}, {y:.10g})",
        site.shape.distance(shapely.Point(x, y)),
    )
    if away > _FARTHEST_M:
        x_min, y_min, x_max, y_max = site.bounds
        raise InputError(
            f"{where} is {away / 1000:,.0f} km from the site, and the limit is "
            f"{_FARTHEST_M / 1000:.0f} km. Give it in the site's own metres, in which x runs from "
            f"{x_min:.0f} to {x_max:.0f} and y from {y_min:.0f} to {y_max:.0f}"
        )
    holes = [shapely.Polygon(ring) for ring in site.outlines()]
    closed = [hole for hole in holes if not hole.exterior.is_ccw] + list(site.zones)
    if away > TOLERANCE_M and shapely.contains_xy(np.array(closed, dtype=object), x, y).any():
        raise InputError(
            f"{where} is {away:.3g} m inside an exclusion zone, which no cable may enter: move it"
        )
    return x, y


def cable_area(site: Site | None, substation: tuple[float, float], layout: Array) -> CableArea:
    """Return where a layout's cables may run. It reaches any turbine that is off the site, too."""
    import shapely

    if site is None:
        return UNBOUNDED
    site = site.before_setbacks
    shapely.prepare(site.shape)
    off = shapely.distance(site.shape, shapely.points(layout))
    slack = 2 * off[off <= _ROUNDING_M].max(initial=0.0)
    off_site = tuple(map(tuple, layout[off > _ROUNDING_M].tolist()))
    area = _area(site, substation, off_site, max(slack, 2 * TOLERANCE_M))
    if not (off_site and site.zones):
        return area
    towers = shapely.points(layout - substation)
    if not (in_zones := np.flatnonzero(~shapely.intersects(area.shape, towers))).size:
        return area
    zones = shapely.transform(shapely.union_all(site.zones), lambda points: points - substation)
    opened = _with_ways(area.shape, shapely.get_parts(zones), towers, in_zones)
    return _with_edges_and_corners(opened)._replace(in_zones=tuple(in_zones.tolist()))


def out_of_reach(site: Site, substation: tuple[float, float]) -> Any:
    """Return a shape, which may be empty, that covers the land that exclusion zones shut in."""
    import shapely

    if not site.zones:
        return shapely.Polygon()
    shape = _area(site.before_setbacks, substation, (), 2 * TOLERANCE_M).shape
    rooms = shapely.get_parts(shape.buffer(-_NARROWEST_M / 2, join_style="mitre"))
    if len(rooms) < 2:
        return shapely.Polygon()
    home = shapely.distance(rooms, shapely.Point(0, 0)).argmin()
    rest = shapely.get_parts(shape.difference(rooms[home].buffer(_NARROWEST_M, join_style="mitre")))
    # The rest also has the tips of the sharp corners of the substation's own room.
    shut_in = rest[shapely.intersects(rest, shapely.union_all(np.delete(rooms, home)))]
    covered = shapely.union_all(shut_in).buffer(_NARROWEST_M / 4, join_style="mitre")
    return shapely.transform(covered, lambda points: points + substation)


def _with_ways(shape: Any, zones: Any, towers: Any, in_zones: Any) -> Any:
    """Open the shortest way from each turbine in a zone to the substation's part of the area.

    Where that zone shuts in other turbines, the way goes on to their land.
    """
    import shapely

    def nearest(shapes: Any, point: Any) -> Any:
        return shapes[shapely.distance(shapes, point).argmin()]

    def way(tower: Any, land: Any) -> Any:
        start, end = shapely.get_coordinates(shapely.shortest_line(tower, land))
        ahead = (end - start) / np.hypot(*(end - start))
        line = shapely.LineString([start - _ROUNDING_M / 2 * ahead, end + _ROUNDING_M * ahead])
        return line.buffer(WAY_M / 2, cap_style="flat")

    parts = shapely.get_parts(shape)
    home = nearest(parts, shapely.Point(0, 0))
    shut_in = [p for p in parts if p is not home and shapely.intersects(p, towers).any()]
    ways = [way(tower, home) for tower in towers[in_zones]]
    for land in shut_in:
        beside = [t for t in towers[in_zones] if nearest(zones, t).distance(land) < _ROUNDING_M]
        ways += [way(nearest(beside, land), land)] if beside else []
    return shapely.union_all([shape, *ways])


@functools.lru_cache(maxsize=4)
def _area(
    site: Site, substation: tuple[float, float], off_site: tuple[Any, ...], slack_m: float
) -> CableArea:
    import shapely

    def local(shape: Any) -> Any:
        return shapely.transform(shape, lambda points: points - substation)

    def grown(shape: Any, by_m: float) -> Any:
        return shapely.buffer(shape, by_m, join_style="mitre", cap_style="square")

    land, stops = local(site.shape), local(shapely.MultiPoint([substation, *off_site]))
    hull = shapely.union_all([land, grown(stops, slack_m)]).convex_hull
    off_land = shapely.MultiPoint([p for p in stops.geoms if land.distance(p) > slack_m / 2])
    if not off_land.is_empty:  # many cables end at the substation, and they need room
        hull = hull.union(grown(off_land, _CORRIDOR_M / 4)).convex_hull
    parcels = shapely.STRtree(grown(shapely.get_parts(land), slack_m))
    land = shapely.union_all(parcels.geometries)
    gaps = shapely.get_parts(hull.difference(land))
    needed = [
        gap
        for gap in grown(gaps, slack_m / 2)
        if gap.intersects(off_land) or len(parcels.query(gap, predicate="intersects")) > 1
    ]
    shape = shapely.union_all([land, *needed])
    if len(zones := shapely.get_parts(shapely.union_all([local(z) for z in site.zones]))):
        shape = _without(shape, land, grown(shapely.union_all(zones), -slack_m))
    return _with_edges_and_corners(shape)


def _without(shape: Any, land: Any, zones: Any) -> Any:
    """Cut the zones out. Where that leaves land cut off, open a corridor round the zone's ends."""
    import shapely

    rest = shape.difference(zones)
    if shapely.get_num_geometries(rest) > 1:
        parts = shapely.get_parts(zones)
        cutting = parts[shapely.get_num_geometries(shapely.difference(shape, parts)) > 1]
        around = shapely.union_all(cutting if len(cutting) else parts).union(land).convex_hull
        corridor = around.buffer(_CORRIDOR_M, join_style="mitre").difference(land.convex_hull)
        rest = shape.union(corridor.buffer(TOLERANCE_M, join_style="mitre")).difference(zones)
    return rest


def _with_edges_and_corners(shape: Any) -> CableArea:
    import shapely

    shapely.prepare(shape)
    edges = np.concatenate([np.c_[ring[:-1], ring[1:]] for ring in _rings(shape)])
    middles = shapely.points((edges[:, :2] + edges[:, 2:]) / 2)
    rim = shape.convex_hull.exterior
    shapely.prepare(rim)
    edges = edges[~shapely.dwithin(rim, middles, TOLERANCE_M / 10)]
    # A finely drawn outline has too many corners to try, so cables bend a little inside it.
    coarse, by_m = shape, 0.5
    while len((found := _corners(coarse))[0]) > _MOST_CORNERS:
        coarse = shape.simplify(by_m).buffer(-1.1 * by_m, join_style="mitre")
        by_m *= 2
    return CableArea(shape, edges, *found)


def _rings(shape: Any) -> list[Array]:
    """Return closed rings with the shape's interior on their left."""
    import shapely

    parts = shapely.get_parts(shapely.orient_polygons(shapely.remove_repeated_points(shape)))
    return [shapely.get_coordinates(ring) for ring in shapely.get_rings(parts)]


def _corners(shape: Any) -> tuple[Array, Array]:
    """Return the corners that jut into a shape, and the direction in which each points."""
    found = [np.empty((0, 4))]
    for ring in _rings(shape):
        after = ring[1:] - ring[:-1]
        after /= np.hypot(*after.T)[:, None]
        before = np.roll(after, 1, axis=0)
        juts = before[:, 0] * after[:, 1] - before[:, 1] * after[:, 0] < -1e-9
        inward = (before - after)[juts]
        found.append(np.c_[ring[:-1][juts], inward / np.hypot(*inward.T)[:, None]])
    rows = np.concatenate(found)
    return rows[:, :2], rows[:, 2:]
