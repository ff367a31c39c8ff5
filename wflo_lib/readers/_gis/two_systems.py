"""Choose between a table's x and y and its longitudes and latitudes, where it has both.

A GIS often exports x and y in a system that the table does not name, such as Web Mercator. They
are kept unless the longitudes and latitudes show that they cannot be in the site's system.
"""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from wflo_lib._problems import geodesy
from wflo_lib._problems.geodesy import LONLAT
from wflo_lib.site import Site

from .. import _messages
from . import reprojection
from .features import Feature
from .reprojection import FileCrs

_DEGREE_M = 111_200
_AGREEMENT_M = 25
_DATUM_SHIFT_M = 1000  # old national datums lie up to several hundred metres from WGS 84
_SCALE_ERROR = 0.015  # that of a true grid, and of taking the Earth as a sphere


def for_site(path: Path, features: list[Feature], site: Site) -> list[Feature]:
    """Return the features in whichever pair of coordinates lies nearer to the site."""
    if site.crs is None or (pairs := _pairs(features)) is None:
        return features
    xy, lonlat = pairs
    projected = geodesy.try_transform(lonlat, LONLAT, site.crs)
    with _messages.quietly():
        placed = reprojection.into_site(path, xy, features[0].file_crs, site)
    if (apart_m := _apart_m(placed, projected, lonlat)) <= _AGREEMENT_M:
        return features
    if reprojection.gap_m(projected, site) < reprojection.gap_m(placed, site):
        return _in_lonlat(path, features, "lie further from the site")
    if reprojection.gap_m(projected, site) == 0:
        _warn_of_difference(path, apart_m)
    return features


def without_site(path: Path, features: list[Feature], crs: str | None) -> list[Feature]:
    """Return the features in x and y, unless those are not in `crs`, or else not in true metres."""
    if (pairs := _pairs(features)) is None:
        return features
    xy, lonlat = pairs
    if crs and reprojection.is_on_earth(crs):
        if geodesy.unit_m(crs) is None:
            return features if reprojection.could_be_degrees(xy) else _in_lonlat(path, features)
        given = reprojection.in_system(xy, features[0].file_crs, crs)[0]
        apart_m = _apart_m(given, geodesy.try_transform(lonlat, LONLAT, crs), lonlat)
        if apart_m > _DATUM_SHIFT_M:
            return _in_lonlat(path, features, f"are not in {geodesy.label(crs)}")
        if apart_m > _AGREEMENT_M:
            _warn_of_difference(path, apart_m)
        return features
    offsets = (lonlat - lonlat[0] + 180) % 360 - 180
    ground = _DEGREE_M * offsets * (np.cos(np.radians(lonlat[:, 1].mean())), 1)
    true_m, given_m = (np.sqrt(points.var(axis=0).sum()) for points in (ground, xy))
    if crs is None and abs(given_m - true_m) > _SCALE_ERROR * true_m + _rounding_m(lonlat):
        return _in_lonlat(path, features, "are not in true metres")
    return features


def _pairs(features: list[Feature]) -> tuple[np.ndarray, np.ndarray] | None:
    """Return the x and y and the longitudes and latitudes, if the features have both."""
    both = [feature for feature in features if feature.lonlat is not None]
    if not both or both[0].file_crs.system:
        return None
    xy, lonlat = ([_vertices(getattr(f, key)) for f in both] for key in ("shape", "lonlat"))
    return (np.vstack(xy), np.vstack(lonlat)) if [*map(len, xy)] == [*map(len, lonlat)] else None


def _vertices(shape: Any) -> np.ndarray:
    return np.array(
        [shape] if isinstance(shape, tuple) else getattr(shape, "exterior", shape).coords
    )


def _apart_m(ours: np.ndarray, projected: np.ndarray, lonlat: np.ndarray) -> float:
    """Return the most by which two sets of positions differ, beyond the degrees' rounding."""
    return float(np.hypot(*(ours - projected).T).max()) - _rounding_m(lonlat)


def _rounding_m(lonlat: np.ndarray) -> float:
    digits = next((n for n in range(6) if np.array_equal(lonlat, lonlat.round(n))), 6)
    return _DEGREE_M * 10.0**-digits


def _in_lonlat(path: Path, features: list[Feature], why: str = "are not degrees") -> list[Feature]:
    _messages.note(path, f"took the longitudes and latitudes, since x and y {why}")
    return [
        feature
        if feature.lonlat is None
        else replace(feature, shape=feature.lonlat, file_crs=FileCrs(LONLAT), lonlat=None)
        for feature in features
    ]


def _warn_of_difference(path: Path, apart_m: float) -> None:
    _messages.warn(
        path,
        f"took x and y, but the longitudes and latitudes lie about {apart_m:,.0f} m from them: "
        "delete the pair that is wrong",
    )
