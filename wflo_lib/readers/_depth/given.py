"""Depths as a file gives them: in its own coordinate system, and with its own sign."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .._gis.reprojection import FileCrs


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
