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
_LINKED_CODE = re.compile(r"\b(epsg|esri)(?:\.io|/0)?/(\d{4,6})\b", re.IGNORECASE)


def read_features(path: Path, _choice: str = "") -> Parsed[list[Feature]]:
    """Return the features, each in the system that it or the nearest object around it names."""
    import shapely

    try:
        document = json.loads(_text.read_text(path))
        if "spatialReference" in document or "arcs" in document:
            raise InputError("Esri's JSON and TopoJSON are not supported: export it as GeoJSON")
        features = single_parts(path, list(_walk(document, _UNSTATED, {})))
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: not valid JSON ({error.msg})") from None
    except (
        AttributeError, LookupError, OverflowError, TypeError, ValueError, RecursionError,
        shapely.errors.ShapelyError,
    ) as error:  # fmt: skip
        why = f"{type(error).__name__}: {str(error)[:200]}"
        raise InputError(f"not valid GeoJSON ({why}): export it again") from None
    unstated = [feature.shape for feature in features if feature.file_crs is _UNSTATED]
    file_crs, guess = reprojection.guessed_crs(shapely.get_coordinates(unstated or None))
    if file_crs == _UNSTATED:  # as the format lays down, so no guess
        return Parsed(features)
    features = [f.with_crs(file_crs) if f.file_crs is _UNSTATED else f for f in features]
    return Parsed(features, [guess])


def _walk(item: Any, file_crs: FileCrs, properties: dict[str, Any]) -> Iterator[Feature]:
    import shapely

    if item is None:
        yield Feature(None, file_crs)
        return
    if "crs" in item:
        file_crs = _file_crs(item["crs"])
    if item["type"] == "FeatureCollection":
        for feature in item["features"]:
            yield from _walk(feature, file_crs, {})
    elif item["type"] == "Feature":
        given = {"id": item.get("id")} | (item.get("properties") or {})
        own = {key.lower(): str(value) for key, value in given.items() if value is not None}
        yield from _walk(item.get("geometry"), file_crs, own)
    elif item["type"] == "GeometryCollection":
        for geometry in item["geometries"] or [None]:
            yield from _walk(geometry, file_crs, properties)
    else:
        shape = shapely.geometry.shape(item) if item["coordinates"] else None
        yield Feature(shape, file_crs, properties)


def _file_crs(member: Any) -> FileCrs:
    """Read a ``crs`` member, in any of the forms that GeoJSON had before RFC 7946."""
    if not isinstance(member, dict):
        return reprojection.named_crs(member)
    facts = member.get("properties") or member
    if name := facts.get("name") or facts.get("urn"):
        return FileCrs(str(name))
    if code := facts.get("code"):
        authority = "ESRI" if str(member.get("type")).upper() == "ESRI" else "EPSG"
        return FileCrs(str(code) if ":" in str(code) else f"{authority}:{code}")
    if link := _LINKED_CODE.search(str(facts.get("href"))):
        return FileCrs(f"{link[1].upper()}:{link[2]}")
    return FileCrs(unread="a link, which is not followed" if "href" in facts else "an unknown form")
