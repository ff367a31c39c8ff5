"""Read the named columns of a CSV file or workbook, as people save them."""

import itertools
import re
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from wflo_lib._util.checks import InputError

from .. import _limits, _messages
from . import body, choice, numerals
from .columns import NAME, Column
from .header import Form, Header, TableSpec, assumed_header, find_header, read_units
from .headings import Heading
from .rows import HEAD_LINES, Row, Splitting, cell, splittings

__all__ = ["Table", "TableSpec", "read_table"]

# As much as is held as text at one time. Columns are chosen by the first batch.
_BATCH_ROWS = 20_000
_BATCH_CELLS = 2_000_000


@dataclass
class Table:
    """The columns found in a file: numbers in our units, with NaN for a gap, and text."""

    path: Path
    form: Form
    headings: dict[Column, Heading]
    interpreted: list[str]  # phrases for a `Parsed`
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


def read_table(path: Path, spec: TableSpec) -> Table:
    """Read the wanted columns of a CSV file or workbook."""
    with _messages.about(path), ExitStack() as stack:
        splitting, header = _locate_header(path, splittings(path, stack), spec)
        rows = read_units(path, header, splitting.rows(len(header.cells)), spec)
        batches = _batches(rows, len(header.cells))
        first = next(batches, [])
        form, columns, interpreted = choice.choose(path, header, first, spec)
        table = Table(
            path,
            form,
            {column: candidate.heading for column, candidate in columns.items()},
            interpreted,
        )
        indexes = {column: candidate.index for column, candidate in columns.items()}
        row_filter = body.RowFilter(
            header, form, indexes, splitting.separator, NAME in spec.optional
        )
        _fill_columns(table, itertools.chain([first], batches), row_filter, spec)
        _drop_totals(table, row_filter)
        return table


def _locate_header(
    path: Path, ways: Iterable[Splitting], spec: TableSpec
) -> tuple[Splitting, Header]:
    """Return the first way of splitting the file that gives a header with data below it."""
    without_data, without_header = [], []
    seen: list[str] = []
    for splitting in ways:
        header = find_header(splitting.head, spec)
        if header and not _is_cut_into_words(header, splitting):
            if header.has_data:
                return splitting, header
            without_data.append((splitting, header))
        elif spec.headerless and (header := assumed_header(splitting.head, spec)):
            without_header.append((splitting, header))
        seen = max([seen, *(cells for _, cells in splitting.head[:1])], key=len)
    if without_data:
        return without_data[0]
    if without_header:
        names = ", ".join(column.name for column in spec.forms[0])
        _messages.note(path, f"no header, so the columns are taken as {names}")
        return without_header[0]
    if not seen:
        raise InputError(f"its first {HEAD_LINES} lines are empty, or not a table")
    flags = sorted({column.flag for form in spec.forms for column in form} - {""})
    way = f", or name the file's own with {' and '.join(flags)}" if flags else ""
    named = " and ".join(map(repr, dict.fromkeys(spec.chosen.values())))
    raise InputError(
        f"found no header with the columns {spec.expected}{f' that has {named}' if named else ''}"
        f"; it starts with {', '.join(seen[:60])[:120]!r}. Use those headings{way}"
    )


def _is_cut_into_words(header: Header, splitting: Splitting) -> bool:
    """Say whether spaces have cut up the headings of a table that has another separator."""
    outside_brackets = (re.split(r"[(\[]", text)[0] for text in header.cells)
    return splitting.separator == " " and any(set(text) & set(",;\t|") for text in outside_brackets)


def _batches(rows: Iterator[Row], width: int) -> Iterator[list[Row]]:
    size = max(1, min(_BATCH_ROWS, _BATCH_CELLS // width))
    filled = (row for row in rows if any(row[1]))
    while batch := list(itertools.islice(filled, size)):
        yield batch


def _fill_columns(
    table: Table, batches: Iterable[list[Row]], row_filter: body.RowFilter, spec: TableSpec
) -> None:
    parts: dict[Column, list[np.ndarray]] = {column: [] for column in table.form}
    table.text = {column: [] for column in row_filter.indexes if column not in parts}
    lines, count, mark = [], 0, ""
    for batch in map(row_filter.data, batches):
        count += len(batch)
        _limits.check_count(count, spec.limit, spec.things)
        numbered = [line for line, _ in batch]
        lines.append(np.array(numbered, dtype=int))
        cells = {c: [cell(row, i) for _, row in batch] for c, i in row_filter.indexes.items()}
        mark = mark or numerals.decimal_mark(
            ((line, cells[c][i]) for i, line in enumerate(numbered) for c in parts),
            row_filter.separator,
        )
        for column, texts in cells.items():
            if column in parts:
                unit = table.headings[column].unit
                parts[column].append(body.values(column, unit, texts, lines[-1], mark or "."))
            else:
                table.text[column] += map(str.strip, texts)
    if not count:
        raise InputError(
            f"no rows of data below the header on line {row_filter.header.line}; add some"
        )
    table.lines = np.concatenate(lines)
    table.numbers = {column: np.concatenate(values) for column, values in parts.items()}


def _drop_totals(table: Table, row_filter: body.RowFilter) -> None:
    """Drop the rows that are called totals and are, and say what was left out."""
    totals = body.totals([*table.numbers.values()], np.isin(table.lines, row_filter.labelled))
    skipped = sorted([*row_filter.skipped, *table.lines[totals].tolist()])
    if totals.any():
        table.keep(~totals)
    if skipped:
        count = _messages.counted(len(skipped), "row")
        what = "comments, totals or repeated headers"
        _messages.note(
            table.path, f"skipped {count} of {what} (line {_messages.listed(skipped, 5)})"
        )
    if kept := sorted(set(row_filter.labelled) - set(skipped)):
        _messages.note(
            table.path,
            f"line {_messages.listed(kept, 5)} is labelled like a total, but is not the others' "
            "sum or mean, so it was kept; if it is a total, delete it",
        )
