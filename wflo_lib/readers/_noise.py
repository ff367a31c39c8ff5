"""Read dwellings, from any format of layout, and a turbine's sound power."""

import math
import os
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .._util.checks import InputError
from ..site import Site
from ..surroundings._noise import MAX_DWELLINGS
from . import _formats, _layout, _limits, _messages
from ._gis import layer_choice, two_systems
from ._gis.features import Feature
from ._tables import numerals

# A property's spellings. A shapefile cuts them to ten letters.
_LIMIT_KEYS = ("limit_dba", "limit_db", "limit", "noise_limit", "noise_limi", "noise_limit_dba")
_NAME_KEYS = ("name", "dwelling", "label", "title", "address", "id")


@dataclass(frozen=True)
class Dwellings:
    """Positions in the site's metres, with each one's name, or "", and its own limit, or NaN."""

    positions: np.ndarray
    names: tuple[str, ...]
    limits_dba: np.ndarray


def read_dwellings(path: str | os.PathLike[str], site: Site) -> Dwellings:
    """Read a dwelling for each point of a file, and for the middle of each polygon."""
    file, choice = layer_choice.split(path)
    with _messages.about(file):
        features = _formats.read(file, "layout", choice)
        houses = [
            f if f.point else Feature(f.shape.centroid, f.file_crs, f.properties, f.layer)
            for f in features
            if not f.role and (f.point or f.shape.area)
        ]
        if not houses:
            raise InputError("there are only lines: give a point for each dwelling")
        _limits.check_count(len(houses), MAX_DWELLINGS, "dwellings")
        if outlines := sum(not f.point and f.shape.area > 0 for f in features):
            count = _messages.counted(outlines, "polygon")
            _messages.note(file, f"took the middle of {count} as a dwelling")
        if len(layers := {house.layer for house in houses}) > 1 and not choice:
            _messages.warn(
                file,
                f"took all of {_messages.listed(sorted(layers))} as dwellings: choose a layer, as "
                f"in {layer_choice.example(file, sorted(layers))}, or all with #*",
            )
        positions = _layout.placed(file, two_systems.for_site(file, houses, site), site)
        limits = np.array([_limit(house, number) for number, house in enumerate(houses, 1)])
    return Dwellings(positions, tuple(house.text(*_NAME_KEYS) for house in houses), limits)


def _limit(house: Feature, number: int) -> float:
    text = re.sub(r"(?i)\s*db.{0,4}$", "", house.text(*_LIMIT_KEYS)).replace(",", ".")
    if numerals.is_gap(text):
        return math.nan
    if not 0 < (limit := numerals.parse(text, ".")) < 200:
        raise InputError(
            f"dwelling {number} has the limit {text[:40]!r}: give one in dB(A), or leave it blank"
        )
    return limit


def read_sound_power(path: Path) -> tuple[np.ndarray, np.ndarray]:
    """Return the middles of the bands in Hz, and each one's A-weighted level."""
    return _formats.read(path, "sound_power")
