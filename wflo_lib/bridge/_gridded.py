"""A PyWake site whose Weibull sectors vary with x and y, as a wind grid."""

from dataclasses import replace
from typing import Any

import numpy as np

from .._util import notes
from .._util.checks import Array, InputError, frozen
from ..site import Site
from ..surroundings import WindGrid
from ..surroundings._grid import check_grid_size
from ..turbine import Turbine
from ..wind import WEIBULL_EDGES_MS

_WEIBULL = ("Sector_frequency", "Weibull_A", "Weibull_k")
_LEFT_OUT = {
    "Speedup": "speed-ups within the farm",
    "Turning": "the wind's turning",
    "Elevation": "the ground's height",
}


def has_grid(site: Any) -> bool:
    """Say whether a site has Weibull sectors, and a wind that depends on both x and y."""
    table = getattr(site, "ds", {})
    if "P" in table or not all(name in table for name in _WEIBULL):
        return False
    return any({"x", "y"} <= set(table[n].dims) for n in (*_WEIBULL, "Speedup") if n in table)


def turbulence(site: Any) -> float | None:
    """Return the site's turbulence intensity, if that is one number."""
    values = np.unique(site.ds.get("TI", []))
    return float(values[0]) if len(values) == 1 else None


def wind_grid(site: Any, height_m: float, land: Site) -> WindGrid:
    """Return the wind at a height over the land, with a sector for each default direction.

    PyWake interpolates between its sectors unless it is told not to, which can move the energy by
    some per cent. So its own sectors would not do.
    """
    table, directions = site.ds, np.asarray(site.default_wd, dtype=np.float64)
    # Unless its bins are of the local speed, a site's A is that of the wind before its Speedup.
    scaled = "Speedup" in table and not site.use_WS_bins
    used = [*_WEIBULL, *["Speedup"] * scaled]
    refused = [name for name in ("WS", "WD") if name in table] + ["shear"] * bool(site.shear)
    refused += [
        f"{name} by {axis}"
        for name in used
        for axis in table[name].dims
        if axis not in ("x", "y", "h", "wd")
    ]
    if refused:
        raise InputError(f"a gridded site's {', '.join(refused)} cannot be carried across")
    table = _over(land, table[used].sortby(["x", "y"]))
    check_grid_size("the wind grid", table.sizes["x"], table.sizes["y"], len(directions))
    table = _at_height(table, height_m, _method(site, "h"))
    if "wd" not in table.dims:
        table = table.expand_dims(wd=[0.0])
    table = table.drop_sel(wd=360, errors="ignore") if 0 in table["wd"] else table
    weights = _sector_weights(table["wd"].values, directions, _method(site, "wd"))
    frequency, a, k, *speedup = (
        table[name].broadcast_like(table).transpose("x", "y", "wd").values @ weights
        for name in used
    )
    _note_what_is_left_out(site)
    frequency *= table.sizes["wd"] / len(directions)
    a = a * speedup[0] if scaled else a
    return WindGrid(table["x"].values, table["y"].values, directions, frequency, a, k)


def in_whole_bins(turbine: Turbine) -> Turbine:
    """Pad a power curve with zeros out to its bins' edges, since PyWake never splits a bin."""
    (knots, pieces), edges = turbine.power_pieces, WEIBULL_EDGES_MS
    wider = np.unique(np.r_[edges[edges <= knots[0]][-1:], knots, edges[edges >= knots[-1]][:1]])
    pieces = np.pad(pieces, [(int(wider[0] < knots[0]), int(wider[-1] > knots[-1])), (0, 0)])
    return replace(turbine, _knots_ms=frozen("speeds", wider), _pieces=frozen("power", pieces, 2))


def _method(site: Any, axis: str) -> str:
    given = site.interp_method
    return given if isinstance(given, str) else given.get(axis, "linear")


def _over(land: Site, table: Any) -> Any:
    """Return the part of a table that covers the land, or all of it if they do not overlap."""
    for name, (low, high) in zip("xy", np.reshape(land.bounds, (2, 2)).T):
        first, last = np.searchsorted(table[name], [low, high])
        if last > 0 and first < table.sizes[name]:
            table = table.isel({name: slice(max(first - 1, 0), max(last + 1, 2))})
    return table


def _at_height(table: Any, height_m: float, method: str) -> Any:
    if "h" not in table.dims:
        return table
    low, high = float(table["h"].min()), float(table["h"].max())
    if not low <= height_m <= high:
        raise InputError(
            f"the site's wind is given from {low:g} to {high:g} m, and the hub is at {height_m:g} m"
        )
    return table.isel(h=0) if low == high else table.interp(h=height_m, method=method)


def _sector_weights(sectors_deg: Array, directions_deg: Array, method: str) -> Array:
    """Return how much each of the site's sectors counts in each direction."""
    each = np.eye(len(sectors_deg))
    # A direction on the border of two sectors goes to the later one, as in PyWake.
    at = directions_deg + 1e-9 * (method == "nearest")
    weights = np.array([np.interp(at, sectors_deg, one, period=360) for one in each])
    return each[:, weights.argmax(axis=0)] if method == "nearest" else weights


def _note_what_is_left_out(site: Any) -> None:
    if left_out := [words for name, words in _LEFT_OUT.items() if name in site.ds]:
        notes.note(
            "each turbine gets the site's wind rose at its own place, but the wakes are those of "
            f"flat ground. That leaves out {', '.join(left_out)}"
        )
    if "nearest" in (_method(site, "x"), _method(site, "y")):
        notes.note("the wind is interpolated between the grid's points, not taken from the nearest")
