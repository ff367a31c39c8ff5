"""Make a `WindGrid` from a file's sectors: crop them, mark the holes, and choose a height."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from wflo_lib._util.checks import InputError
from wflo_lib.surroundings import WindGrid

from .. import _lattice, _messages
from .measured import GriddedSectors, MeasuredWind, WindOptions

_ROUNDING = 0.05
_NO_DATA = 99.9  # no real A in m/s, or k, comes near it


def at_one_height(
    path: Path, measured: MeasuredWind, given: GriddedSectors, options: WindOptions
) -> tuple[WindGrid, MeasuredWind]:
    """Return the grid at the hub or at the nearest height, with that height and its shear."""
    x, y, heights = given.x, given.y, given.heights
    if (box := options.box) is None:
        raise InputError(
            "a gridded wind resource is not supported without its site: give it to load_problem"
        )
    columns = rows = slice(None)
    # A grid that misses the site stays whole, so that the error can say where it lies.
    if not _lattice.misses(x, y, box):
        columns, rows = _lattice.window(x, box[0], box[2]), _lattice.window(y, box[1], box[3])

    def level(index: int) -> list[np.ndarray]:
        return _with_holes(*(v[index, columns, rows] for v in (given.frequency, given.a, given.k)))

    if len(heights) == 1:
        sectors, height_m = level(0), float(heights[0]) or measured.height_m
        measured = replace(measured, height_m=height_m)
    elif heights.min() <= 0:
        raise InputError("one of its heights is not above the ground: remove it")
    else:
        target = options.height_m or options.hub_height_m or heights[-1]
        upper = int(np.clip(np.searchsorted(heights, target), 1, len(heights) - 1))
        low_m, high_m = heights[upper - 1 : upper + 1].tolist()
        share = float(np.log(target / low_m) / np.log(high_m / low_m))
        low, high = level(upper - 1), level(upper)
        listed = f"of its heights ({', '.join(f'{height:g}' for height in heights[:12])} m)"
        if 0 < share < 1 and options.shear is None and options.height_m is None:
            _messages.note(
                path, f"{listed}, interpolated between {low_m:g} and {high_m:g} m, to the hub"
            )
            sectors = [(1 - share) * below + share * above for below, above in zip(low, high)]
            sectors[1] = low[1] ** (1 - share) * high[1] ** share  # a power law at each point
            measured = replace(measured, height_m=float(target))
        else:
            sectors, height_m = (high, high_m) if share > 0.5 else (low, low_m)
            _messages.note(path, f"{listed}, took {height_m:g} m")
            growth = np.log(high[1] / low[1]) / np.log(high_m / low_m)
            own = round(float(np.nanmean(growth)), 3) if np.isfinite(growth).any() else None
            exponent = own if measured.exponent is None else measured.exponent
            measured = replace(measured, height_m=height_m, exponent=exponent)
    if np.isnan(sectors[1]).all():
        raise InputError("the grid has no wind at any point on the site or near it")
    if options.remainder == "calm":
        raise InputError("a wind grid has no calms: give --remainder scale, or leave it out")
    sums = sectors[0].sum(axis=2, keepdims=True)
    whole = 100 if np.nanmedian(sums) > 10 else 1
    if (wrong := abs(sums / whole - 1) > _ROUNDING).any() and not options.remainder:
        i, j, _ = np.argwhere(wrong)[0]
        raise InputError(
            f"the gridded frequencies sum to {sums[i, j, 0]:.4g} at ({x[columns][i]:.10g}, "
            f"{y[rows][j]:.10g}), not to {whole}: mend them, or give --remainder scale"
        )
    sectors[0] = sectors[0] / sums
    return WindGrid(x[columns], y[rows], given.directions, *sectors), measured


def _with_holes(frequency: np.ndarray, a: np.ndarray, k: np.ndarray) -> list[np.ndarray]:
    """Return the sectors with NaN at each point that has zeros or -999 for its wind."""
    usable = (a > 0) & (a < _NO_DATA) & (k > 0) & (k < _NO_DATA) & (frequency >= 0)
    # A sector with no wind may have no A or k. Interpolation needs some, so it gets the others'.
    holes = (~usable & (frequency != 0)).any(axis=2) | ~(frequency.sum(axis=2) > 0)
    count = np.maximum(usable.sum(axis=2, keepdims=True), 1)
    a, k = (np.where(usable, v, v.sum(2, keepdims=True, where=usable) / count) for v in (a, k))
    return [np.where(holes[..., None], np.nan, values) for values in (frequency, a, k)]
