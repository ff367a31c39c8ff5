"""Check that a wind rose makes sense. The impossible is refused, and the unlikely warned of."""

from pathlib import Path

import numpy as np

from wflo_lib._util.checks import InputError
from wflo_lib.wind import WindRose

from .. import _messages
from .measured import MeasuredWind, TimeSeries

# Mean speeds at the hub. The windiest farms have about 11 m/s, and 5 m/s is 18 km/h.
_LOW_MS = 2.5
_HIGH_MS = 11.5
_VERY_HIGH_MS = 14.0
_GALE_MS = 20.0
_IMPOSSIBLE_MS = 30.0


def check_mean_speed(path: Path, rose: WindRose, measured: MeasuredWind) -> None:
    """Check that the speeds can be metres per second."""
    mean = float(rose.probability.sum(axis=0) @ rose.speeds_ms)
    finding = f"a mean speed of {mean:.3g} m/s"
    way = "check the speeds' unit and --wind-height"
    if unit_assumed := measured.unit_assumed:
        way = (
            "the file states no unit, so give --speed-unit km/h, knots, mph or m/s, or put one in "
            "the heading, as in 'speed (0.1 m/s)'"
        )
    # Anything but a record may be an exercise or a benchmark.
    is_record = isinstance(measured.data, TimeSeries)
    if mean > (_VERY_HIGH_MS if unit_assumed and is_record else _IMPOSSIBLE_MS):
        raise InputError(f"{finding} is implausible: {way}")
    is_climate = rose.speed_edges_ms is not None or len(rose.speeds_ms) > 5
    high = _HIGH_MS if unit_assumed else _VERY_HIGH_MS
    if mean > (high if is_climate else _GALE_MS):
        _messages.warn(path, f"{finding} is higher than almost any site's: {way}")
    elif mean < _LOW_MS:
        _messages.warn(
            path, f"{finding} is too low for a wind farm: check the column and its height"
        )


def check_spread(path: Path, rose: WindRose, measured: MeasuredWind) -> None:
    """Warn of directions that crowd into one arc, as they do when they are not degrees."""
    used = rose.directions_deg[rose.probability.sum(axis=1) > 0]
    arc = 360 - np.diff(used, append=used[0] + 360).max()
    if isinstance(measured.data, TimeSeries):
        # A long record that fills only half the circle has come from arctan, not arctan2.
        rows = len(measured.data.speeds)
        crowded = (rows >= 24 and arc <= 40) or (rows >= 1000 and arc <= 185)
    else:
        crowded = len(used) >= 3 and used[-1] <= 36
    if crowded:
        _messages.warn(
            path,
            f"all the wind comes from within {max(arc, 5):.0f}°; check that the column holds "
            "directions in degrees, or name another with --direction-column",
        )
