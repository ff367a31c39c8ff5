"""Read a table of coordinates: the corners of a site, or the turbines of a layout."""

import re
from collections import Counter
from pathlib import Path

import numpy as np

from .. import _limits
from .._parsed import Parsed
from .._tables.columns import DIAMETER, HUB_HEIGHT, IDENTIFIER, KIND, MODEL, NAME, POLYGON, Column
from .._tables.table import Table, TableSpec, read_table
from . import polygons, reprojection
from .features import Feature

# Text that a spreadsheet would run. An apostrophe before it is how a CSV file keeps it as text.
# A spreadsheet that splits at semicolons starts a cell after each of those, too.
FORMULA = r"""(^(?='*[=+\-@\t\r])|;(?='*[ "]*[=+\-@]))"""

_POLYGON_PROPERTIES = {POLYGON: "label", KIND: "kind", NAME: "name", IDENTIFIER: "title"}
_TURBINE_PROPERTIES = {
    NAME: "name",
    IDENTIFIER: "id",
    MODEL: "model",
    HUB_HEIGHT: "hub_height",
    DIAMETER: "diameter",
}


def read_outlines(path: Path, _choice: str = "") -> Parsed[list[Feature]]:
    """Return a polygon for each ring of corners."""
    spec = TableSpec(
        reprojection.FORMS,
        reprojection.EXPECTED,
        _limits.VERTICES,
        "vertices",
        [*_POLYGON_PROPERTIES],
        True,
    )
    table = read_table(path, spec)
    points, file_crs = reprojection.points_in(table)
    columns = _labels(table)
    groups: dict[tuple[str, ...], list[int]] = {}
    for row in range(len(points)):
        groups.setdefault(tuple(cells[row] for cells in columns.values()), []).append(row)
    features = [
        Feature(
            polygons.from_corners(points[ring], f"line {table.lines[ring[0]]}: "),
            file_crs,
            {_POLYGON_PROPERTIES[column]: label for column, label in zip(columns, labels)},
            role="ring",
        )
        for labels, rows in groups.items()
        for ring in _rings(points, rows)
    ]
    return Parsed(features, table.interpreted)


def read_turbines(path: Path, _choice: str = "") -> Parsed[list[Feature]]:
    """Return a point for each row."""
    spec = TableSpec(
        reprojection.FORMS,
        reprojection.EXPECTED,
        _limits.TURBINES,
        "turbines",
        [*_TURBINE_PROPERTIES],
        True,
    )
    table = read_table(path, spec)
    points, file_crs = reprojection.points_in(table)
    properties = {_TURBINE_PROPERTIES[column]: cells for column, cells in table.text.items()}
    if path.suffix.lower() != ".xlsx":
        for key in properties.keys() & {"name", "id"}:
            properties[key] = [re.sub(f"{FORMULA}'", r"\1", cell) for cell in properties[key]]
    features = [
        Feature((x, y), file_crs, {key: cells[row] for key, cells in properties.items()})
        for row, (x, y) in enumerate(points.tolist())
    ]
    return Parsed(features, table.interpreted)


def _labels(table: Table) -> dict[Column, list[str]]:
    """Return the columns that label polygons, with a label in every row."""
    columns = {}
    for column, cells in table.text.items():
        # A label may be written only on its polygon's first row.
        filled: list[str] = []
        for cell in cells:
            filled.append(cell or (filled[-1] if filled else ""))
        # Names and numbers label polygons only if they repeat: otherwise they label corners.
        if column is POLYGON or min(Counter(filled).values()) >= 3:
            columns[column] = filled
    return columns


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
