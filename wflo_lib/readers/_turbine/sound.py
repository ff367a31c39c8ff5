"""Read a turbine's sound power in each band from a table."""

import re
from pathlib import Path

import numpy as np

from wflo_lib._util.checks import InputError

from .. import _messages
from .._parsed import Parsed
from .._tables.columns import BAND, SOUND_LEVEL
from .._tables.table import TableSpec, read_table

_MOST_BANDS = 100


def read_bands(path: Path) -> Parsed[tuple[np.ndarray, np.ndarray]]:
    """Return the frequencies and the levels, from the lowest band up."""
    spec = TableSpec(
        [(BAND, SOUND_LEVEL)], "frequency_hz and level_dba", _MOST_BANDS, "bands", headerless=True
    )
    table = read_table(path, spec)
    bands, levels = table.complete(BAND), table.complete(SOUND_LEVEL)
    table.refuse((bands < 5) | (bands > 25_000), BAND, "is not from 5 to 25,000 Hz; check its unit")
    order = np.argsort(bands, kind="stable")
    again = np.isin(np.arange(len(bands)), order[1:][np.diff(bands[order]) == 0])
    table.refuse(again, BAND, "is there twice; keep the bands of one wind speed, the loudest")
    heading = table.headings[SOUND_LEVEL]
    said = f"{heading.text} {heading.unit}".lower()
    if re.search(r"db\W?(z|c|lin)|unweighted", said):
        raise InputError(f"{heading.text!r} is not A-weighted: give the levels in dB(A)")
    if "db" in said and not re.search(r"db[\W_]{0,2}a|lw_?a|a.?weighted", said):
        _messages.warn(path, f"took {heading.text!r} as A-weighted; if it is, head it level_dba")
    return Parsed((bands[order], levels[order]), table.interpreted)
