"""Read the features of a GeoJSON file."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from wflo_lib._problems.geodesy import LONLAT
from wflo_lib._util.checks import InputError

from .. import _text
from .._parsed import Parsed
from . import reprojection
from .features import Feature, single_parts
from .reprojection import FileCrs

SUFFIXES = (".geojson", ".json")

_UNSTATED = FileCrs(LONLAT)  # told from a stated one by its identity
_COORDINATES = {
    "point": "two numbers, [x, y]",
    "multipoint": "a list of points, [[x, y], ...]",
    "linestring": "a list of two or more points, [[x, y], ...]",
    "multilinestring": "a list of lines, [[[x, y], ...], ...]",
    "linearring": "a list of three or more corners, [[x, y], ...]",
    "polygon": "a list of rings of three or more corners, [[[x, y], ...], ...]",
    "multipolygon": "a list of polygons, [[[[x, y], ...], ...], ...]",
}
_LINKED_CODE = re.compile(r"\b(epsg|esri)(?:\.io|/0)?/(\d{4,6})\b", re.IGNORECASE)


def read_features(path: Path, _choice: str = "") -> Parsed[list[Feature]]:
    """Return the features, each in the system that it or the nearest object around it names."""
    import shapely

    try:
        document = json.loads(_text.read_text(path))
        if isinstance(document, dict) and ("spatialReference" in document or "arcs" in document):
            raise InputError("Esri's JSON and TopoJSON are not supported: export it as GeoJSON")
        features = single_parts(path, list(_walk(document, _UNSTATED, {}, "the file")))
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: not valid JSON ({error.msg})") from None
    except (RecursionError, ValueError):
        raise _invalid("the file", "is nested too deeply, or has an endless number") from None
    unstated = [feature.shape for feature in features if feature.file_crs is _UNSTATED]
    file_crs, guess = reprojection.guessed_crs(shapely.get_coordinates(unstated or None))
    if file_crs == _UNSTATED:  # as the format lays down, so no guess
        return Parsed(features)
    features = [f.with_crs(file_crs) if f.file_crs is _UNSTATED else f for f in features]
    return Parsed(features, [guess])


def _walk(
    item: Any, file_crs: FileCrs, properties: dict[str, Any], where: str
) -> Iterator[Feature]:
    """Yield the features in an object, which messages call `where`."""
    if item is None:
        yield Feature(None, file_crs)
        return
    if not isinstance(item, dict):
        raise _invalid(where, 'must be an object in braces, with a "type" such as "Feature"')
    if "crs" in item:
        file_crs = _file_crs(item["crs"])
    kind = item.get("type")
    if kind == "FeatureCollection":
        for number, feature in enumerate(_list(item, "features", where), 1):
            yield from _walk(feature, file_crs, {}, f"feature {number}")
    elif kind == "Feature":
        if not isinstance(given := item.get("properties") or {}, dict):
            raise _invalid(where, 'must have its "properties" as an object in braces')
        given = {"id": item.get("id")} | given
        own = {key.lower(): str(value) for key, value in given.items() if value is not None}
        yield from _walk(item.get("geometry"), file_crs, own, f"the geometry of {where}")
    elif kind == "GeometryCollection":
        for geometry in _list(item, "geometries", where) or [None]:
            yield from _walk(geometry, file_crs, properties, where)
    elif str(kind).lower() in _COORDINATES:
        yield Feature(_shape(item, where), file_crs, properties)
    else:
        found = 'no "type"' if kind is None else f"the unknown type {str(kind)[:40]!r}"
        known = "FeatureCollection, Feature, or a geometry such as Point or Polygon"
        raise _invalid(where, f"has {found}, where it needs {known}")


def _list(item: dict[str, Any], key: str, where: str) -> list[Any]:
    if key not in item or not isinstance(item[key] or [], list):
        raise _invalid(where, f'is a {item["type"]}, and so needs a list of "{key}"')
    return item[key] or []


def _shape(geometry: dict[str, Any], where: str) -> Any:
    import shapely

    try:
        return shapely.geometry.shape(geometry) if geometry["coordinates"] else None
    except (
        AttributeError, LookupError, OverflowError, TypeError, ValueError,
        shapely.errors.ShapelyError,
    ):  # fmt: skip
        form = _COORDINATES[geometry["type"].lower()]
        raise _invalid(
            where, f'is a {geometry["type"]}, and needs "coordinates" as {form}'
        ) from None


def _invalid(where: str, why: str) -> InputError:
    return InputError(f"not valid GeoJSON: {where} {why}. Mend it, or export it again")


def _file_crs(member: Any) -> FileCrs:
    """Read a ``crs`` member, in any of the forms that GeoJSON had before RFC 7946."""
    if not isinstance(member, dict):
        return reprojection.named_crs(member)
    facts = member["properties"] if isinstance(member.get("properties"), dict) else member
    if name := facts.get("name") or facts.get("urn"):
        return FileCrs(str(name))
    if code := facts.get("code"):
        authority = "ESRI" if str(member.get("type")).upper() == "ESRI" else "EPSG"
        return FileCrs(str(code) if ":" in str(code) else f"{authority}:{code}")
    if link := _LINKED_CODE.search(str(facts.get("href"))):
        return FileCrs(f"{link[1].upper()}:{link[2]}")
    return FileCrs(unread="a link, which is not followed" if "href" in facts else "an unknown form")
