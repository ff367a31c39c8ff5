"""The times of a record: how to read them, what they cover, and how evenly over the seasons."""

import calendar
import itertools
import re
import statistics
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from wflo_lib._util.checks import InputError

from .. import _messages
from .._tables.columns import CALENDAR, CLOCK, TIME, Column

_DAY_S = 86_400
_MONTH_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_LONGEST_STAMP = 40
_COMPACT = {8: "%Y%m%d", 10: "%Y%m%d%H", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}
_MOST_UNREAD = 0.05
_THIN_MONTH = 0.1  # of the usual month's readings
_RATED_MS = 12.0  # power goes roughly as the cube of the speed, up to this
_BIAS = 0.01


def seconds_in(text: Mapping[Column, list[str]]) -> np.ndarray | None:
    """Return a table's times, from one column, a date and a clock, or a year, month and day."""
    parts = [[cell.removesuffix(".0") for cell in text.get(column, ())] for column in CALENDAR]
    stamps, clock = text.get(TIME, []), text.get(CLOCK, [])
    if stamps and clock and (":" in stamps[0]) != (":" in clock[0]):
        pairs = zip(clock, stamps) if ":" in stamps[0] else zip(stamps, clock)
        if (joined := seconds([f"{day} {time}" for day, time in pairs])) is not None:
            return joined
    times = seconds(stamps)
    if times is None and parts[0] and parts[1] and parts[2]:
        years = [f"{19 if y > '50' else 20}{y}" if len(y) == 2 else y for y in parts[0]]
        times = seconds([f"{y}-{m:0>2}-{d:0>2}" for y, m, d in zip(years, parts[1], parts[2])])
    if times is not None and not np.nansum(times % _DAY_S):  # dates alone
        import pandas as pd

        for cells, unit_s in (parts[3], 3600), (parts[4], 60):
            if cells:
                counts = pd.to_numeric(pd.Index(cells), errors="coerce").to_numpy(float)
                times = times + unit_s * np.where((counts >= 0) & (counts <= 60), counts, 0)
    return times


def seconds(stamps: Sequence[str]) -> np.ndarray | None:
    """Return times in seconds from 1970, with NaN for a stray one, or None if not understood.

    Day and month are taken in the order that fits more stamps, or else that spans less time.
    """
    import pandas as pd

    text = pd.Index([stamp[:_LONGEST_STAMP] for stamp in stamps], dtype=object)
    some = [stamp for stamp in text[:200] if any(map(str.isdigit, stamp))][:12]
    attempts = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # pandas warns when it cannot honour dayfirst
        for spelling in _spellings(some):
            try:
                times = pd.to_datetime(text, format=spelling, utc=True, errors="coerce")
            except (ValueError, OverflowError, re.error):
                continue
            attempts.append(np.where(times.isna(), np.nan, times.as_unit("s").asi8))
    if some and some[0].replace(".", "", 1).isdigit():
        numbers = pd.to_numeric(text, errors="coerce").to_numpy(float)
        serial = (numbers > 20_000) & (numbers < 80_000)  # a spreadsheet's days, from 1900
        minutes = ((np.where(serial, numbers, np.nan) - 25_569) * _DAY_S / 60).round()
        attempts.append(minutes * 60)
        if not any(map(_is_understood, attempts)):
            attempts.append(np.where((numbers > 3e8) & (numbers < 4e9), numbers, np.nan))  # Unix
    return min(
        filter(_is_understood, attempts),
        key=lambda times: (np.isnan(times).sum(), np.nanmax(times) - np.nanmin(times)),
        default=None,
    )


def _spellings(stamps: list[str]) -> list[str]:
    from pandas.tseries.api import guess_datetime_format

    if stamps and stamps[0][:4].isdigit() and stamps[0][4:5] == "-":
        return ["ISO8601"]
    if stamps and stamps[0].isdigit():
        return [_COMPACT[len(stamps[0])]] if len(stamps[0]) in _COMPACT else []
    guesses = set()
    for stamp in stamps:  # it cannot tell from 12:00 AM alone
        for dayfirst in False, True:
            with suppress(ValueError, ArithmeticError, re.error):
                guesses.add(guess_datetime_format(stamp, dayfirst=dayfirst))
    if stamps and (short := re.fullmatch(r"\d\d?([./-])\d\d?\1\d\d( \d\d?:\d\d)?", stamps[0])):
        mark, clock = short[1], " %H:%M" if short[2] else ""
        guesses |= {f"%d{mark}%m{mark}%y{clock}", f"%m{mark}%d{mark}%y{clock}"}
    # Nobody writes the year, then the day, then the month.
    return sorted(g for g in guesses if g and "%y" in g.lower() and not re.match("%Y.?%d", g))


def _is_understood(times: np.ndarray) -> bool:
    return bool(np.isnan(times).mean() <= _MOST_UNREAD)


def step_s(times: np.ndarray) -> float | None:
    """Return the commonest step, unless too few times differ: dates alone say nothing of it."""
    distinct = np.unique(times[~np.isnan(times)])
    if len(distinct) < max(2, len(times) / 4):
        return None
    steps, counts = np.unique(np.diff(distinct), return_counts=True)
    return float(steps[counts.argmax()])


def describe(path: Path, count: int, times: np.ndarray | None) -> None:
    """Say how long a record is, and what would bias it: absent rows, repeats, uneven steps."""
    rows = f"a time series of {_messages.counted(count, 'row')}"
    if times is None or (step := step_s(times)) is None:
        _messages.note(
            path, f"{rows}; with no times that are understood, its coverage is unchecked"
        )
        return
    times = times[~np.isnan(times)]
    distinct = np.unique(times)
    span = distinct[-1] - distinct[0] + step
    _messages.note(path, f"{rows}, {step / 60:g} minutes apart over {span / _DAY_S:,.1f} days")
    if (absent := round(span / step) - len(distinct)) > 0:
        _messages.note(
            path, f"the times leave room for {_messages.counted(absent, 'more row')} (gaps)"
        )
    if repeats := len(times) - len(distinct):
        _messages.note(
            path, f"{_messages.counted(repeats, 'row')} repeated a time; all were counted"
        )
    if (np.diff(distinct) == step).mean() < 0.8:
        _messages.warn(
            path,
            "the time step varies, so densely sampled periods count for too much; resample the "
            "record to one step",
        )


def month_weights(
    path: Path, times: np.ndarray | None, speeds: np.ndarray, balance: bool
) -> np.ndarray:
    """Return each reading's weight, and warn if the seasons are not fairly represented.

    With `balance`, each month of the year counts by its length. Otherwise all readings are equal.
    """
    equal = np.ones(len(speeds))
    if times is None or np.isnan(times).all():
        if balance:
            raise InputError(
                "--balance-months needs a column of times, written like 2024-03-01 12:00"
            )
        return equal
    dated = ~np.isnan(times)
    months = times[dated].astype("datetime64[s]").astype("datetime64[M]").astype(int) % 12
    density = np.bincount(months, minlength=12) / _MONTH_DAYS
    usual = statistics.median_high(density[density > 0])
    # A few readings cannot stand for a month, so they count as the usual month's do.
    thin = density < _THIN_MONTH * usual
    weights = equal.copy()
    weights[dated] = (usual / np.where(thin, usual, density))[months]

    if thin.any():
        names = [calendar.month_abbr[month + 1] for month in range(12)]
        lacking, having = (", ".join(itertools.compress(names, which)) for which in (thin, ~thin))
        cover = f"covers only {having}" if thin.sum() > 6 else f"has little or nothing of {lacking}"
        _messages.warn(
            path, f"the record {cover}, so the seasons bias its energy; give a whole year"
        )
    power = np.minimum(speeds, _RATED_MS) ** 3
    bias = power.mean() / np.average(power, weights=weights) - 1 if power.any() else 0.0
    if balance:
        _messages.note(path, "each month of the year was weighted by its length")
    elif abs(bias) > _BIAS:
        _messages.warn(
            path,
            f"some seasons are recorded more than others, which biases the energy by roughly "
            f"{bias:+.0%}; --balance-months weights each month by its length",
        )
    return weights if balance else equal
