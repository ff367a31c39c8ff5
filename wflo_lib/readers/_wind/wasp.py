"""Read WAsP's wind climates: observed (.tab) and generalised (.lib)."""

import math
from pathlib import Path

import numpy as np

from wflo_lib._util.checks import InputError
from wflo_lib.problem import Problem

from .. import _limits, _messages, _text
from .._parsed import Parsed
from .._tables import numerals
from .._tables.columns import SPEED_UNITS
from . import rose
from .measured import Histogram, MeasuredWind, WeibullSectors, WindOptions

_WATER_M = 0.0002  # what WAsP means by a roughness of 0


def _numbered_rows(path: Path) -> tuple[str, list[tuple[int, list[float]]]]:
    """Return a file's title, and the line and the numbers of each row below it."""
    title, *lines = _text.read_text(path).split("\n")
    rows = []
    for line, text in enumerate(lines, 2):
        if cells := text.strip("\x1a").replace(",", "." if "." not in text else " ").split():
            values = [numerals.parse(cell, ".") for cell in cells]
            if not all(abs(value) < 1e12 for value in values):
                raise InputError(
                    f"line {line}: a WAsP {path.suffix} file has only numbers here: "
                    f"{text[:40]!r}. Correct it, or rename a table of columns to .csv"
                )
            rows.append((line, values))
    return title, rows


def read_tab(path: Path, options: WindOptions) -> Parsed[MeasuredWind]:
    """Read an observed wind climate.

    windkit's reader leaves out the speed factor and the direction offset of line 3, so a file
    that uses either would be misread.
    """
    title, rows = _numbered_rows(path)
    if len(rows) < 4 or len(rows[0][1]) != 3 or len(rows[1][1]) not in (3, 4):
        raise InputError(
            "a WAsP .tab file has a title; latitude, longitude and height; sectors, speed factor "
            "and direction offset; the sectors' frequencies; and a row for each speed. Supply "
            "what is missing"
        )
    (_, _, height_m), (sectors, factor, offset, *kind), frequency, *bins = (v for _, v in rows)
    for i, (line, values) in enumerate(rows[2:]):
        if len(values) != (needed := sectors + (i > 0)):
            raise InputError(
                f"line {line}: expected {needed:g} numbers, found {len(values)}; correct the row, "
                f"or the number of sectors on line {rows[1][0]}"
            )
    if any(kind):
        raise InputError(
            f"a .tab file of type {kind[0]:g} is not supported: export it as frequencies (type 0)"
        )
    _limits.check_count(len(frequency) * len(bins), _limits.ROSE_CELLS, "rose cells")
    table = np.array(bins)[np.argsort([row[0] for row in bins])]
    probability, calm, interpreted = _joint(path, np.array(frequency), table[:, 1:].T, options)
    edges = np.r_[0, table[:, 0]]
    edges *= _speed_factor(path, title, rows[1][0], factor, np.diff(edges))
    edges *= SPEED_UNITS[options.speed_unit or "m/s"]
    if edges[1] == 0:  # a first row for calms
        edges[1] = edges[2] * 1e-6 if len(edges) > 2 else 0
    if (np.diff(edges) <= 0).any():
        raise InputError("each row must start with a different speed above zero; correct them")
    histogram = Histogram(offset + 360 / sectors * np.arange(sectors), edges, probability)
    return Parsed(MeasuredWind(histogram, height_m or None, calm=calm), interpreted)


def _joint(
    path: Path, frequency: np.ndarray, within: np.ndarray, options: WindOptions
) -> tuple[np.ndarray, float, list[str]]:
    """Return each cell's probability, the share of calms, and how the cells were understood."""
    totals, expected_sums = within.sum(axis=1), (1000, 100, 1)
    # Windographer can write counts. Then the sectors' totals go as their frequencies.
    is_counts = (
        min(within.min(), frequency.min()) >= 0
        and min(totals.sum(), frequency.sum()) > 0
        and np.allclose(totals / totals.sum(), frequency / frequency.sum(), rtol=0, atol=0.002)
        and not any(np.allclose(totals[frequency > 0], whole, rtol=0.02) for whole in expected_sums)
    )
    sums = (1, 100, totals.sum()) if is_counts else (1, 100)
    share, calm = rose.shares(path, frequency, "the sectors' frequencies", options.remainder, sums)
    if is_counts:
        return within / totals.sum(), calm, ["the table as counts, since it sums as the sectors do"]
    within = rose.conditional(path, within, share, options.remainder, expected_sums)
    return share[:, None] * within, calm, []


def _speed_factor(path: Path, title: str, line: int, factor: float, widths: np.ndarray) -> float:
    """Return what to multiply the speeds by. brightwind writes the bins' width in its place."""
    if not 0 < factor < 100:
        raise InputError(f"line {line}: the speed factor is {factor:g}; it is usually 1")
    if factor == 1:
        return 1
    stated = f"the speed factor of {factor:g} on line {line}"
    if not math.isclose(factor, np.median(widths), abs_tol=0.006):
        _messages.note(path, f"the speeds were multiplied by {stated}")
    elif "using brightwind" in title.lower():
        _messages.note(path, f"{stated} is brightwind's bin width, so it was not applied")
        return 1
    else:
        _messages.warn(
            path,
            f"the speeds were multiplied by {stated}, but that is also the bins' width, which "
            "brightwind writes there. If the rows are in m/s already, change the factor to 1",
        )
    return factor


def read_lib(path: Path, options: WindOptions) -> Parsed[MeasuredWind]:
    """Read a generalised wind climate, such as the Global Wind Atlas gives, at one place in it.

    windkit's reader stops at an empty line, which real files have, and sizes its arrays from the
    header before it has seen the data.
    """
    if options.speed_unit not in (None, "m/s") or options.height_m:
        raise InputError(
            "a .lib file is in m/s, and gives its heights: leave out --speed-unit and --wind-height"
        )
    roughnesses, heights, values = _lib_values(path)
    interpreted = []
    roughness_m = options.roughness_m or Problem.roughness_m
    if len(roughnesses) > 1 and options.roughness_m is None:
        _messages.warn(
            path,
            f"its wind depends strongly on the roughness, and {roughness_m:g} m was assumed: give "
            "--roughness (open sea: 0.0002; farmland: 0.03 to 0.1)",
        )
    roughness_m = float(np.clip(roughness_m, roughnesses[0], roughnesses[-1]))
    rows = _between(roughnesses, values, roughness_m)
    if options.hub_height_m is None and len(heights) > 1:
        raise InputError("a .lib file has wind at several heights: give the hub height")
    # Beyond its heights, the nearest is sheared as any other wind is.
    height_m = float(np.clip(options.hub_height_m or heights[0], heights[0], heights[-1]))
    a, k = (_between(heights, rows[first::2], height_m) for first in (1, 2))
    interpreted.append(
        f"its wind at {height_m:g} m over flat ground with a roughness of {roughness_m:g} m "
        "(--roughness): hills and coasts are not modelled"
    )
    sectors = WeibullSectors(360 / len(a) * np.arange(len(a)), rows[0], a, k)
    return Parsed(MeasuredWind(sectors, height_m), interpreted)


def _lib_values(path: Path) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the roughnesses, the heights, and for each roughness the rows f, A, k, A, k, ..."""
    rows = [values for _, values in _numbered_rows(path)[1]]
    counts = rows[0] if rows else []
    if len(rows) < 4 or len(counts) != 3 or any(count < 1 or count % 1 for count in counts):
        raise InputError(
            "a WAsP .lib file has a title; the numbers of roughnesses, heights and sectors; the "
            "roughnesses; the heights; and then frequencies, A and k. Export it again"
        )
    classes, levels, sectors = map(int, counts)
    roughnesses, heights = np.array(rows[1][:classes]), np.array(rows[2][:levels])
    values = np.concatenate(rows[3:])
    shape = classes, 1 + 2 * levels, sectors
    if (len(roughnesses), len(heights), len(values)) != (classes, levels, math.prod(shape)):
        raise InputError(
            f"{classes} roughnesses, {levels} heights and {sectors} sectors need "
            f"{math.prod(shape):,} values, and there are {len(values):,}. Export it again"
        )
    roughnesses[roughnesses == 0] = _WATER_M
    if any((np.diff(axis, prepend=0) <= 0).any() for axis in (roughnesses, heights)):
        raise InputError("the roughnesses and the heights must each rise. Export it again")
    return roughnesses, heights, values.reshape(shape)


def _between(axis: np.ndarray, values: np.ndarray, at: float) -> np.ndarray:
    """Interpolate along the first axis in the logarithm, with which the wind's speed goes."""
    place = float(np.interp(math.log(at), np.log(axis), np.arange(len(axis))))
    below = int(place)
    return values[below] + (place - below) * (values[min(below + 1, len(axis) - 1)] - values[below])
