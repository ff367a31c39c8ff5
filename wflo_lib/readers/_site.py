"""Read a site's boundary and its exclusion zones, from a file of any format.

The steps: read the features, sort land from zones, place both in the site's coordinate system,
join the land, cut the zones out, and check that the result makes sense.
"""

import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from .._util.checks import InputError
from ..site import Site
from . import _formats, _messages
from ._gis import layer_choice, polygons, reprojection, two_systems
from ._gis.features import Feature, by_crs
from ._gis.roles import SitePolygons, check_land, exclusion_polygons, sort_boundary

_NARROWEST_M = 100  # less than a rotor
_WIDEST_M = 150_000  # more than the largest offshore zones
_FAR_NORTHING_M = 1e5  # local grids start near their site


def read_site(
    path: str | os.PathLike[str],
    exclude: Iterable[str | os.PathLike[str]] = (),
    *,
    crs: str | None = None,
) -> Site:
    """Read a boundary from a table of corners, GeoJSON, KML, a shapefile, a GeoPackage or windIO.

    Parameters
    ----------
    path
        The file: polygons that may be concave or several, and may have holes. One layer or KML
        folder is chosen as in ``"site.gpkg#lease"``.
    exclude
        Files of zones to cut out.
    crs
        The coordinate system to work in, such as ``"EPSG:32632"``, and that of any file which
        names none. One that is not in true metres gives way to the site's UTM zone.

    Examples
    --------
    >>> from wflo_lib.readers import example_path
    >>> site = read_site(example_path("lease.csv"), exclude=[example_path("wetland.csv")])
    >>> len(site.outlines())
    2
    """
    file, choice = layer_choice.split(path)
    with _messages.about(file):
        features = two_systems.without_site(file, _formats.read(file, "site", choice), crs)
        roles = sort_boundary(file, features, bool(choice))
        site, zones = _land(file, roles, crs)
        site = _cut(file, site, zones)
        _check_plausible(file, site)
    for zone in [exclude] if isinstance(exclude, str | os.PathLike) else exclude:
        site = read_exclusion(zone, site)
    return site


def read_exclusion(path: str | os.PathLike[str], site: Site) -> Site:
    """Return the site less the zones in a file, which may be in any format that `read_site` reads.

    Examples
    --------
    >>> from wflo_lib.readers import example_path
    >>> lease = read_site(example_path("lease.csv"))
    >>> read_exclusion(example_path("wetland.csv"), lease).area_m2 < lease.area_m2
    True
    """
    file, choice = layer_choice.split(path)
    with _messages.about(file):
        features = two_systems.for_site(file, _formats.read(file, "site", choice), site)
        zones = exclusion_polygons(file, features)
        shapes = _moved(
            zones, lambda points, file_crs: reprojection.into_site(file, points, file_crs, site)
        )
        return _cut(file, site, shapes)


def _land(path: Path, roles: SitePolygons, crs: str | None) -> tuple[Site, list[Any]]:
    """Return the land in the system to work in, and the zones that are still to be cut from it."""
    import shapely

    file_crs = roles.land[0].file_crs
    points = shapely.get_coordinates([f.shape for f in roles.land if f.file_crs == file_crs])
    points, source = reprojection.in_system(points, file_crs, crs)
    preferred = crs if crs and reprojection.is_on_earth(crs) else None
    working = reprojection.working_system(path, points, source, preferred) if source else None

    def placed(features: list[Feature]) -> list[Any]:
        def move(xy: np.ndarray, file_crs: reprojection.FileCrs) -> np.ndarray:
            return reprojection.converted(
                *reprojection.in_system(xy, file_crs, crs or source), working
            )

        return _moved(features, move)

    shapes = placed(roles.land)
    land, holes = _without_nesting(path, roles.land, shapes)
    outer = set(map(id, land))
    check_land(path, [(f, shape) for f, shape in zip(roles.land, shapes) if id(shape) in outer])
    joined = shapely.union_all(land) if len(land) > 1 else land[0]
    if roles.parcels:
        parcels = placed(roles.parcels)
        polygons.check_overlap_limit([joined, *parcels])
        joined = joined.intersection(shapely.union_all(parcels))
        if not joined.area:
            raise InputError("the parcels lie outside the boundaries: mend one, or remove them")
        _messages.note(path, "the site is the overlap of the boundaries and the parcels")
    circle = roles.land[0].circle
    if circle and source == working and shapely.equals(joined, circle.shape):
        return replace(circle, crs=working), placed(roles.zones)
    return Site.from_shape(joined, working), holes + placed(roles.zones)


def _moved(
    features: list[Feature], move: Callable[[np.ndarray, reprojection.FileCrs], np.ndarray]
) -> list[Any]:
    """Return valid polygons, in order, with the coordinates of each system moved together."""
    import shapely

    shapes = np.array([feature.shape for feature in features], dtype=object)
    for file_crs, rows in by_crs(features).items():
        points = move(shapely.get_coordinates(shapes[rows]), file_crs)
        shapes[rows] = shapely.set_coordinates(shapes[rows], points)
    return polygons.checked(list(shapes))


def _without_nesting(
    path: Path, features: list[Feature], shapes: list[Any]
) -> tuple[list[Any], list[Any]]:
    """Return the outer polygons and the holes. Only a table has no other way to draw a hole."""
    depths = polygons.depths(shapes)
    inner = features[int(depths.argmax())]
    if not depths.any() or inner.role == "land":
        return shapes, []
    if inner.role != "ring":
        name = inner.text("name") or inner.layer
        layers = [feature.layer for feature in features]
        example = layer_choice.example(path, layers)
        choose = f"; or take one of {_messages.listed(layers)}, as in {example}"
        raise InputError(
            f"one polygon{f' ({name[:60]!r})' if name else ''} lies within another. If it is to be "
            'kept clear, name it "exclusion" or give it the property "kind": "exclusion"; if not, '
            f"remove it{choose if len(set(layers)) > 1 else ''}"
        )
    if depths.max() > 1:
        raise InputError("outlines lie three deep; give an island within a hole as GeoJSON")
    _messages.note(path, f"{_messages.counted(depths.sum(), 'outline')} within another: cut out")
    outer = [polygon for polygon, depth in zip(shapes, depths) if not depth]
    return outer, [polygon for polygon, depth in zip(shapes, depths) if depth]


def _cut(path: Path, site: Site, zones: list[Any]) -> Site:
    import shapely

    if not zones:
        return site
    meeting = np.sort(shapely.STRtree(zones).query(site.shape, predicate="intersects"))
    if missed := len(zones) - len(meeting):
        count = f"{missed} of {_messages.counted(len(zones), 'exclusion zone')}"
        say = _messages.note if len(meeting) else _messages.warn
        say(path, f"{count} missed the site altogether; check the coordinates, and --crs")
        beyond = np.delete(np.array(zones, dtype=object), meeting)
        site = replace(site, zones=(*site.zones, *beyond))  # a cable may yet come to them
    if not len(meeting):
        return site
    zones = [zones[i] for i in meeting]
    polygons.check_overlap_limit([site.shape, *zones])
    if (excluded := shapely.union_all(zones)).covers(site.shape):
        raise InputError(
            "the exclusion zones cover the whole site: remove the site's own outline from among "
            "them, or, if only its name makes it a zone, rename it"
        )
    return site.without(excluded)


def _check_plausible(path: Path, site: Site) -> None:
    low, high = np.reshape(site.bounds, (2, 2))
    if not _NARROWEST_M <= (width := (high - low).max()) <= _WIDEST_M:
        across = f"only {width:.3g} m" if width < _NARROWEST_M else f"{width / 1000:,.0f} km"
        _messages.warn(
            path,
            f"the site is {across} across. Check for a stray corner, and check the unit: put it in "
            "the headings, as in x (km), or name the system with --crs",
        )
    if site.crs is None and abs(low).min() > _FAR_NORTHING_M:
        _messages.note(
            path,
            "names no coordinate system, so north is taken to be up the y axis. With --crs, wind "
            "directions are from true north",
        )
