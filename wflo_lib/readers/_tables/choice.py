"""Choose which kind of table a header is, and which of its candidates is each column."""

import math
import re
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from wflo_lib._util.checks import InputError

from .. import _limits, _messages
from . import numerals
from .columns import Column
from .header import Candidate, Form, Header, TableSpec, is_value
from .headings import Heading
from .rows import Row, cell

_SAMPLE = 400  # rows, spread over those given
_NO_READING = 999  # loggers write this, or more, or less than its negative
_PLAIN = "frequency|easting|northing|lon|lat"  # as good as our own names
_REASONS = ("it has readings", "its name is fuller", "it is nearest in height", "it gives a unit")


@dataclass(frozen=True)
class _Ranking:
    """The candidates for a column, best first, and how the best beat the next."""

    ranked: list[Candidate]
    sparse: set[int]  # the indexes of those with few readings
    reason: str
    is_empty: bool


def choose(
    path: Path, header: Header, rows: list[Row], spec: TableSpec
) -> tuple[Form, dict[Column, Candidate], list[str]]:
    """Return the form and the columns that nothing contradicts, judging by the first rows.

    The third value says how each heading was understood, unless that is plain or has been said.
    """
    if spec.raise_objections:
        spec.raise_objections(header, rows)
    sample = [cells for _, cells in rows[:: len(rows) // _SAMPLE + 1]]
    form, rankings = _best_form(header, sample, spec)
    for column, ranking in rankings.items():
        _report_choice(path, column, ranking, sample)
        if objected := [c for c in header.found[column] if c.objection and not c.may_be_other]:
            _messages.note(path, f"passed over a column: {objected[0].objection}")
    columns = {column: ranking.ranked[0] for column, ranking in rankings.items()}
    _check_alignment(path, header, sample, max(found.index for found in columns.values()))
    for column in (column for column in spec.optional if column not in form):
        used = {candidate.index for candidate in columns.values()}
        if free := [c for c in header.found.get(column, ()) if c.index not in used]:
            columns[column] = min(free, key=partial(_optional_rank, column, spec.height_m))
    sole = [column for column in form if len(rankings[column].ranked) == 1]
    return form, columns, [how for c in sole if (how := _interpretation(c, columns[c].heading))]


def _optional_rank(column: Column, height_m: float | None, found: Candidate) -> tuple[float, ...]:
    """Prefer a fuller name, then a sensor whose height is known, then one nearer the hub."""
    own_m = found.heading.height_m
    return _is_vague(column, found), own_m is None, _height_gap(own_m, height_m)


def _check_alignment(path: Path, header: Header, sample: list[list[str]], last_used: int) -> None:
    """Warn of a blank heading that has pushed the later headings off their columns."""

    def is_filled(index: int) -> bool:
        return any(cell(row, index).strip() for row in sample)

    names = [text.strip() for text in header.cells[: _limits.COLUMNS]]
    named = [index for index, name in enumerate(names) if name]
    blanks = (index for index in range(named[0], min(last_used, len(names))) if not names[index])
    if not is_filled(named[-1]) and (blank := next(filter(is_filled, blanks), None)):
        _messages.warn(
            path,
            f"column {blank + 1} has values but no heading, and {names[named[-1]][:40]!r} has no "
            "values: if the headings have slipped to the right, delete the blank one",
        )


def _interpretation(column: Column, heading: Heading) -> str:
    written = heading.unit in heading.text.lower().replace(" ", "")
    unit = "" if written or column.units[heading.unit] == 1 else f", in {heading.unit}"
    is_plain = re.fullmatch(
        rf"(wind)?({column.name.replace('_', '')}|{_PLAIN})(\d+m)?", heading.name
    )
    return "" if is_plain and not unit else f"{heading.text!r} as the {column.name}{unit}"


def _best_form(
    header: Header, sample: list[list[str]], spec: TableSpec
) -> tuple[Form, dict[Column, _Ranking]]:
    """Prefer a form with readings in every column, then a fuller one, then one nearer the hub."""
    readable, blocked = [], []
    for form in spec.forms:
        if header.found.keys() >= set(form):
            outcome = _rankings(form, header, sample, spec)
            if isinstance(outcome, Candidate):
                blocked.append((form, outcome))
            else:
                readable.append((form, outcome))
    if not readable:
        raise InputError(min(blocked, key=lambda block: block[1].may_be_other)[1].objection)

    heights = [rankings[form[0]].ranked[0].heading.height_m for form, rankings in readable]
    gaps = [_height_gap(height, spec.height_m) if all(heights) else 0 for height in heights]
    best = min(
        range(len(readable)),
        key=lambda i: (
            any(ranking.is_empty for ranking in readable[i][1].values()),
            -len(readable[i][0]),
            gaps[i],
        ),
    )
    for form, candidate in blocked:
        # To read a rose as a record, because its frequencies' unit is unknown, would be no help.
        if len(form) > len(readable[best][0]) and not candidate.may_be_other:
            raise InputError(candidate.objection)
    return readable[best]


def _rankings(
    form: Form, header: Header, sample: list[list[str]], spec: TableSpec
) -> dict[Column, _Ranking] | Candidate:
    """Return a form's columns, or else the candidate whose objection stands in its way."""
    rankings: dict[Column, _Ranking] = {}
    height_m = spec.height_m
    for column in form:
        used = {ranking.ranked[0].index for ranking in rankings.values()}
        free = [c for c in header.found[column] if c.index not in used]
        if not free:
            twice = header.found[column][0]
            why = f"{twice.heading.text!r} is in use already: give the {column.name} a column"
            return Candidate(twice.index, twice.heading, why, may_be_other=True)
        if not (uncontested := [candidate for candidate in free if not candidate.objection]):
            return min(free, key=lambda candidate: candidate.may_be_other)
        rankings[column] = _rank(column, uncontested, sample, height_m)
        # The vane that goes with an anemometer is the one nearest to it.
        height_m = rankings[column].ranked[0].heading.height_m or height_m
    return rankings


def _rank(
    column: Column, candidates: list[Candidate], sample: list[list[str]], height_m: float | None
) -> _Ranking:
    cells = {c.index: [cell(row, c.index) for row in sample] for c in candidates}
    readings = {i: _readings(column, texts) if len(cells) > 1 else 0 for i, texts in cells.items()}
    most = max(readings.values())
    sparse = {index for index, count in readings.items() if count < most / 2}

    def penalties(c: Candidate) -> tuple[float, ...]:
        """Return a penalty for each of `_REASONS`, in their order."""
        gap = _height_gap(c.heading.height_m, height_m)
        return c.index in sparse, _is_vague(column, c), gap, not c.heading.unit

    ranked = sorted(
        candidates, key=lambda c: (penalties(c), -(c.heading.height_m or 0), -readings[c.index])
    )
    pairs = zip(_REASONS, penalties(ranked[0]), penalties(ranked[1])) if len(ranked) > 1 else ()
    reason = next((reason for reason, ours, theirs in pairs if ours != theirs), "")
    return _Ranking(ranked, sparse, reason, all(map(numerals.is_missing, cells[ranked[0].index])))


def _readings(column: Column, cells: list[str]) -> int:
    """Count the cells that hold a reading. A dead sensor's, which are all alike, do not."""
    values = [text for text in cells if text and is_value(column, text)]
    if column.hemispheres:  # decimal degrees are preferred to the same with minutes
        values = [text for text in values if numerals.is_number(text)]
    if column.has_height:
        numbers = [abs(numerals.parse(text.replace(",", "."), ".")) for text in values]
        values = [text for text, number in zip(values, numbers) if not number >= _NO_READING]
    return 1 if len(values) > 20 and len(set(values)) == 1 else len(values)


def _height_gap(height_m: float | None, target_m: float | None) -> float:
    """Return how far a column is from the wanted height, at which one with no height is taken."""
    if target_m is None:
        return 0
    return abs(height_m - target_m) if height_m else 1e-6


def _is_vague(column: Column, candidate: Candidate) -> bool:
    name = candidate.heading.name
    is_letter = len(name) == 1 and name != column.name
    return is_letter or bool(column.vague and re.fullmatch(column.vague, name))


def _report_choice(path: Path, column: Column, ranking: _Ranking, sample: list[list[str]]) -> None:
    """Say how a tie was settled. It is a warning if only the order of unlike columns decided."""
    best, *others = ranking.ranked
    if not others:
        return
    names = ", ".join(
        [_described(c) + " (few readings)" * (c.index in ranking.sparse) for c in others[:3]]
        + ["..."] * (len(others) > 3)
    )
    way = f"name another with {column.flag}" if column.flag else "rename it to take another"
    text = f"took {_described(best)} as the {column.name}, not {names}"
    ours, theirs = (
        [_value(column, cell(row, c.index)) for row in sample] for c in ranking.ranked[:2]
    )
    if ranking.reason:
        _messages.note(path, f"{text}, as {ranking.reason}; {way}")
    elif ours == theirs or best.heading.height_m:
        _messages.note(path, f"{text}; {way}")
    else:
        _messages.warn(path, f"{text}, though they differ and nothing says which is meant; {way}")


def _value(column: Column, text: str) -> float | str:
    """Return a cell so that 90, 90.0 and E compare as equal."""
    number = numerals.parse(text, ".")
    return column.words.get(text.strip().lower(), text) if math.isnan(number) else number


def _described(candidate: Candidate) -> str:
    heading = candidate.heading
    unsaid = heading.height_m and f"{heading.height_m:g}" not in heading.text
    return repr(heading.text) + (f" at {heading.height_m:g} m" if unsaid else "")
