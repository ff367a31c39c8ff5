"""Read the named columns of a CSV file or workbook, as people save them.

The steps have a file each: split the file (`_rows`), find the header and its units (`_header`),
choose the columns (`_choice`), and convert the rows (`_body`).
"""

import itertools
import re
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from wflo_lib._util.checks import InputError

from .. import _limits, _text
from . import body, choice
from . import header as _header
from . import numbers as _numbers
from . import rows as _rows
from .columns import NAME, Column
from .header import Form, Header, Wanted
from .headings import Heading
from .rows import Row, Source

__all__ = ["Table", "Wanted", "read_table"]

# As much as is held as text at one time. Columns are chosen by the first batch.
_BATCH_ROWS = 20_000
_BATCH_CELLS = 2_000_000


@dataclass
class Table:
    """The columns found in a file: numbers in our units, with NaN for a gap, and text."""

    path: Path
    form: Form
    headings: dict[Column, Heading]
    understood: list[str]  # phrases for a `Reading`
    lines: np.ndarray = field(default_factory=lambda: np.empty(0, int))
    numbers: dict[Column, np.ndarray] = field(default_factory=dict)
    text: dict[Column, list[str]] = field(default_factory=dict)

    def complete(self, column: Column) -> np.ndarray:
        """Return a column in which every row must have a number."""
        why = "is missing or not a number (NaN); fill it in, or delete the row"
        self.refuse(np.isnan(self.numbers[column]), column, why)
        return self.numbers[column]

    def refuse(self, bad: np.ndarray, column: Column, why: str) -> None:
        """Name the first bad row, if there is one."""
        if bad.any():
            row = int(np.argmax(bad))
            value = self.numbers[column][row]
            shown = "" if np.isnan(value) else f" {value:g}"
            raise InputError(f"{self.path}, line {self.lines[row]}: {column.name}{shown} {why}")

    def keep(self, rows: np.ndarray) -> None:
        """Drop the rows that are not marked."""
        self.lines = self.lines[rows]
        self.numbers = {column: values[rows] for column, values in self.numbers.items()}
        self.text = {c: list(itertools.compress(cells, rows)) for c, cells in self.text.items()}


def read_table(path: Path, wanted: Wanted) -> Table:
    """Read the wanted columns of a CSV file or workbook."""
    with _text.about(path), ExitStack() as stack:
        source, header = _locate(path, _rows.sources(path, stack), wanted)
        rows = _header.read_units(path, header, source.rows(len(header.cells)), wanted)
        batches = _batches(rows, len(header.cells))
        first = next(batches, [])
        form, columns, understood = choice.choose(path, header, first, wanted)
        table = Table(
            path, form, {column: pick.heading for column, pick in columns.items()}, understood
        )
        places = {column: pick.index for column, pick in columns.items()}
        sieve = body.Sieve(header, places, source.separator, NAME in wanted.optional)
        _fill(table, itertools.chain([first], batches), sieve, wanted)
        _drop_totals(table, sieve)
        return table


def _locate(path: Path, sources: Iterable[Source], wanted: Wanted) -> tuple[Source, Header]:
    """Return the first way of splitting the file that gives a header with data below it."""
    idle, bare = [], []
    seen: list[str] = []
    for source in sources:
        header = _header.find(source.head, wanted)
        if header and not _is_cut_into_words(header, source):
            if header.has_data:
                return source, header
            idle.append((source, header))
        elif wanted.headerless and (header := _header.assumed(source.head, wanted)):
            bare.append((source, header))
        seen = max([seen, *(cells for _, cells in source.head[:1])], key=len)
    if idle:
        return idle[0]
    if bare:
        names = ", ".join(column.name for column in wanted.forms[0])
        _text.note(path, f"no header, so the columns are taken as {names}")
        return bare[0]
    if not seen:
        raise InputError(f"its first {_rows.HEAD_LINES} lines are empty, or not a table")
    flags = sorted({column.flag for form in wanted.forms for column in form} - {""})
    way = f", or name the file's own with {' and '.join(flags)}" if flags else ""
    named = " and ".join(map(repr, dict.fromkeys(wanted.chosen.values())))
    raise InputError(
        f"found no header with the columns {wanted.expected}{f' that has {named}' if named else ''}"
        f"; it starts with {', '.join(seen[:60])[:120]!r}. Use those headings{way}"
    )


def _is_cut_into_words(header: Header, source: Source) -> bool:
    """Say whether spaces have cut up the headings of a table that has another separator."""
    outside_brackets = (re.split(r"[(\[]", text)[0] for text in header.cells)
    return source.separator == " " and any(set(text) & set(",;\t|") for text in outside_brackets)


def _batches(rows: Iterator[Row], width: int) -> Iterator[list[Row]]:
    size = max(1, min(_BATCH_ROWS, _BATCH_CELLS // width))
    filled = (row for row in rows if any(row[1]))
    while batch := list(itertools.islice(filled, size)):
        yield batch


def _fill(table: Table, batches: Iterable[list[Row]], sieve: body.Sieve, wanted: Wanted) -> None:
    parts: dict[Column, list[np.ndarray]] = {column: [] for column in table.form}
    table.text = {column: [] for column in sieve.places if column not in parts}
    lines, count, mark = [], 0, ""
    for batch in map(sieve.data, batches):
        count += len(batch)
        _limits.check_count(table.path, count, wanted.limit, wanted.things)
        numbered = [line for line, _ in batch]
        lines.append(np.array(numbered, dtype=int))
        cells = {c: [_rows.cell(row, i) for _, row in batch] for c, i in sieve.places.items()}
        mark = mark or _numbers.decimal_mark(
            ((line, cells[c][i]) for i, line in enumerate(numbered) for c in parts), sieve.separator
        )
        for column, texts in cells.items():
            if column in parts:
                unit = table.headings[column].unit
                parts[column].append(body.values(column, unit, texts, lines[-1], mark or "."))
            else:
                table.text[column] += map(str.strip, texts)
    if not count:
        raise InputError(f"no rows of data below the header on line {sieve.header.line}; add some")
    table.lines = np.concatenate(lines)
    table.numbers = {column: np.concatenate(values) for column, values in parts.items()}


def _drop_totals(table: Table, sieve: body.Sieve) -> None:
    """Drop the rows that are called totals and are, and say what was left out."""
    totals = body.totals([*table.numbers.values()], np.isin(table.lines, sieve.labelled))
    skipped = sorted([*sieve.skipped, *table.lines[totals].tolist()])
    if totals.any():
        table.keep(~totals)
    if skipped:
        count = _text.counted(len(skipped), "row")
        what = "comments, totals or repeated headers"
        _text.note(table.path, f"skipped {count} of {what} (line {_some(skipped)})")
    if kept := sorted(set(sieve.labelled) - set(skipped)):
        _text.note(
            table.path,
            f"line {_some(kept)} is labelled like a total, but is not the others' sum or mean, so "
            "it was kept; if it is a total, delete it",
        )


def _some(lines: list[int]) -> str:
    return ", ".join(map(str, lines[:5])) + (", ..." if len(lines) > 5 else "")
