"""Find the runs in a record where an iced or broken sensor gave one reading again and again."""

import math
from pathlib import Path

import numpy as np

from .. import _messages
from . import period

_SHORTEST_ROWS = 6
_SHORTEST_S = 6 * 3600
_TURNS_A_VANE_MS = 1.5
_FALSE_ALARMS = 0.01  # in a record


def check(
    path: Path, directions: np.ndarray, speeds: np.ndarray, seconds: np.ndarray | None, drop: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Warn of frozen runs, or with `drop` return the readings with NaN in their place."""
    order = np.arange(len(speeds)) if seconds is None else np.argsort(seconds, kind="stable")
    step_s = None if seconds is None else period.step_s(seconds)
    shortest = max(_SHORTEST_ROWS, _SHORTEST_S / step_s if step_s else 0)
    directions, speeds = directions.copy(), speeds.copy()
    for name, unit, values in ("speed", " m/s", speeds), ("direction", "°", directions):
        # Only the speeds that survive say when a vane should have moved.
        usable = ~np.isnan(values) & (values is speeds or speeds > _TURNS_A_VANE_MS)
        rows = order[usable[order]]
        starts, lengths = _runs(values[rows], shortest)
        if not len(starts):
            continue
        first, longest = rows[starts[lengths.argmax()]], int(lengths.max())
        when = f"reading {first + 1:,}"
        if seconds is not None and np.isfinite(seconds[first]):
            when = str(np.datetime64(int(seconds[first]) // 60, "m")).replace("T", " ")
        finding = f"the {name} is flat at {values[first]:g}{unit} for {longest:,} rows from {when}"
        if len(starts) > 1:
            finding += f", the longest of {len(starts):,} such runs"
        share = f"{lengths.sum():,} rows ({lengths.sum() / len(values):.1%})"
        if drop:
            _messages.note(path, f"{finding}; dropped the {name} in {share}")
            for start, length in zip(starts, lengths):
                values[rows[start : start + length]] = np.nan
        else:
            _messages.warn(
                path, f"{finding}, as from a frozen sensor; --drop-frozen leaves out those {share}"
            )
    return directions, speeds


def _runs(values: np.ndarray, shortest: float) -> tuple[np.ndarray, np.ndarray]:
    """Return the starts and lengths of the runs of one value that are too long for chance.

    Coarse readings repeat often, and so do a sheltered station's zeros, so each of the two is
    judged by how often it repeats in the record's short runs.
    """
    starts = np.flatnonzero(np.diff(values, prepend=np.nan) != 0)
    lengths = np.diff(starts, append=len(values))
    frozen = np.zeros(len(starts), bool)
    for kind in values[starts] == 0, values[starts] != 0:
        usual = np.minimum(lengths[kind], _SHORTEST_ROWS)
        if (usual < _SHORTEST_ROWS).sum() < _SHORTEST_ROWS:
            repeats = 0.0
        else:
            repeats = 1 - len(usual) / usual.sum()
        # Steady weather lasts longer than independent repeats would: hence the square root.
        chance = math.sqrt(max(repeats, 0.02))
        needed = 1 + math.log(_FALSE_ALARMS / max(len(values), 1)) / math.log(chance)
        frozen |= kind & (lengths >= max(shortest, needed))
    return starts[frozen], lengths[frozen]
