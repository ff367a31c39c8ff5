"""Coordinate systems, through pyproj, which is loaded only when a site has a place on Earth."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

import numpy as np

from .._util.checks import Array, InputError

LONLAT = "EPSG:4326"

_STEP_M = 10.0
_LONGEST_NAME = 20_000  # ample for any system written out in full


@lru_cache(maxsize=64)
def system(name: str) -> Any:
    """Return the pyproj system of this name."""
    with _offline() as pyproj:
        try:
            if len(name) <= _LONGEST_NAME:
                return pyproj.CRS(str(name))
        except (pyproj.exceptions.CRSError, RecursionError, TypeError, ValueError):
            pass
    raise InputError(
        f"unknown coordinate system {name[:80]!r}; write it as a code, such as EPSG:32632"
    )


def label(name: str) -> str:
    """Return what to call a system in a message."""
    return name if len(name) < 60 else system(name).name


def unit_m(name: str) -> float | None:
    """Return the length of a system's unit, or None if that is an angle."""
    given = system(name)
    return None if given.is_geographic else float(given.axis_info[0].unit_conversion_factor)


def transform(points: Array, source: str, target: str) -> Array:
    """Convert pairs from one system to another. Where a system has an easting, it comes first."""
    result = try_transform(points, source, target)
    if not np.isfinite(result).all():
        raise InputError(
            f"some points are not valid in {label(source)}, or lie far outside {label(target)}. "
            "Check the order of the coordinates, and the system that the file or --crs names"
        )
    return result


def try_transform(points: Array, source: str, target: str) -> Array:
    """Convert pairs as `transform` does, but give infinities for any that cannot be converted."""
    return _apply(_transformer(source, target), points)


def steps_at(name: str, point: Array) -> Array:
    """Return the changes in x and y for a metre to the east (first row) and to the north."""
    # On the system's own datum: shifts between datums come in patches, with jumps between them.
    project = _transformer(None, name)
    lon, lat = _apply(project, np.reshape(point, (1, 2)), "INVERSE")[0].tolist()
    globe = system(name).get_geod()
    around = globe.fwd([lon] * 4, [lat] * 4, [90, 0, 270, 180], [_STEP_M] * 4)[:2]
    ends = _apply(project, np.transpose(around))
    if not np.isfinite(ends).all() or abs(np.linalg.det(ends[:2] - ends[2:])) < 1e-9:
        raise InputError(
            f"the site is not on Earth in {label(name)}: check its coordinates and --crs"
        )
    return (ends[:2] - ends[2:]) / (2 * _STEP_M)


@lru_cache(maxsize=64)
def _transformer(source: str | None, target: str) -> Any:
    """Return a conversion. With no source, it is from degrees on the target's own datum."""
    with _offline() as pyproj:
        try:
            end = system(target)
            start = system(source) if source else pyproj.crs.GeographicCRS(datum=_datum(end))
            return pyproj.Transformer.from_crs(start, end, always_xy=True)
        except pyproj.exceptions.ProjError:
            raise InputError(
                f"cannot convert from {label(source or LONLAT)} to {label(target)}: save the file "
                "in another system, or name another with --crs"
            ) from None


def _datum(given: Any) -> Any:
    return (given.geodetic_crs or given).datum


def _apply(transformer: Any, points: Array, direction: str = "FORWARD") -> Array:
    with _offline():
        return np.column_stack(transformer.transform(*points.T.tolist(), direction=direction))


@contextmanager
def _offline() -> Iterator[Any]:
    """Yield pyproj, kept from fetching the grids that a system may name, whatever its settings."""
    try:
        import pyproj
    except ImportError:
        raise InputError(
            "converting longitudes, latitudes or coordinate systems needs pyproj, which comes with "
            "the 'site' extra, wflo[site]. Install it from a clone of the book with: "
            'pip install ".[site]"'
        ) from None
    was_online = pyproj.network.is_network_enabled()
    pyproj.network.set_network_enabled(False)
    try:
        yield pyproj
    finally:
        pyproj.network.set_network_enabled(was_online)
