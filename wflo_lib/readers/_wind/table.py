"""Read the wind from a table: a rose, Weibull sectors, or a record of speeds or of components."""

import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

from wflo_lib._util.checks import InputError

from .. import _limits, _messages
from .._parsed import Parsed
from .._tables import headings, numerals
from .._tables.columns import (
    CALENDAR,
    CLOCK,
    COUNT_UNITS,
    DIRECTION,
    EASTWARD,
    GUST,
    LOCATIONS,
    NORTHWARD,
    PROBABILITY,
    SPEED,
    SPEED_UNITS,
    TIME,
    WEIBULL_A,
    WEIBULL_K,
)
from .._tables.header import Candidate, Header
from .._tables.rows import Row, cell
from .._tables.table import Table, TableSpec, read_table
from . import air, period
from .measured import MeasuredWind, RoseCells, TimeSeries, WeibullSectors, WindOptions

# Each starts with its speed, whose height decides between two forms.
_POLAR = (
    (WEIBULL_A, DIRECTION, PROBABILITY, WEIBULL_K),
    (SPEED, DIRECTION, PROBABILITY),
    (SPEED, DIRECTION),
)
_COMPONENTS = ((EASTWARD, NORTHWARD, PROBABILITY), (EASTWARD, NORTHWARD))
_EXPECTED = (
    "direction, speed, probability (a rose); direction, frequency, weibull_a, weibull_k (Weibull "
    "sectors); or time, speed, direction or time, u, v (a time series)"
)
_FASTEST_MS = 100.0


def read_wind_table(
    path: Path, options: WindOptions, heights_row: bool = False
) -> Parsed[MeasuredWind]:
    """Read a CSV file or a workbook."""
    table = read_table(path, replace(_table_spec(options), heights_row=heights_row))
    interpreted, heading = table.interpreted, table.headings[table.form[0]]
    speeds, directions = _polar(table)
    if not heading.unit and GUST in table.text and heading.name == "wspd":
        speeds *= SPEED_UNITS["km/h"]
        interpreted.append("the speeds as in km/h, which is Meteostat's unit (--speed-unit)")
        heading = replace(heading, unit="km/h")
    elif not heading.unit and PROBABILITY not in table.form:
        interpreted.append("the speeds as in m/s (--speed-unit)")

    is_dated = TIME in table.text or CALENDAR[0] in table.text
    seconds = period.seconds_in(table.text) if is_dated else None
    _refuse_several_places(table, seconds)
    if PROBABILITY in table.form:
        measured = _frequencies(table, speeds, directions)
    else:
        if not is_dated and not heights_row and not heading.height_m:
            _refuse_rose_as_series(directions, speeds)
        if not is_dated and not heights_row:
            _messages.note(path, "no probability or time column: read as a series of equal steps")
        measured = MeasuredWind(TimeSeries(directions, speeds, seconds), air=air.air_in(table))
    measured = replace(measured, height_m=heading.height_m, unit_assumed=not heading.unit)
    return Parsed(measured, interpreted)


def read_srw(path: Path, options: WindOptions) -> Parsed[MeasuredWind]:
    """Read SAM's wind resource: a table whose header is followed by units, and then by heights."""
    return read_wind_table(path, options, heights_row=True)


def _table_spec(options: WindOptions) -> TableSpec:
    speed, direction = options.speed_column or "", options.direction_column or ""
    chosen = {SPEED: speed, DIRECTION: direction}
    forms = _POLAR if speed or direction else _POLAR + _COMPONENTS
    # To name a component is to choose its pair, if it has one.
    for one, other in (EASTWARD, NORTHWARD), (NORTHWARD, EASTWARD):
        if headings.match(one, speed) and (not direction or headings.match(other, direction)):
            chosen |= {one: speed, other: direction}
            forms = tuple((one, other, *form[2:]) for form in _COMPONENTS) + _POLAR[1:]
    return TableSpec(
        forms,
        _EXPECTED,
        _limits.ROWS,
        optional=[TIME, CLOCK, *CALENDAR, *LOCATIONS, GUST, *air.COLUMNS],
        chosen={column: name for column, name in chosen.items() if name},
        units=dict.fromkeys((SPEED, WEIBULL_A, EASTWARD, NORTHWARD), options.speed_unit or ""),
        height_m=options.height_m or options.hub_height_m,
        raise_objections=lambda header, rows: _raise_objections(header, rows, bool(direction)),
    )


def _raise_objections(header: Header, rows: list[Row], direction_chosen: bool) -> None:
    """Object to the headings that the rest of the table contradicts."""
    found = header.found

    def numbers(candidate: Candidate) -> tuple[np.ndarray, np.ndarray]:
        """Return a column's different values, and how often each is there."""
        counts = Counter(cell(cells, candidate.index) for _, cells in rows)
        values = [numerals.parse(text.replace(",", "."), ".") for text in counts]
        return np.array(values, dtype=float), np.array([*counts.values()])

    def doubt(candidate: Candidate, why: str) -> None:
        if not candidate.may_be_other:
            candidate.objection = f"line {header.line}: {candidate.heading.text!r} {why}"
        candidate.may_be_other = True

    if EASTWARD in found and NORTHWARD in found and not direction_chosen:
        components = {candidate.index for candidate in found[EASTWARD] + found[NORTHWARD]}
        for candidate in found.get(SPEED, ()):
            if candidate.index in components:
                doubt(candidate, "is a component: name the speed with --speed-column")
    # Where DD follows the month and nothing else is the day, it is the day.
    days = found.get(CALENDAR[2], []) if CALENDAR[1] in found else []
    for candidate in found.get(DIRECTION, ()) if not direction_chosen else ():
        if days and candidate.index == days[0].index:
            doubt(candidate, "is the day: name the directions with --direction-column")
    for candidate in found.get(DIRECTION, ()):
        if not candidate.heading.unit and (why := _not_degrees(numbers(candidate)[0], candidate)):
            doubt(candidate, why)
    # In a record, P is the pressure, F a wind force, and Frequency the grid's.
    for candidate in found.get(PROBABILITY, ()):
        is_letter = len(candidate.heading.name) == 1
        if (TIME in found or CALENDAR[0] in found) and (
            is_letter or candidate.objection or np.nansum(np.prod(numbers(candidate), axis=0)) > 102
        ):
            doubt(candidate, "is not a probability, beside a time: rename it")


def _not_degrees(values: np.ndarray, candidate: Candidate) -> str:
    """Say why directions of no stated unit cannot well be degrees, if they cannot."""
    seen = np.unique(values[(abs(values) <= 360) & (values != 99) & (values != -99)])
    is_sector = candidate.heading.name == "sector"
    if len(seen) < (2 if is_sector else 3):
        return ""
    is_whole = (seen % 1 == 0).all() and seen[0] >= 0
    is_count = seen[0] <= 1 and (np.diff(seen) == 1).all() and seen[-1] <= 72
    is_small = seen[-1] <= 36 and (seen % 5).any()
    if is_whole and (is_count or (is_sector and is_small)):
        return (
            "holds what look like sector numbers or tens of degrees: give the directions in "
            "degrees, or head them 'direction (10s deg)' or 'direction (deg)'"
        )
    if len(seen) < 4:
        return ""
    if abs(seen).max() <= 2 * np.pi + 1e-2 and (seen % 0.5).any():
        return "is never above 6.3: if it is in radians, head it 'direction (rad)'"
    if is_whole and is_small:
        return (
            "is never above 36: if it is in tens of degrees, head it 'direction (10s deg)', and "
            "if in degrees, 'direction (deg)'"
        )
    return ""


def _polar(table: Table) -> tuple[np.ndarray, np.ndarray]:
    """Return the speeds, and the directions that the wind comes from."""
    if DIRECTION in table.form:
        if re.search(r"(?i)(?<![a-z])to(wards?)?[ _]dir|towards", table.headings[DIRECTION].text):
            way = "it is taken as where the wind comes from; if it is not, add 180° to it"
            _messages.warn(
                table.path, f"despite the heading {table.headings[DIRECTION].text!r}, {way}"
            )
        return table.numbers[table.form[0]], table.numbers[DIRECTION]
    east, north = table.headings[EASTWARD], table.headings[NORTHWARD]
    if east.height_m != north.height_m:
        raise InputError(
            f"{east.text!r} and {north.text!r} are at different heights: name one of a pair with "
            "--speed-column"
        )
    u, v = table.numbers[EASTWARD], table.numbers[NORTHWARD]
    speeds = np.hypot(u, v)
    # The components say where the air goes.
    return speeds, np.where(speeds > 0, np.degrees(np.arctan2(-u, -v)) % 360, np.nan)


def _refuse_several_places(table: Table, seconds: np.ndarray | None) -> None:
    """Refuse a table that mixes places. A drifting buoy, with one row for each time, is one."""
    for column in LOCATIONS:
        if len(set(table.text.get(column, ())) - {""}) > 1:
            if seconds is not None and len(np.unique(seconds)) == len(seconds):
                continue
            raise InputError(
                f"the column {table.headings[column].text!r} varies, and wind that differs from "
                "place to place (a grid, several stations or heights, or a rose for each turbine) "
                "is not supported in a table: keep the rows of one place, or give a .wrg"
            )


def _frequencies(table: Table, speeds: np.ndarray, directions: np.ndarray) -> MeasuredWind:
    """Return a rose or Weibull sectors, in which every value must be there and make sense."""
    _limits.check_count(len(table.lines), _limits.ROSE_CELLS, "rose cells")
    speed, frequency = table.form[0], table.complete(PROBABILITY)
    table.refuse(frequency < 0, PROBABILITY, "is negative; correct it")
    expected_sums: tuple[float, ...] = (1, 100)
    if (unit := table.headings[PROBABILITY].unit) in COUNT_UNITS:
        expected_sums = (float(frequency.sum()) or 1,)
    elif (share := PROBABILITY.units.get(unit, 1)) < 1:
        # Scaled back, so that a message names the sum that the user can see.
        frequency, expected_sums = frequency * round(1 / share), (round(1 / share), 1)
    table.numbers |= {speed: speeds, DIRECTION: directions, PROBABILITY: frequency}

    unknown = np.isnan(directions)
    if speed is not WEIBULL_A:
        # A calm has no direction. Any will do, since it makes no power.
        directions[unknown & (speeds == 0)] = directions[~unknown].min(initial=360)
    calms = np.isnan(directions) & ~(speeds > 0) & ~unknown.all()
    table.keep(~calms)
    speeds, directions = table.complete(speed), table.complete(DIRECTION)
    bad = (directions < -180) | (directions > 360)
    table.refuse(bad, DIRECTION, "is not from 0° to 360°; correct it")
    bad = (speeds < 0) | (speeds > _FASTEST_MS)
    table.refuse(bad, speed, "is not from 0 to 100 m/s; correct it, or give --speed-unit")
    data = (
        WeibullSectors(directions, frequency[~calms], speeds, table.complete(WEIBULL_K))
        if speed is WEIBULL_A
        else RoseCells(directions, speeds, frequency[~calms])
    )
    return MeasuredWind(data, expected_sums=expected_sums, calm=float(frequency[calms].sum()))


def _refuse_rose_as_series(directions: np.ndarray, speeds: np.ndarray) -> None:
    """Refuse a rose whose probability column is missing: each cell would get the same weight."""
    bearings, values = np.unique(directions), np.unique(speeds)
    if len(np.unique(directions + 1j * speeds)) < len(speeds):
        return
    evenly_spaced = len(bearings) < 3 or np.ptp(np.diff(bearings)) < 1
    if evenly_spaced or len(bearings) * len(values) <= 2 * len(speeds):
        raise InputError(
            "there is neither a probability column, as in a rose, nor a time column, as in a "
            "time series: head one column 'probability' or 'time'"
        )
