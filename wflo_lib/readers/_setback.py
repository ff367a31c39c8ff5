"""Read the points, lines or polygons from which turbines must keep a distance."""

import os
from pathlib import Path
from typing import Any

import numpy as np

from ..site import Site
from . import _formats, _messages
from ._gis import layer_choice, polygons, reprojection, two_systems
from ._gis.features import by_crs

_WHOLE_SITE = 0.999


def read_setback(path: str | os.PathLike[str], distance_m: float, site: Site) -> Site:
    """Return the site less the land within a distance of a file's shapes."""
    import shapely

    file, choice = layer_choice.split(path)
    with _messages.about(file):
        features = _formats.read(file, "shapes", choice, distance_m)
        # A windIO site's boundary is land, whatever the file is used for.
        features = [feature for feature in features if feature.role == "zone"] or features
        features = two_systems.for_site(file, features, site)
        shapes = np.array([feature.shape for feature in features], dtype=object)
        for file_crs, rows in by_crs(features).items():
            points = shapely.get_coordinates(shapes[rows])
            if file_crs.system is None and (points % 1).any() and abs(points).max() > 2:
                reprojection.refuse_degrees(points, "shape")
            points = reprojection.into_site(file, points, file_crs, site)
            shapes[rows] = shapely.set_coordinates(shapes[rows], points)
        if not (near := _near_site(file, list(shapes), distance_m, site)):
            return site
        return site.set_back(shapely.GeometryCollection(near), distance_m, Path(path).name)


def _near_site(path: Path, shapes: list[Any], distance_m: float, site: Site) -> list[Any]:
    """Return the shapes that matter or that a map may show, each as it is to be measured from."""
    import shapely

    land = site.before_setbacks.shape
    shapely.prepare(land)
    width_m = np.ptp(np.reshape(land.bounds, (2, 2)), axis=0).max()
    near = [shapes[i] for i in np.flatnonzero(shapely.dwithin(land, shapes, distance_m + width_m))]
    if not near:
        _messages.warn(path, "all of it lies far from the site; check the coordinates, and --crs")
        return []
    if not shapely.dwithin(land, near, distance_m).any():
        _messages.note(path, f"none of it is within {distance_m:g} m of the site")
    if rings := [i for i, shape in enumerate(near) if shape.length and shape.is_closed]:
        for i in rings if distance_m == 0 else ():
            near[i] = polygons.from_corners(shapely.get_coordinates(near[i]))
        how = "the edge of an area" if distance_m == 0 else "a line, so the land within it is open"
        _messages.note(path, f"a closed line is taken as {how}")
    areas = polygons.checked([shape for shape in near if shape.geom_type == "Polygon"])
    if distance_m == 0 and len(areas) < len(near):
        _messages.warn(path, "a setback of 0 m from a point or a line closes no land")
    for i, shape in enumerate(near):
        is_large = distance_m > 0 and shape.area >= _WHOLE_SITE * land.area
        if is_large and shape.intersection(land).area >= _WHOLE_SITE * land.area:
            _messages.warn(path, "a polygon holds the whole site, so the setback is from its edge")
            near[i] = shape.boundary
    return near
