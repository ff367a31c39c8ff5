"""Read a table whose rows may be separate points, the bends of lines, or corners of polygons."""

import re
from collections import Counter
from pathlib import Path

import numpy as np

from wflo_lib._util.checks import InputError

from .. import _limits, _messages
from .._parsed import Parsed
from .._tables import columns
from .._tables.table import Table
from . import coordinates, polygons, reprojection
from .features import Feature

_POINTS, _LINE, _POLYGON = "points", "a line", "a polygon"
_WORDS = {
    _POINTS: re.compile(r"point|house|dwelling|home|residence|receptor|mast"),
    _LINE: re.compile(r"line(s|string)?$"),
    _POLYGON: re.compile(r"polygon|area"),
}
_LABELS = (columns.POLYGON, columns.LINE, columns.GEOMETRY, columns.KIND)
_NAMES = (columns.NAME, columns.DWELLING, columns.IDENTIFIER)
_STRAIGHT = 0.75  # a path whose ends are this share of its length apart encloses nothing


def read_shapes(path: Path, _choice: str, distance_m: float) -> Parsed[list[Feature]]:
    """Return a feature for each point, line and polygon."""
    import shapely

    optional = [*_LABELS, *_NAMES, columns.NOISE_LIMIT]
    table, lonlat = coordinates.read_places(path, _limits.VERTICES, "vertices", optional)
    points, file_crs = reprojection.points_in(table)
    for column in table.text.keys() & set(_LABELS):
        table.text[column] = [
            cell.casefold() for cell in coordinates.filled_down(table.text[column])
        ]
    features, guesses = [], []
    for rows in _groups(table):
        kind = _stated(table, rows)
        for run in [rows] if kind in (_POINTS, _LINE) else _runs(points, rows):
            taken = kind or _plain(points[run], distance_m)
            if not taken:
                guesses.append(taken := _guessed(table, points[run], run))
            for part in [[row] for row in run] if taken == _POINTS else [run]:
                where = f"line {table.lines[part[0]]}: "
                if taken == _POLYGON:
                    polygons.from_corners(points[part], where)
                elif taken == _LINE and len(part) < 2:
                    raise InputError(f"{where}a line needs two points or more: add some")
                make = {_POINTS: shapely.Point, _LINE: shapely.LineString}.get(
                    taken, shapely.Polygon
                )
                second = None if lonlat is None else make(lonlat[part])
                features.append(Feature(make(points[part]), file_crs, lonlat=second))
    if guesses:
        _messages.warn(
            path,
            f"took the rows as {' and '.join(dict.fromkeys(guesses))}, which the table does not "
            "say. Add a column 'kind' that holds point, line or polygon",
        )
    return Parsed(features, table.interpreted)


def _groups(table: Table) -> list[list[int]]:
    """Return the rows of each shape."""
    labels = []
    for column, cells in table.text.items():
        filled = coordinates.filled_down(cells)
        if column in _LABELS or (column in _NAMES and max(Counter(filled).values()) > 1):
            labels.append(filled)
    groups: dict[tuple[str, ...], list[int]] = {}
    for row in range(len(table.lines)):
        groups.setdefault(tuple(cells[row] for cells in labels), []).append(row)
    return list(groups.values())


def _stated(table: Table, rows: list[int]) -> str:
    """Return what a column says that these rows are, or ""."""
    for column in columns.GEOMETRY, columns.KIND:
        text = table.text[column][rows[0]] if column in table.text else ""
        if kind := next((kind for kind, words in _WORDS.items() if words.search(text)), ""):
            return kind
    if columns.NOISE_LIMIT in table.text or columns.DWELLING in table.text or len(table.lines) == 1:
        return _POINTS
    if len(rows) == 1:  # a label of its own may be a slip, which takes the row out of its shape
        return ""
    if columns.LINE in table.text or (columns.POLYGON in table.text and len(rows) == 2):
        return _LINE
    return _POLYGON if columns.POLYGON in table.text else ""


def _runs(points: np.ndarray, rows: list[int]) -> list[list[int]]:
    """Split rows after each return to a first corner."""
    runs: list[list[int]] = [[]]
    for row in rows:
        runs[-1].append(row)
        if len(runs[-1]) > 3 and (points[row] == points[runs[-1][0]]).all():
            runs.append([])
    return [run for run in runs if run]


def _plain(points: np.ndarray, distance_m: float) -> str:
    """Return what these points can only be, or "". A distance of 0 makes sense only of an area."""
    is_closed = (points[0] == points[-1]).all()
    return _POLYGON if len(points) > 2 and (is_closed or distance_m == 0) else ""


def _guessed(table: Table, points: np.ndarray, rows: list[int]) -> str:
    import shapely

    if len(rows) == 1:
        return _POINTS
    names = table.text.get(columns.NAME)
    has_own_names = names is not None and len({names[row] for row in rows} - {""}) == len(rows)
    line = shapely.LineString(points)
    if has_own_names or _WORDS[_POINTS].search(table.path.stem.lower()) or not line.is_simple:
        return _POINTS
    is_straight = np.hypot(*(points[-1] - points[0])) >= _STRAIGHT * line.length
    return _LINE if is_straight or not shapely.Polygon(points).is_valid else _POLYGON
