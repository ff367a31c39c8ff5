"""Depths as a file gives them: in its own coordinate system, and with its own sign."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wflo_lib._util.checks import InputError

from .._gis.reprojection import FileCrs
from .._tables import headings
from .._tables.columns import DEPTH


@dataclass(frozen=True)
class Raster:
    """A grid whose axes rise or fall. `read` returns a window in metres, with x first.

    `are_heights` is set where the file says that up is positive.
    """

    x: np.ndarray
    y: np.ndarray
    read: Callable[[slice, slice], np.ndarray]
    file_crs: FileCrs
    are_heights: bool = False


@dataclass(frozen=True)
class Soundings:
    """Points in any order, each with a value in metres."""

    points: np.ndarray
    values: np.ndarray
    file_crs: FileCrs
    are_heights: bool = False


def names_heights(name: str) -> bool:
    """Say whether a column or a variable is named for heights, which are positive upwards."""
    return "elev" in name.lower() or "height" in name.lower()


def metres_in(unit: object) -> float:
    """Return the length of the unit that a file gives its depths. With none, they are metres."""
    found = headings.unit_in(DEPTH, str(unit or "")) or "m"
    if found not in DEPTH.units:
        raise InputError(f"its values are in {str(unit)[:40]!r}: give depths in metres or feet")
    return DEPTH.units[found]
