"""Make a wind rose from a file's frequencies, checking that they add up."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from wflo_lib._util.checks import InputError
from wflo_lib.wind import WindRose

from .. import _limits, _messages
from .measured import Histogram, MeasuredWind, RoseCells, WeibullSectors

_LARGEST_SCALE_MS = 30.0


def rose_from_frequencies(
    path: Path, measured: MeasuredWind, factor: float, remainder: str | None
) -> WindRose:
    """Return the rose of cells, sectors or a histogram, with its speeds multiplied by `factor`."""
    data = measured.data
    if isinstance(data, Histogram):
        edges, width = data.edges * factor, 360 / len(data.directions)
        speeds = (edges[:-1] + edges[1:]) / 2
        rose = WindRose(data.directions, speeds, data.probability, width, edges)
        return _with_calm(rose, measured.calm)
    if isinstance(data, RoseCells):
        values = [data.speeds * factor]
    else:
        assert isinstance(data, WeibullSectors)
        values = _weibull(data, factor)
    keep = _without_closing_row(path, data.directions, np.column_stack([*values, data.frequency]))
    frequency, calm = shares(
        path,
        data.frequency * keep,
        "the frequencies",
        remainder,
        measured.expected_sums,
        measured.calm,
    )
    # Sorted, so that not even the rounding of a sum depends on the order of the rows.
    if isinstance(data, RoseCells):
        cells = np.column_stack([data.directions, *values, frequency])[keep]
        return _with_calm(_from_cells(path, cells[np.lexsort(cells.T)]), calm)
    _limits.check_count(len(frequency), _limits.ROSE_CELLS // 50, "Weibull sectors")
    sectors = np.column_stack([data.directions, frequency, *values])[keep]
    return _with_calm(WindRose.from_weibull(*sectors[np.lexsort(sectors.T)].T), calm)


def shares(
    path: Path,
    values: np.ndarray,
    what: str,
    remainder: str | None,
    expected_sums: tuple[float, ...] = (1, 100),
    calm: float = 0.0,
) -> tuple[np.ndarray, float]:
    """Return frequencies as fractions of their sum, and the share of all the time that is calm.

    With any `calm`, they must sum to one of `expected_sums` but for rounding, unless `remainder`
    says what to do.
    """
    if not np.isfinite(values).all() or (values < 0).any() or not 0 < values.max() < 1e100:
        raise InputError(f"{what} must be finite, not negative, and not all zero; correct them")
    windy = math.fsum(values.ravel())
    total = windy + calm
    above = [whole for whole in sorted(expected_sums) if whole / 2 <= total < whole * (1 - 1e-9)]
    if remainder == "calm" and above:
        rest = 1 - total / above[0]
        _messages.note(
            path, f"{what} sum to {total:.6g}, and the other {rest:.1%} is taken as calm"
        )
        return values / windy, 1 - windy / above[0]
    near = [whole for whole in expected_sums if abs(total / whole - 1) <= _rounding(values / whole)]
    if not near and remainder != "scale":
        allowed = " or ".join(f"{whole:,}" for whole in expected_sums)
        as_calm = "--remainder calm takes the rest as calm, and " if above else ""
        raise InputError(
            f"{what} sum to {total:.6g}, which is further from {allowed} than rounding. If no row "
            f"is wrong or missing, {as_calm}--remainder scale scales them"
        )
    if not near or abs(total / near[0] - 1) > 1e-6:
        _messages.note(
            path, f"{what} sum to {total:.6g}, and were scaled to sum to {[*near, 1][0]}"
        )
    if calm:
        _messages.note(
            path, f"{calm / total:.1%} of the time has no direction or speed, so is calm"
        )
    return values / windy, calm / total


def conditional(
    path: Path,
    rows: np.ndarray,
    share: np.ndarray,
    remainder: str | None,
    expected_sums: tuple[int, ...] = (1, 100),
) -> np.ndarray:
    """Return each sector's distribution of speeds, each of which must add up by itself."""
    if not np.isfinite(rows).all() or (rows < 0).any():
        raise InputError("the speeds' frequencies must be finite and not negative; correct them")
    totals = rows.sum(axis=1)
    whole = min(expected_sums, key=lambda whole: abs(np.log(max(totals.max(), 1e-9) / whole)))
    # A sector that is given no speeds can lose its share only if that is as good as nothing.
    errors = np.where((share > 0) & ((totals > 0) | (share > 1e-4)), abs(totals - whole), -1)
    worst = int(errors.argmax())
    what = f"the speeds' frequencies in sector {worst + 1}"
    if remainder != "scale" and abs(totals[worst] / whole - 1) > _rounding(rows[worst] / whole):
        raise InputError(
            f"{what} sum to {totals[worst]:.6g}, which is further from {whole:,} than rounding. "
            "If no row is wrong or missing, --remainder scale scales each sector's"
        )
    shares(path, rows[worst], what, "scale", (whole,))
    return rows / np.where(totals > 0, totals, 1)[:, None]


def _rounding(fractions: np.ndarray) -> float:
    """Return how far from 1 a sum may be: half of each term's last digit, from 0.5% to 2%."""
    for digits in range(2, 7):
        if np.allclose(fractions, fractions.round(digits), rtol=0, atol=1e-12):
            return float(np.clip(fractions.size * 0.5 * 10.0**-digits, 0.005, 0.02)) + 1e-12
    return 0.005


def _without_closing_row(path: Path, directions: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Return the rows to keep: not a copy of 0° at 360° that only closes the circle.

    The last of each row's values is its frequency. Where the sum needs both 0° and 360°, they are
    the two halves of one sector, and both are kept.
    """
    keep = directions != 360
    north, again = sorted(rows[directions == 0].tolist()), sorted(rows[~keep].tolist())
    if again and north == again:
        with_it, without = math.fsum(rows[:, -1]), math.fsum(rows[keep, -1])
        whole = 100 if without > 10 else 1
        if abs(without - whole) < abs(with_it - whole):
            count = _messages.counted(len(again), "row")
            _messages.note(path, f"360° only repeats 0° ({count}), so north is counted once")
            return keep
    if again and north:
        _messages.note(path, "0° and 360° both appear, and their frequencies were added")
    return np.ones(len(directions), bool)


def _from_cells(path: Path, cells: np.ndarray) -> WindRose:
    (bearings, row), (values, column) = (np.unique(c, return_inverse=True) for c in cells.T[:2])
    _limits.check_count(len(bearings) * len(values), _limits.ROSE_CELLS, "rose cells")
    if repeats := len(cells) - len(np.unique(row * len(values) + column)):
        _messages.note(
            path, f"{_messages.counted(repeats, 'row')} repeated a cell, and added to it"
        )
    probability = np.zeros((len(bearings), len(values)))
    np.add.at(probability, (row, column), cells[:, 2])
    return WindRose(bearings, values, probability)


def _weibull(sectors: WeibullSectors, factor: float) -> list[np.ndarray]:
    """Return a and k at the hub. Those of a sector with no wind do not matter."""
    a, k, used = sectors.a * factor, sectors.k, sectors.frequency > 0
    if not ((a >= 0.01) & (a <= _LARGEST_SCALE_MS) & (k >= 0.5) & (k <= 20))[used].all():
        raise InputError(
            "implausible Weibull values: a is from 0.01 to 30 m/s, and k from 0.5 to 20. "
            "Correct them, or give --speed-unit"
        )
    return [np.where(used, a, 1), np.where(used, k, 1)]


def _with_calm(rose: WindRose, share: float) -> WindRose:
    """Return a rose in which this share of the time has no wind."""
    if not share:
        return rose
    calm = share * rose.probability.sum(axis=1)
    edges = rose.speed_edges_ms
    return replace(
        rose,
        speeds_ms=np.r_[0, rose.speeds_ms],
        probability=np.column_stack([calm, (1 - share) * rose.probability]),
        speed_edges_ms=None if edges is None else np.insert(edges, 1, edges[1] * 1e-6),
    )
