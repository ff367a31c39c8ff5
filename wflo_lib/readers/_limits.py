"""How much a file may hold. Each limit is well above real use; book/formats.md states them."""

from .._util.checks import MAX_ROSE_CELLS, MAX_TURBINES, MAX_VERTICES, InputError

TABLE_BYTES = 1_000_000_000
# XML, JSON, YAML, TOML and workbooks are parsed whole, at many times their size in memory.
DOCUMENT_BYTES = 50_000_000
ROWS = 12_000_000
COLUMNS = 16_384  # a sheet's most; headings beyond these are not looked at
SHEET_ROWS = 1_048_576
SHEET_CELLS = 50_000_000
TURBINES = MAX_TURBINES
VERTICES = MAX_VERTICES
ROSE_CELLS = MAX_ROSE_CELLS
PROBLEM_DOTS = 5_000
CURVE_POINTS = 10_000


def check_count(count: int, limit: int, things: str, advice: str = "; give a part of it") -> None:
    """Refuse a file that holds more than `limit` of some `things`."""
    if count > limit:
        raise InputError(f"more than the limit of {limit:,} {things}{advice}")


def check_vertices(count: int) -> None:
    """Refuse more vertices than a site may have."""
    check_count(count, VERTICES, "vertices", ": clip the shapes to the site, or simplify them")
