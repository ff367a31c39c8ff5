"""Read depths from a table."""

from pathlib import Path

import numpy as np

from wflo_lib._problems.geodesy import LONLAT
from wflo_lib.surroundings._grid import MAX_POINTS

from .._gis import reprojection
from .._gis.reprojection import FileCrs
from .._parsed import Parsed
from .._tables.columns import DEPTH
from .._tables.table import TableSpec, read_table
from .given import Soundings, names_heights

_WIDEST_DEG = 20


def read_rows(path: Path) -> Parsed[Soundings]:
    """Read rows of a place and its depth. A row with no depth is a hole."""
    forms = [(*form, DEPTH) for form in reprojection.FORMS]
    expected = "x, y and depth, or longitude, latitude and depth"
    table = read_table(path, TableSpec(forms, expected, MAX_POINTS, "points", headerless=True))
    table.form = table.form[:2]
    points, file_crs = reprojection.points_in(table)
    file_crs, guess = crs_or_degrees(points, file_crs)
    are_heights = names_heights(table.headings[DEPTH].name)
    given = Soundings(points, table.numbers[DEPTH], file_crs, are_heights)
    return Parsed(given, [*table.interpreted, *guess])


def crs_or_degrees(corners: np.ndarray, file_crs: FileCrs) -> tuple[FileCrs, list[str]]:
    """Return a file's system, and any guess in words. As metres, degrees would span no site."""
    is_small = (
        reprojection.could_be_degrees(corners) and np.ptp(corners, axis=0).max() < _WIDEST_DEG
    )
    if file_crs == FileCrs() and is_small:
        return FileCrs(LONLAT), ["the coordinates as longitudes and latitudes"]
    return file_crs, []
