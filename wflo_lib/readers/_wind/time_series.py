"""Make a wind rose from a record: mark its gaps and frozen runs, weight its months, and bin it."""

from pathlib import Path

import numpy as np

from wflo_lib._util.checks import InputError
from wflo_lib.wind import WindRose

from .. import _messages
from . import frozen_sensors, period
from .measured import TimeSeries, WindOptions

_FASTEST_MS = 75.0  # a logger's 99.9, 999 and 9999 mean that there is no reading
_CALM_MS = 0.5
_SECTOR_DEG = 5.0
_MANY_GAPS = 0.1
# A bin of speeds with fewer directions than this borrows the whole record's shares.
_FEW_READINGS = 10


def rose_from_time_series(
    path: Path, series: TimeSeries, factor: float, options: WindOptions
) -> WindRose:
    """Return the rose of a record, with its speeds multiplied by `factor`."""
    period.describe(path, len(series.speeds), series.seconds)
    directions, speeds = _in_range(path, series)
    directions, speeds = frozen_sensors.check(
        path, directions, speeds, series.seconds, options.drop_frozen
    )
    read = ~np.isnan(speeds)
    if np.isnan(directions[read]).all():
        raise InputError("no reading is left that is not frozen: leave out --drop-frozen")
    directions, speeds = directions[read], speeds[read]
    seconds = None if series.seconds is None else series.seconds[read]
    weights = period.month_weights(path, seconds, speeds * factor, options.balance_months)
    # A vane shows nothing in a calm, and may fail in a gale. To drop either would bias the energy.
    calms = np.isnan(directions) & (speeds < _CALM_MS)
    _report_no_direction(path, int(calms.sum()), np.isnan(directions) & ~calms)
    readings = directions[~calms], speeds[~calms] * factor, weights[~calms]
    return _binned(*readings, weights[calms], options.bins_per_ms)


def _in_range(path: Path, series: TimeSeries) -> tuple[np.ndarray, np.ndarray]:
    """Return the directions and speeds, with NaN for each that is no reading."""
    directions, speeds = series.directions, series.speeds
    negative = speeds[(speeds < -_CALM_MS) & (speeds > -_FASTEST_MS)]
    if len(np.unique(negative)) > 2 and len(negative) > _MANY_GAPS * len(speeds):
        raise InputError(
            f"{len(negative):,} speeds are negative, as a component's would be: head a pair of "
            "components u and v, or name the speed with --speed-column"
        )
    has_speed = (speeds >= 0) & (speeds <= _FASTEST_MS)
    # Some records run from -180° to 180°. In others, one negative value means "no reading".
    signed = len(np.unique(directions[(directions < 0) & (directions >= -180)])) > 1
    has_direction = (directions >= (-180 if signed else 0)) & (directions <= 360)
    if not (has_speed & has_direction).any():
        raise InputError(
            "no row has both a speed (0 to 75 m/s) and a direction (0° to 360°): name other "
            "columns with --speed-column and --direction-column, or give --speed-unit"
        )
    if gaps := int((~has_speed).sum()):
        share = gaps / len(speeds)
        text = (
            f"skipped {gaps:,} of {len(speeds):,} rows ({share:.1%}) as gaps: the speed is "
            "missing or out of range"
        )
        if share > _MANY_GAPS:
            _messages.warn(
                path, f"{text}. If another column is fuller, name it with --speed-column"
            )
        else:
            _messages.note(path, text)
    return np.where(has_direction, directions, np.nan) % 360, np.where(has_speed, speeds, np.nan)


def _report_no_direction(path: Path, calms: int, windy: np.ndarray) -> None:
    if calms:
        _messages.note(
            path, f"{_messages.counted(calms, 'row')} of calm had no direction; kept as calm"
        )
    if windy.any():
        say = _messages.warn if windy.mean() > _MANY_GAPS else _messages.note
        say(
            path,
            f"{_messages.counted(int(windy.sum()), 'row')} ({windy.mean():.1%}) had a speed but no "
            "direction; they were kept, and shared among the directions like others of that speed",
        )


def _binned(
    directions: np.ndarray,
    speeds: np.ndarray,
    weights: np.ndarray,
    calms: np.ndarray,
    per_ms: float,
) -> WindRose:
    """Bin weighted readings, `per_ms` bins to 1 m/s. `calms` weigh the calms with no direction."""
    # Sorted, so that not even the rounding of a sum depends on the order of the rows.
    order = np.lexsort((weights, speeds))
    directions, speeds, weights = directions[order], speeds[order], weights[order]
    known, column = ~np.isnan(directions), (speeds * per_ms).astype(int)
    width = _sector_width(directions[known])
    sectors, bins = round(360 / width), column[-1] + 1
    cell = np.floor(directions[known] / width + 0.5).astype(int) % sectors * bins + column[known]
    counts = np.bincount(cell, weights[known], sectors * bins).reshape(sectors, bins)

    likely = counts + _FEW_READINGS * counts.sum(axis=1, keepdims=True) / counts.sum()
    counts += np.bincount(column[~known], weights[~known], bins) * likely / likely.sum(axis=0)
    counts[:, 0] += np.sort(calms).sum() * counts.sum(axis=1) / weights.sum()

    # A bin's speed is the mean of its readings: rounded readings do not centre on its middle.
    starts = np.searchsorted(column, np.arange(1, bins))
    means = [
        np.clip(np.average(v, weights=w), v[0], v[-1]) if len(v) else (i + 0.5) / per_ms
        for i, (v, w) in enumerate(zip(np.split(speeds, starts), np.split(weights, starts)))
    ]
    centres, edges = width * np.arange(sectors, dtype=np.float64), np.arange(bins + 1.0) / per_ms
    return WindRose(
        centres, np.clip(means, edges[:-1], edges[1:]), counts / counts.sum(), width, edges
    )


def _sector_width(directions: np.ndarray) -> float:
    """Return 5°, or the vane's own steps if coarser: a search would exploit empty sectors."""
    seen = np.unique(directions)
    for width in (45, 30, 22.5, 20, 15, 11.25, 10):
        if (
            len(seen) >= min(180 / width, 8)
            and (abs(seen - width * (seen / width).round()) <= 0.5).all()
        ):
            return width
    return _SECTOR_DEG
