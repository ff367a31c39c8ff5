"""Read the outlines of a windIO site and the points of a windIO farm, in version 1 or 2."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from wflo_lib._util.checks import InputError, positive
from wflo_lib.site import Site

from .. import _limits, _messages
from .._gis import polygons, reprojection
from .._gis.features import Feature
from .._parsed import Parsed
from . import document

_QUARTER_SIDES = 32


def read_outlines(path: Path, _choice: str = "") -> Parsed[list[Feature]]:
    """Return the boundaries and exclusions of a site, and the parcels and zones of a system."""
    content = document.load(path)
    with document.schema_errors(path):
        site = document.part_with(content, "boundaries", "exclusions")
        areas = document.constraints(content).get("area_constraints") or {}
        parts = [
            ("land", site.get("boundaries")),
            ("parcel" if site.get("boundaries") else "land", areas.get("parcels")),
            ("zone", site.get("exclusions")),
            ("zone", areas.get("exclusion_zones")),
        ]
        features, vertices = [], 0
        for feature in (f for role, part in parts if part for f in _shapes(part, role)):
            _limits.check_vertices(vertices := vertices + len(feature.shape.exterior.coords) - 1)
            features.append(feature)
    if not features:
        raise InputError("there is no outline: give the boundaries some polygons, or a circle")
    # A system that is named once is named for the whole file.
    named = next(
        (feature.file_crs for feature in features if feature.file_crs.system),
        reprojection.FileCrs(),
    )
    return Parsed([f if f.file_crs.system else f.with_crs(named) for f in features])


def read_points(path: Path, _choice: str = "") -> Parsed[list[Feature]]:
    """Return the turbines and the substations of a farm or system."""
    content = document.load(path)
    with document.schema_errors(path):
        farm = document.part_with(content, "layouts")
        document.only_turbine(farm)
        if not farm["layouts"]:
            raise InputError("its list of layouts is empty: add one")
        (called, layout), *others = document.layouts(farm).items()
        coordinates = layout["coordinates"]
        points = document.points(coordinates)
        _limits.check_count(len(points), _limits.TURBINES, "turbines")
        if np.ptp(coordinates.get("z") or [0]) > 0:
            _messages.note(
                path, "the turbines' elevations (z) are not used: the ground is flat here"
            )
        names = [str(name) for name in layout.get("turbine_identifiers") or [""] * len(points)]
        if len(names) != len(points):
            raise InputError(
                f"there are {len(names)} identifiers for {len(points)} turbines: give one for each"
            )
        file_crs = reprojection.named_crs(coordinates.get("crs"))
    features = [Feature((x, y), file_crs, {"name": n}) for (x, y), n in zip(points.tolist(), names)]
    choice = f"{called} of its {len(others) + 1} layouts (for another, remove those before it)"
    with suppress(InputError):  # a faulty substation matters only to cables, which then say so
        features += substations(path)
    return Parsed(features, document.default_farm(path) + [choice] * bool(others))


def has_layout(path: Path) -> bool:
    """Say whether a file is a farm with a layout, or a system that has one."""
    return bool(_farm(path).get("layouts"))


def substations(path: Path) -> list[Feature]:
    """Return a farm's substations. windIO 1 has one block of them, and windIO 2 a list."""
    farm, features = _farm(path), []
    with document.schema_errors(path):
        given = farm.get("electrical_substations") or []
        layouts = document.layouts(farm).values() if given and farm.get("layouts") else ()
        # A system that is named for the turbines holds for their substation.
        default = next((layout["coordinates"].get("crs") for layout in layouts), None)
        for entry in given if isinstance(given, list) else [given]:
            coordinates = entry.get("electrical_substation", entry)["coordinates"]
            file_crs = reprojection.named_crs(coordinates.get("crs") or default)
            points = document.points(coordinates).tolist()
            features += [Feature((x, y), file_crs, role="substation") for x, y in points]
            _limits.check_count(len(features), _limits.TURBINES, "substations")
    return features


def _farm(path: Path) -> dict[str, Any]:
    content = document.load(path)
    farm = content.get("wind_farm", content)
    return farm if isinstance(farm, dict) else {}


def _shapes(part: dict[str, Any], role: str) -> Iterator[Feature]:
    if not ("circle" in part or "polygons" in part):
        raise KeyError("polygons")
    if "circle" in part:
        yield _circle(part["circle"], role)
    outlines = part.get("polygons") or []
    for polygon in [outlines] if isinstance(outlines, dict) else outlines:
        shape = polygons.from_corners(document.points(polygon))
        yield Feature(shape, reprojection.named_crs(polygon.get("crs")), role=role)


def _circle(given: dict[str, Any], role: str) -> Feature:
    import shapely

    centre, radius = given["center"], positive("a circle's radius", given["radius"])
    ((x, y),) = document.points(centre).tolist()
    file_crs = reprojection.named_crs(centre.get("crs"))
    if file_crs.system and not reprojection.is_in_metres(file_crs.system):
        raise InputError("a circle's radius is in metres: give its centre in a system of metres")
    if not 1e-3 < radius < 1e7 or max(abs(x), abs(y)) > 1e8:
        raise InputError("a circle is not on Earth: give its centre and its radius in metres")
    if role == "zone":  # a polygon about the circle, so that none of the circle is left as land
        reach = radius / np.cos(np.pi / (4 * _QUARTER_SIDES))
        return Feature(
            shapely.Point(x, y).buffer(reach, quad_segs=_QUARTER_SIDES), file_crs, role=role
        )
    circle = Site.circle(radius, (x, y))
    return Feature(circle.shape, file_crs, role=role, circle=circle)
