"""Check that what was read makes sense. The impossible is refused, and the unlikely warned of."""

from pathlib import Path

import numpy as np

from .._util.checks import InputError
from ..turbine import Turbine
from ..wind import WindRose
from . import _text
from ._turbine.curves import MOST_THRUST, wind_watts
from ._wind.measured import Measured, Record

# Mean speeds at the hub. The windiest farms have about 11 m/s, and 5 m/s is 18 km/h.
_LOW_MS = 2.5
_HIGH_MS = 11.5
_VERY_HIGH_MS = 14.0
_GALE_MS = 20.0
_IMPOSSIBLE_MS = 30.0
_BETZ = 16 / 27


def check_mean_speed(path: Path, rose: WindRose, measured: Measured) -> None:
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
    is_record = isinstance(measured.data, Record)
    if mean > (_VERY_HIGH_MS if unit_assumed and is_record else _IMPOSSIBLE_MS):
        raise InputError(f"{finding} is implausible: {way}")
    is_climate = rose.speed_edges_ms is not None or len(rose.speeds_ms) > 5
    high = _HIGH_MS if unit_assumed else _VERY_HIGH_MS
    if mean > (high if is_climate else _GALE_MS):
        _text.warn(path, f"{finding} is higher than almost any site's: {way}")
    elif mean < _LOW_MS:
        _text.warn(path, f"{finding} is too low for a wind farm: check the column and its height")


def check_spread(path: Path, rose: WindRose, measured: Measured) -> None:
    """Warn of directions that crowd into one arc, as they do when they are not degrees."""
    used = rose.directions_deg[rose.probability.sum(axis=1) > 0]
    arc = 360 - np.diff(used, append=used[0] + 360).max()
    if isinstance(measured.data, Record):
        # A long record that fills only half the circle has come from arctan, not arctan2.
        rows = len(measured.data.speeds)
        crowded = (rows >= 24 and arc <= 40) or (rows >= 1000 and arc <= 185)
    else:
        crowded = len(used) >= 3 and used[-1] <= 36
    if crowded:
        _text.warn(
            path,
            f"all the wind comes from within {max(arc, 5):.0f}°; check that the column holds "
            "directions in degrees, or name another with --direction-column",
        )


def check_turbine(path: Path, turbine: Turbine) -> None:
    """Check that a turbine's power and its rotor can belong together."""
    if turbine.hub_height_m <= turbine.diameter_m / 2:
        raise InputError(
            f"a rotor of {turbine.diameter_m:g} m on a hub at {turbine.hub_height_m:g} m would "
            "strike the ground: check --diameter and --hub-height"
        )
    if turbine.cut_out_ms > 100:
        raise InputError(f"a curve that runs to {turbine.cut_out_ms:g} m/s: correct its speeds")
    speeds = np.linspace(turbine.cut_in_ms, turbine.cut_out_ms, 200)[1:]
    power_kw = turbine.power_kw(speeds)
    if turbine.ct(speeds).max() > MOST_THRUST:
        raise InputError(
            f"a thrust coefficient above {MOST_THRUST:g} is implausible: give it as a fraction"
        )
    if not turbine.ct(speeds).any():
        _text.warn(path, "the thrust is zero, so there are no wakes; fill it in, or remove it")
    # A straight line up from cut-in overstates the first few kilowatts, so they are left out.
    strong = power_kw > power_kw.max() / 3
    cp = (1000 * power_kw / wind_watts(speeds, turbine.diameter_m))[strong].max(initial=0)
    finding = (
        f"with a peak of {power_kw.max():,.6g} kW, a rotor of {turbine.diameter_m:g} m would take "
        f"up to {100 * cp:,.3g}% of the wind's power"
    )
    if not 0.02 < cp < 2:
        hint = ". A normalised curve must be multiplied by the rated power"
        raise InputError(
            f"{finding}, which is implausible. Check the diameter and the power's unit: a table's "
            "header gives it (power_w, power_kw, power_mw), and windIO and WAsP use W"
            + (hint if 0.9 < power_kw.max() <= 1.05 else "")
        )
    if not 0.2 < cp < _BETZ:
        _text.warn(path, f"{finding}; 40% to 50% is usual, and 59% the limit. Check the diameter")


def check_curve_ends(path: Path, turbine: Turbine, rose: WindRose) -> None:
    """Warn if a turbine stands still, in wind that is common here, only as its table stops."""
    low, high = turbine.cut_in_ms, turbine.cut_out_ms
    peak_kw = turbine.power_kw(np.linspace(low, high, 200)).max()
    beyond = 1 - _share_up_to(rose, high)
    # Real machines stop at 20 to 25 m/s.
    if turbine.power_kw(high) > 0 and high < 25 and beyond > (0.001 if high < 20 else 0.02):
        _text.warn(
            path,
            f"the power curve ends at {high:g} m/s and {turbine.power_kw(high):,.6g} kW, and the "
            f"wind is beyond its end for {beyond:.1%} of the time, making nothing. Continue the "
            "curve to the cut-out speed, which is usually 25 m/s",
        )
    if turbine.power_kw(low) > peak_kw / 5 and (below := _share_up_to(rose, low - 1e-9)) > 0.001:
        _text.warn(
            path,
            f"the power curve starts at {low:g} m/s and {turbine.power_kw(low):,.6g} kW, and the "
            f"wind is below its start for {below:.1%} of the time, making nothing. Begin the "
            "curve at the cut-in speed",
        )


def _share_up_to(rose: WindRose, speed_ms: float) -> float:
    shares = rose.probability.sum(axis=0) / rose.probability.sum()
    if rose.speed_edges_ms is None:
        return float(shares[rose.speeds_ms <= speed_ms].sum())
    return float(np.interp(speed_ms, rose.speed_edges_ms, np.r_[0, shares.cumsum()]))
