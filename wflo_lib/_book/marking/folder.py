"""Where the marks go. Only an earlier run's own, untouched files are ever replaced."""

import hashlib
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from wflo_lib._util.checks import InputError
from wflo_lib._util.files import check_output, write_atomically
from wflo_lib._util.notes import Said
from wflo_lib.readers._write import as_csv

from . import page
from .contest import Contest
from .entry import Entry

PAGE = "leaderboard.html"
TABLE = "marks.csv"

# The page records the table's digest, by which a later run sees whether grades were typed in.
_DIGEST = re.compile(rb'<meta name="wflo-marks" content="([0-9a-f]{64})">')


def earlier_digest(out: Path) -> str | None:
    """Return the digest of the table that an earlier run wrote here, if there was one."""
    if os.path.islink(out / PAGE) or not os.path.isfile(out / PAGE):
        return None
    try:
        with (out / PAGE).open("rb") as file:
            found = _DIGEST.search(file.read(1000))
    except OSError:
        return None
    return found[1].decode() if found else None


def check(out: Path) -> None:
    """Refuse a folder that cannot be written, or in which something would be lost."""
    digest, table = earlier_digest(out), out / TABLE
    for path in table, out / PAGE:
        check_output(path)
        if os.path.lexists(path) and not (digest and path.is_file()):
            raise InputError(
                f"{path} exists and is not part of an earlier marking; move it, or choose "
                "another --out"
            )
    if table.exists() and hashlib.sha256(table.read_bytes()).hexdigest() != digest:
        raise InputError(
            f"{table} has been changed since it was written; rename it, or choose another --out"
        )


def write(
    out: Path, contest: Contest, entries: Sequence[Entry], ignored: Sequence[str], said: Said
) -> None:
    """Write the table and the leaderboard."""
    text = as_csv(_rows(contest, entries))
    # Without a byte-order mark, Excel garbles the accents in names.
    table = text.encode("utf-8" if text.isascii() else "utf-8-sig")
    html = page.render(contest, entries, ignored, said, hashlib.sha256(table).hexdigest())
    check(out)  # the table may have been saved from a spreadsheet meanwhile
    write_atomically(out / TABLE, table)
    write_atomically(out / PAGE, html)


def _rows(contest: Contest, entries: Sequence[Entry]) -> list[list[Any]]:
    keys = ["power_kw", "aep_mwh", "efficiency", "coe"]
    keys += ["lcoe"] * bool(contest.problem.costs) + ["goal"] * callable(contest.goal)
    rows: list[list[Any]] = [
        ["rank", "entry", "folder", "status", "turbines", *keys]
        + [f"{key}_1deg" for key in ("rank", *keys)]
        + ["reason", "copies", "notes"]
    ]
    for entry in entries:
        row: list[Any] = [entry.rank, entry.name, entry.folder, entry.status.value]
        row += [entry.figures.get(key) for key in ("turbines", *keys)]
        row += [entry.fine_rank, *(entry.fine_figures.get(key) for key in keys)]
        notes = "; ".join(entry.said.warnings + entry.said.notes)
        row += [entry.reason, " ".join(entry.copies), notes]
        rows.append(row)
    return rows
