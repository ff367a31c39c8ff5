"""Find a table's header, and what the rows just below it add: units and heights."""

import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from .. import _limits, _messages
from . import angles, headings, numerals
from .columns import Column
from .headings import Heading
from .rows import Row, cell

Form = tuple[Column, ...]  # the columns that one kind of table must have

_MOST_CANDIDATES = 500
_SENTENCE = re.compile(r"[^\W\d]++:|\D\S*+ \S++ \S")


@dataclass
class Candidate:
    """A cell of the header that may be some column.

    An `objection` says what contradicts that, and so how to mend it. With `may_be_other`, the
    column may be something else altogether, and the table can be read without it.
    """

    index: int
    heading: Heading
    objection: str = ""
    may_be_other: bool = False


@dataclass
class Header:
    """The row that names the columns, and the candidates for each."""

    line: int
    cells: list[str]
    found: dict[Column, list[Candidate]]
    has_data: bool = False


@dataclass(frozen=True)
class TableSpec:
    """What to look for: any one of `forms`, and whichever `optional` text columns are there.

    Attributes
    ----------
    expected
        The forms, in words.
    limit, things
        The most rows, and what they are.
    headerless
        Whether bare numbers may be taken as the first form.
    chosen, units
        The headings that the user has named, and the unit given for those that state none.
    height_m
        Of columns at several heights, the one nearest to this is taken.
    heights_row
        Whether a row of heights must follow the units.
    raise_objections
        Given the header and a sample of rows, it may raise objections to candidates.
    """

    forms: Sequence[Form]
    expected: str
    limit: int
    things: str = "rows"
    optional: Sequence[Column] = ()
    headerless: bool = False
    chosen: Mapping[Column, str] = field(default_factory=dict)
    units: Mapping[Column, str] = field(default_factory=dict)
    height_m: float | None = None
    heights_row: bool = False
    raise_objections: Callable[[Header, list[Row]], None] | None = None


def find_header(head: list[Row], spec: TableSpec) -> Header | None:
    """Return the last row before the data that names the columns: a title may name them too."""
    header = None
    for line, cells in head:
        if header and _holds_values(cells, header, spec):
            header.has_data = True
            break
        named = cells[: _limits.COLUMNS]
        if sum(map(numerals.is_number, named)) > len(named) - 2:
            continue
        found = _candidates(named, spec)
        if any(found.keys() >= set(form) for form in spec.forms):
            header = Header(line, cells, found)
    return header


def assumed_header(head: list[Row], spec: TableSpec) -> Header | None:
    """Return a header for a table of bare numbers, if it has as many as the first form."""
    form = spec.forms[0]
    first = next((cells for _, cells in head if cells[0][:1] != "#"), [])
    filled = [index for index, text in enumerate(first) if text.strip()]
    if len(filled) != len(form) or not all(numerals.is_number(first[i]) for i in filled):
        return None
    found = {c: [Candidate(i, Heading(c.name, name=c.name))] for i, c in zip(filled, form)}
    return Header(0, [""] * filled[0] + [column.name for column in form], found)


def _candidates(cells: list[str], spec: TableSpec) -> dict[Column, list[Candidate]]:
    named = {
        column: [i for i, text in enumerate(cells) if headings.same(given, text)]
        for column, given in spec.chosen.items()
    }
    found: dict[Column, list[Candidate]] = {}
    for column, indexes in named.items():
        exact = [i for i in indexes if cells[i].strip() == spec.chosen[column].strip()]
        for index in exact or indexes:
            heading = headings.chosen(column, cells[index])
            found.setdefault(column, []).append(Candidate(index, heading))
    taken = {candidate.index for candidates in found.values() for candidate in candidates}
    others = dict.fromkeys(itertools.chain(*spec.forms, spec.optional))
    for index, text in enumerate(cells):
        for column in others if text and index not in taken else ():
            if column not in named and (hit := headings.match(column, text)):
                found.setdefault(column, []).append(Candidate(index, hit))
    return {column: candidates[:_MOST_CANDIDATES] for column, candidates in found.items()}


def _numeric(header: Header, spec: TableSpec) -> Iterator[tuple[Column, Candidate]]:
    """Yield the candidates for the columns of each form that the header could be."""
    forms = [form for form in spec.forms if header.found.keys() >= set(form)]
    for column in dict.fromkeys(itertools.chain(*forms)):
        for candidate in header.found[column]:
            yield column, candidate


def _with_units(header: Header, spec: TableSpec) -> Iterator[tuple[Column, Candidate]]:
    """Yield the candidates that a row of units or heights describes: optional sensors' too."""
    yield from _numeric(header, spec)
    for column in (column for column in spec.optional if column.has_height):
        for candidate in header.found.get(column, ()):
            yield column, candidate


def _below(cells: list[str], header: Header, spec: TableSpec) -> Iterator[tuple[Column, str]]:
    """Yield what a row has under each candidate, stopping at the end of a short row."""
    for form in spec.forms:
        for column in form if header.found.keys() >= set(form) else ():
            for candidate in header.found[column]:
                if candidate.index >= len(cells):
                    break
                yield column, cells[candidate.index]


def _holds_values(cells: list[str], header: Header, spec: TableSpec) -> bool:
    return any(is_value(column, text) for column, text in _below(cells, header, spec))


def is_value(column: Column, text: str) -> bool:
    """Say whether a cell holds a number, an angle, or a word that stands for one."""
    is_angle = bool(column.hemispheres) and angles.is_angle(text)
    return is_angle or numerals.is_number(text) or text.strip().lower() in column.words


def is_remark(cells: list[str], header: Header) -> bool:
    """Say whether a row without numbers is a comment, a sentence or the header again."""
    first = cells[0].strip()
    return (
        cells == header.cells
        or (first.startswith(("#", "//", "```")) and not re.fullmatch(r"#[A-Z/0]+[!?]?", first))
        or (bool(_SENTENCE.match(first)) and not "".join(cells[1:]).strip())
    )


def read_units(path: Path, header: Header, rows: Iterator[Row], spec: TableSpec) -> Iterator[Row]:
    """Add any rows of units and heights to the headings, and return the rows of data."""
    described, dashes = 0, 0
    for line, cells in rows:
        if line <= header.line or not "".join(cells).strip():
            continue
        if not "".join(cells).strip("- \t"):
            dashes += 1
        elif described < 3 and _is_units(cells, header, spec):
            described += 1
            for column, candidate in _with_units(header, spec):
                _add_unit(column, candidate, cell(cells, candidate.index), line)
        else:
            if spec.heights_row or (described and _is_heights(cells, header, spec)):
                _add_heights(path, (line, cells), header, spec)
            else:
                rows = itertools.chain([(line, cells)], rows)
            break
    if dashes:
        _messages.note(
            path, f"skipped {_messages.counted(dashes, 'row')} of dashes below the header"
        )
    for column, candidate in _numeric(header, spec):
        _check_unit(column, candidate, header.line, spec.units.get(column, ""))
    return rows


def _is_units(cells: list[str], header: Header, spec: TableSpec) -> bool:
    given = list(_below(cells, header, spec))
    known = [headings.unit_in(column, text) in column.units.keys() - {""} for column, text in given]
    if is_remark(cells, header):  # a buoy's file has its units behind a comment sign
        return cells != header.cells and len(cells) == len(header.cells) and sum(known) > 1
    return not all(
        numerals.is_gap(text) and not unit for (_, text), unit in zip(given, known)
    ) and (
        not any(
            is_value(column, text) or (re.match(r" *+-?\d", text) and not unit)
            for (column, text), unit in zip(given, known)
        )
    )


def _add_unit(column: Column, candidate: Candidate, text: str, line: int) -> None:
    heading, unit = candidate.heading, headings.unit_in(column, text)
    if unit and unit not in column.units:
        candidate.objection = (
            f"line {line}: {column.name} {text[:40]!r} is not a number or a unit; {_use(column)}"
        )
    elif unit and heading.unit and column.units.get(heading.unit) != column.units[unit]:
        candidate.objection = (
            f"line {line}: the unit {text!r} contradicts {heading.text!r}; remove the wrong one"
        )
    else:
        candidate.heading = replace(heading, unit=unit or heading.unit)


def _check_unit(column: Column, candidate: Candidate, line: int, given: str) -> None:
    heading = candidate.heading
    if given and heading.unit in column.units:
        if column.units[heading.unit] != column.units[given]:
            candidate.objection = (
                f"line {line}: {heading.text!r} is in {heading.unit}, which contradicts "
                f"--speed-unit {given}; leave out the flag, or correct the file"
            )
    elif given and not heading.unit:
        candidate.heading = replace(heading, unit=given)
    elif heading.unit and heading.unit not in column.units:
        candidate.objection = f"line {line}: unknown unit in {heading.text!r}; {_use(column)}"


def _use(column: Column) -> str:
    if column.unit_advice:
        return column.unit_advice
    one_of_each = {factor: unit for unit, factor in reversed([*column.units.items()])}
    known = sorted(one_of_each.values(), key=list(column.units).index)
    return f"write one of {', '.join(known)} in its place" if any(known) else "it takes no unit"


def _is_heights(cells: list[str], header: Header, spec: TableSpec) -> bool:
    """Recognise SAM's row of heights, in which each sensor shares its height with another."""
    counts = Counter(text.strip() for text in cells if text.strip())
    return (
        any(column.has_height for column, _ in _numeric(header, spec))
        and counts.total() >= 4
        and min(counts.values()) > 1
        and all(numerals.parse(text, ".") >= 2 for text in counts)
    )


def _add_heights(path: Path, row: Row, header: Header, spec: TableSpec) -> None:
    line, cells = row
    for column, candidate in _with_units(header, spec):
        height_m = numerals.parse(cell(cells, candidate.index).replace(",", "."), ".")
        if column.has_height and not height_m > 0:
            candidate.objection = f"line {line}: give each column's height here, in metres"
        elif column.has_height:
            candidate.heading = replace(candidate.heading, height_m=height_m)
    _messages.note(path, f"line {line} was read as the columns' heights")
