"""Digests of everything that can change a run's result, so that no stale result is reused."""

import functools
import platform
from importlib.metadata import version
from pathlib import Path

from .._util.describe import digest

_PACKAGE = Path(__file__).resolve().parents[1]

# These show results or read a problem in; no search imports them. The list names what is left
# out, so that a new module counts until someone decides otherwise.
UNUSED_BY_SEARCHES = frozenset(
    ["_book", "_cli", "_problems", "_report", "_source", "readers"]
    + ["animate", "chapter", "exercises", "paper", "playground", "plots", "tours"]
)
_DEPENDENCIES = ("cma", "llvmlite", "numba", "numpy", "scipy", "shapely")


def library_on_disk() -> str:
    """Return a digest of the library's source as it is now, and of the packages under it."""
    sources = sorted(
        (path.relative_to(_PACKAGE).as_posix(), path.read_bytes().replace(b"\r\n", b"\n"))
        for entry in _PACKAGE.iterdir()
        if entry.stem not in UNUSED_BY_SEARCHES
        for path in ([entry] if entry.suffix == ".py" else entry.glob("**/*.py"))
        if path.is_file()
    )
    return digest(sources, _versions())


@functools.cache
def _versions() -> list[object]:
    return [platform.python_version_tuple()[:2], *map(version, _DEPENDENCIES)]


# What this process runs. Once the disk differs, its results may come from either version.
LIBRARY = library_on_disk()


def release(library: str, number: str | None = None) -> str:
    """Return a release's name: wflo's version, and a digest that tells any two builds apart."""
    return f"{number or version('wflo')}+{library[:8]}"
