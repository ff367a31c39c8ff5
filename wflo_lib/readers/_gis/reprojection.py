"""Bring a file's coordinates into the site's system, which is in true metres."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from wflo_lib._problems import geodesy
from wflo_lib._problems.geodesy import LONLAT
from wflo_lib._util.checks import InputError
from wflo_lib.site import Site

from .. import _messages
from .._tables.columns import DEGREES, LATITUDE, LONGITUDE, X, Y
from .._tables.table import Table

FORMS = ((X, Y), (LONGITUDE, LATITUDE))
EXPECTED = "x and y, easting and northing, or longitude and latitude"

_SCALE_ERROR = 0.005  # UTM's is under 0.001; Web Mercator's is 0.7 in the North Sea
_FURTHEST_M = 1e8
_WIDEST_M = 1.2e6
_NEARBY_M = 50_000
_DATUM_SHIFT_M = 5  # between WGS 84 and the national datums that follow it
_AREA_MARGIN_DEG = 4  # whole countries use one UTM zone, well past its edges


@dataclass(frozen=True)
class FileCrs:
    """What a file says of its coordinates.

    Attributes
    ----------
    system
        The coordinate system that it names.
    unit_m
        The unit that it names, if it names no system. The numbers are already in metres.
    unread
        How it names a system that cannot be read. Then the user must name it.
    """

    system: str | None = None
    unit_m: float | None = None
    unread: str = ""


class Reprojected(str):
    """The name of a site's system, when `stated`, the boundary's own, was another.

    The site's other files are then likely to be in that one, if they name none.
    """

    stated: str


def points_in(table: Table) -> tuple[np.ndarray, FileCrs]:
    """Return a table's points, and what its header says of them."""
    points = np.column_stack([table.complete(column) for column in table.form])
    units = [table.headings[column].unit for column in table.form]
    in_degrees = [unit in DEGREES for unit in units]
    if table.form[0] is LONGITUDE or all(in_degrees):
        for column, most in zip(table.form, (360, 90)):
            why = f"is beyond {most} degrees: swap the headings, or name columns of metres x and y"
            table.refuse(abs(table.numbers[column]) > most, column, why)
        return points, FileCrs(LONLAT)
    factors = [column.units.get(unit) for column, unit in zip(table.form, units)]
    if any(in_degrees) or (None in factors and set(factors) - {None, 1.0}):
        raise InputError("only one coordinate has a unit: give both headings the same one")
    for column in table.form:
        why = "is not on Earth: check its unit and its decimal mark"
        table.refuse(abs(table.numbers[column]) > _FURTHEST_M, column, why)
    return points, FileCrs(unit_m=factors[0] or factors[1])


def named_crs(name: object) -> FileCrs:
    """Return the system of a file that may name one."""
    return FileCrs(str(name)) if name else FileCrs()


def guessed_crs(points: np.ndarray) -> tuple[FileCrs, str]:
    """Return the system of a map's file that names none, and the guess in words."""
    if could_be_degrees(points):
        return FileCrs(LONLAT), "the coordinates as longitudes and latitudes"
    return FileCrs(), "the coordinates, which are too large for degrees, as metres or as in --crs"


def is_on_earth(name: str) -> bool:
    """Say whether a system is one for maps, and not a local grid or one of heights."""
    return bool(geodesy.system(name).is_projected or geodesy.system(name).is_geographic)


def is_in_metres(name: str) -> bool:
    """Say whether a system's unit is the metre."""
    return geodesy.unit_m(name) == 1


def could_be_degrees(points: np.ndarray) -> bool:
    """Say whether every point would do as a longitude and latitude."""
    return bool((abs(points) <= (360, 90)).all())


def refuse_degrees(points: np.ndarray, what: str) -> None:
    """Refuse "metres" that are far more likely to be longitudes and latitudes."""
    either_way = could_be_degrees(points) or could_be_degrees(points[:, ::-1])
    if either_way and 0 < (span := np.ptp(points, axis=0).max()) < 5:
        raise InputError(
            f"as metres, this {what} would be {span:.2g} m across: these look like degrees. "
            "If they are, name a table's columns longitude and latitude; in any other file, put "
            "longitude first and name the system EPSG:4326"
        )


def in_system(
    points: np.ndarray, file_crs: FileCrs, default: str | None
) -> tuple[np.ndarray, str | None]:
    """Return the points in the unit of their system, and that system: the file's, or `default`."""
    if file_crs.unread and not default:
        raise InputError(
            f"its coordinate system is given by {file_crs.unread}. Name the system with --crs, "
            "such as EPSG:32632"
        )
    if not (abs(points) <= 10 * _FURTHEST_M).all():
        raise InputError("some coordinates are not on Earth: check their unit")
    name = file_crs.system or default
    if name is None:
        return points, None
    unit_m = geodesy.unit_m(name)
    if geodesy.system(name).is_engineering and unit_m:  # a local grid, with no place on Earth
        return points * (1 if file_crs.unit_m else unit_m), None
    if not is_on_earth(name):
        raise InputError(f"{geodesy.label(name)} is no system for maps: name one like EPSG:32632")
    if file_crs.unit_m is None:
        return points, name
    if unit_m is None:
        raise InputError(
            f"the headings give lengths, but {geodesy.label(name)} is in degrees: give --crs a "
            "projected system"
        )
    # "ft" is whichever foot the system has: over a state plane, the two differ by metres.
    return points / (file_crs.unit_m if abs(file_crs.unit_m / unit_m - 1) < 1e-4 else unit_m), name


def working_system(
    path: Path, points: np.ndarray, source: str, preferred: str | None = None
) -> str:
    """Return `preferred` or else `source`, if it is in true metres here, or else the UTM zone."""
    lonlat = geodesy.transform(points, source, LONLAT)
    lon, lat = centre = _centre(lonlat)
    _check_place(path, points, source, centre)
    target = preferred or source
    if not _is_metric(target, centre, lonlat):
        target = f"EPSG:{(32601 if lat >= 0 else 32701) + int((lon + 180) % 360 // 6)}"
    if target == source:
        return source
    _messages.note(
        path,
        f"projected from {geodesy.system(source).name} to {geodesy.system(target).name} "
        f"({geodesy.label(target)}). It lies at {place_in_words(centre)}",
    )
    stated = preferred if preferred and preferred != target else source
    if not geodesy.system(stated).is_projected:
        return target
    working = Reprojected(target)
    working.stated = stated
    return working


def into_site(path: Path, points: np.ndarray, file_crs: FileCrs, site: Site) -> np.ndarray:
    """Return the points of a layout or of zones in the site's system."""
    if file_crs.system is None and isinstance(site.crs, Reprojected):
        return _in_nearer_system(path, points, file_crs, site, site.crs)
    default = site.crs if file_crs.unread else None  # bare numbers are in the site's metres already
    return converted(*in_system(points, file_crs, default), site.crs)


def converted(points: np.ndarray, source: str | None, target: str | None) -> np.ndarray:
    """Return points in the site's system. Those of no stated system are in it already."""
    if source is None or source == target:
        return points
    if target is not None:
        return geodesy.transform(points, source, target)
    if is_in_metres(source):
        return points
    raise InputError(
        f"the coordinates are longitudes and latitudes or other non-metric ones "
        f"({geodesy.label(source)}), but the site's place on Earth is unknown. Name the site's "
        'system with --crs, or with crs in the problem file, such as "EPSG:32632"'
    )


def gap_m(points: np.ndarray, site: Site) -> float:
    """Return the distance between the box around some points and the box around the site."""
    if not np.isfinite(points).all():
        return np.inf
    low, high = np.reshape(site.bounds, (2, 2))
    gaps = np.maximum(points.min(axis=0) - high, low - points.max(axis=0))
    return float(np.hypot(*np.maximum(gaps, 0)))


def place_in_words(centre: tuple[float, float]) -> str:
    """Return a longitude and latitude as in 53.50° N, 8.50° W."""
    lon, lat = centre
    return f"{abs(lat):.2f}° {'NS'[lat < 0]}, {abs(lon):.2f}° {'EW'[lon < 0]}"


def _in_nearer_system(
    path: Path, points: np.ndarray, file_crs: FileCrs, site: Site, crs: Reprojected
) -> np.ndarray:
    """Read bare numbers in the boundary's own system or in the site's, whichever lies nearer.

    The user's other files are in the first, and the layouts that wflo writes are in the second.
    """
    as_stated = geodesy.try_transform(in_system(points, file_crs, crs.stated)[0], crs.stated, crs)
    stated_gap, own_gap = gap_m(as_stated, site), gap_m(points, site)
    is_stated = stated_gap < min(own_gap, _NEARBY_M)
    taken, other = (crs.stated, crs) if is_stated else (crs, crs.stated)
    said = f"names no coordinate system, and was taken to be in {geodesy.label(taken)}"
    if stated_gap == own_gap and abs(as_stated - points).max() > _DATUM_SHIFT_M:
        _messages.warn(
            path,
            f"{said}. It would also fit the site in {geodesy.label(other)}: if that is its system, "
            "give it in longitude and latitude",
        )
    else:
        _messages.note(path, said)
    return as_stated if is_stated else points


def _centre(lonlat: np.ndarray) -> tuple[float, float]:
    """Return the middle of some places, which may straddle the 180th meridian or a pole."""
    if abs(lonlat[:, 1]).max() > 90:
        raise InputError("a latitude is beyond 90°: put longitudes first, or name the right system")
    lon, lat = np.radians(lonlat).T
    on_globe = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    if 6.371e6 * np.ptp(on_globe, axis=0).max() > _WIDEST_M:
        raise InputError(
            "on the globe these points span over 1,000 km: keep only the site's, or check --crs. "
            'If they are metres in a GeoJSON file, give it the member "crs": null'
        )
    return float(np.angle(np.exp(1j * lon).mean(), deg=True)), float(lonlat[:, 1].mean())


def _is_metric(name: str, centre: tuple[float, float], lonlat: np.ndarray) -> bool:
    """Say whether a metre on a system's grid is a metre on the ground, in every direction."""
    if not geodesy.system(name).is_projected or not is_in_metres(name):
        return False
    points = geodesy.try_transform(np.vstack([centre, lonlat]), LONLAT, name)
    # Every projection has a seam, and a site that lies across it is torn in two.
    if not np.isfinite(points).all() or np.ptp(points, axis=0).max() > 2 * _WIDEST_M:
        return False
    scales = np.linalg.svd(geodesy.steps_at(name, points[0]), compute_uv=False)
    return bool(abs(scales - 1).max() < _SCALE_ERROR)


def _check_place(path: Path, points: np.ndarray, source: str, centre: tuple[float, float]) -> None:
    """Warn of a place that the system was not made for, or where no one builds."""
    where = f"it lies at {place_in_words(centre)}"
    if not _is_within_use(source, centre):
        swapped = geodesy.try_transform(points.mean(axis=0)[None, ::-1], source, LONLAT)[0]
        advice = "check --crs, or the system that the file names, and the unit"
        if _is_within_use(source, (swapped[0], swapped[1])):
            advice = "it would lie within it if x and y were swapped; the easting goes first"
        _messages.warn(
            path, f"{where}, outside the area that {geodesy.label(source)} is for: {advice}"
        )
    elif geodesy.system(source).is_geographic and not -60 < centre[1] < 80:
        _messages.warn(
            path, f"{where}, near a pole: check that longitude and latitude are not swapped"
        )


def _is_within_use(name: str, centre: tuple[float, float]) -> bool:
    if (area := geodesy.system(name).area_of_use) is None:
        return True
    (lon, lat), margin = centre, _AREA_MARGIN_DEG
    if not area.south - margin <= lat <= area.north + margin:
        return False
    wider = margin / max(np.cos(np.radians(lat)), 0.01)
    width = (area.east - area.west) % 360 or 360
    return bool((lon - area.west + wider) % 360 <= width + 2 * wider)
