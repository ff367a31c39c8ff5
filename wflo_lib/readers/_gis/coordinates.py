"""Read a table of coordinates: the corners of a site, or the points of a layout."""

import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from wflo_lib._util.checks import InputError

from .. import _limits, _messages
from .._parsed import Parsed
from .._tables import columns, numerals
from .._tables.columns import ANGLE_PARTS, LATITUDE, LONGITUDE, Column
from .._tables.table import Table, TableSpec, read_table
from . import polygons, reprojection
from .features import Feature
from .reprojection import FileCrs

# Text that a spreadsheet would run. An apostrophe before it is how a CSV file keeps it as text.
# A spreadsheet that splits at semicolons starts a cell after each of those, too.
FORMULA = r"""(^(?='*[=+\-@\t\r])|;(?='*[ "]*[=+\-@]))"""

_POLYGON_PROPERTIES = {
    columns.POLYGON: "label",
    columns.KIND: "kind",
    columns.NAME: "name",
    columns.IDENTIFIER: "title",
}
_POINT_PROPERTIES = {
    columns.NAME: "name",
    columns.IDENTIFIER: "id",
    columns.MODEL: "model",
    columns.HUB_HEIGHT: "hub_height",
    columns.DIAMETER: "diameter",
    columns.POINT_TYPE: "type",
    columns.POINT_KIND: "kind",
    columns.CATEGORY: "category",
    columns.DESCRIPTION: "description",
    columns.SUBSTATION_ID: "substation_id",
    columns.IS_SUBSTATION: "is_substation",
    columns.STRING: "string",
    columns.CABLE_TO: "cable_to",
    columns.CABLE_PATH: "cable_wkt",
    columns.DWELLING: "dwelling",
    columns.NOISE_LIMIT: "limit_dba",
}
_LAST_VERTEX = re.compile(r", (-?\d+\.\d+) (-?\d+\.\d+)\)$")


def read_outlines(path: Path, _choice: str = "") -> Parsed[list[Feature]]:
    """Return a polygon for each ring of corners."""
    import shapely

    table, lonlat = read_places(path, _limits.VERTICES, "vertices", _POLYGON_PROPERTIES)
    points, file_crs = reprojection.points_in(table)
    labels = _labels(table)
    groups: dict[tuple[str, ...], list[int]] = {}
    for row in range(len(points)):
        groups.setdefault(tuple(cells[row] for cells in labels.values()), []).append(row)
    features = [
        Feature(
            polygons.from_corners(points[ring], f"line {table.lines[ring[0]]}: "),
            file_crs,
            {_POLYGON_PROPERTIES[column]: label for column, label in zip(labels, group)},
            role="ring",
            lonlat=None if lonlat is None else shapely.Polygon(lonlat[ring]),
        )
        for group, rows in groups.items()
        for ring in _rings(points, rows)
    ]
    return Parsed(features, table.interpreted)


def read_points(path: Path, _choice: str = "") -> Parsed[list[Feature]]:
    """Return a point for each row, and the substation that any written cables lead to."""
    table, lonlat = read_places(path, _limits.TURBINES, "turbines", _POINT_PROPERTIES)
    points, file_crs = reprojection.points_in(table)
    properties = {_POINT_PROPERTIES[column]: cells for column, cells in table.text.items()}
    if path.suffix.lower() != ".xlsx":
        for key in properties.keys() & {"name", "id"}:
            properties[key] = [re.sub(f"{FORMULA}'", r"\1", cell) for cell in properties[key]]
    features = [
        Feature(
            (x, y),
            file_crs,
            {key: cells[row] for key, cells in properties.items()},
            lonlat=None if lonlat is None else tuple(lonlat[row].tolist()),
        )
        for row, (x, y) in enumerate(points.tolist())
    ]
    return Parsed(features + _feeders_end(properties, file_crs), table.interpreted)


def read_places(
    path: Path, limit: int, things: str, optional: Iterable[Column]
) -> tuple[Table, np.ndarray | None]:
    """Return the table, and its longitudes and latitudes if it has those as well as x and y."""
    extra = [LONGITUDE, LATITUDE, *ANGLE_PARTS[LONGITUDE], *ANGLE_PARTS[LATITUDE]]
    spec = TableSpec(
        reprojection.FORMS, reprojection.EXPECTED, limit, things, [*optional, *extra], True
    )
    table, lonlat = _with_angle_parts(read_table(path, spec)), None
    if LONGITUDE in table.text and LATITUDE in table.text:
        with _messages.quietly(), suppress(InputError):  # a faulty second pair is just not used
            second = read_table(path, replace(spec, forms=[(LONGITUDE, LATITUDE)]))
            lonlat = reprojection.points_in(_with_angle_parts(second))[0]
            # One place in every row is the farm's, and says nothing of its points.
            is_one_place = len(lonlat) > 1 and not np.ptp(lonlat, axis=0).any()
            if is_one_place or not np.array_equal(second.lines, table.lines):
                lonlat = None
    table.text = {column: cells for column, cells in table.text.items() if column not in extra}
    return table, lonlat


def _with_angle_parts(table: Table) -> Table:
    """Add to whole degrees the minutes, seconds and hemispheres that have their own columns."""
    for angle in (column for column in table.form if column in ANGLE_PARTS):
        minutes, seconds, hemisphere = ANGLE_PARTS[angle]
        given = table.complete(angle)
        size, is_negative = abs(given), np.signbit(given)
        for part, share in (minutes, 1 / 60), (seconds, 1 / 3600):
            if part in table.text and not (given % 1).any():
                texts = [text.rstrip("'\"′″").replace(",", ".") for text in table.text[part]]
                table.numbers[part] = values = np.array([numerals.parse(t, ".") for t in texts])
                table.refuse(~((values >= 0) & (values < 60)), part, "must be from 0 to under 60")
                size += share * values
                table.interpreted.append(f"{table.headings[part].text!r} as the {part.name}")
        if hemisphere in table.text:
            letters = np.array([text[:1].upper() for text in table.text[hemisphere]])
            is_negative |= letters == angle.hemispheres[1]
        table.numbers[angle] = np.where(is_negative, -size, size)
    return table


def _feeders_end(properties: dict[str, list[str]], file_crs: FileCrs) -> list[Feature]:
    """Return the substation of a table that `write_layout` wrote with its cables."""
    for parent, course in zip(properties.get("cable_to", ()), properties.get("cable_wkt", ())):
        if parent == "-1" and (end := _LAST_VERTEX.search(course[-100:])):
            return [Feature((float(end[1]), float(end[2])), file_crs, role="substation")]
    return []


def _labels(table: Table) -> dict[Column, list[str]]:
    """Return the columns that label polygons, with a label in every row."""
    labels = {}
    for column, cells in table.text.items():
        filled = filled_down(cells)
        # Names and numbers label polygons only if they repeat: otherwise they label corners.
        if column is columns.POLYGON or min(Counter(filled).values()) >= 3:
            labels[column] = filled
    return labels


def filled_down(cells: list[str]) -> list[str]:
    """Return a label for every row. One may be written only on its shape's first row."""
    filled: list[str] = []
    for cell in cells:
        filled.append(cell or (filled[-1] if filled else ""))
    return filled


def _rings(points: np.ndarray, rows: list[int]) -> list[list[int]]:
    """Split rows into outlines: a return to the first corner closes one."""
    rings: list[list[int]] = [[]]
    corners = [tuple(point) for point in points[rows].tolist()]
    first = last = None
    for row, corner in zip(rows, corners):
        if corner == last:
            continue
        if corner == first:
            rings.append([])
            first = None
        else:
            first = first or corner
            rings[-1].append(row)
        last = corner
    return [ring for ring in rings if ring]
