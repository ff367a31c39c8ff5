"""Read a user's own wind, turbine, site and layout, and write layouts back.

Each reader finds the file's format, parses it, and then interprets and checks what it holds.
Whatever a reader skips, assumes or converts, and any sign that the result is wrong, is logged on
the ``wflo_lib`` logger. Whatever it cannot trust raises `InputError`.
`load_problem` ties the files together.
"""

import os
from pathlib import Path

from .._util.checks import one_of
from .._util.files import source_path
from ..cables import CableType, as_types
from . import _formats
from ._layout import NamedLayout, read_layout
from ._site import read_exclusion, read_site
from ._turbine.read import read_turbine
from ._wind.read import read_wind
from ._write import check_writable, write_layout

__all__ = [
    "NamedLayout",
    "check_writable",
    "example_path",
    "read_cable_types",
    "read_exclusion",
    "read_layout",
    "read_site",
    "read_turbine",
    "read_wind",
    "write_layout",
]


def read_cable_types(path: str | os.PathLike[str]) -> tuple[CableType, ...]:
    """Read types of cable: a table of capacity, price_per_m and any name; or a windIO farm's.

    A capacity is a number of turbines.
    """
    return as_types(_formats.read(Path(path), "cables"))


def example_path(name: str) -> Path:
    """Return the path of one of the book's synthetic input files.

    Examples
    --------
    >>> example_path("site.toml").is_file()
    True
    """
    folder = source_path("data", "examples")
    paths = [*folder.glob("*.*"), *folder.glob("[a-z]*/*.*")]
    return folder / one_of("example", name, sorted(p.relative_to(folder).as_posix() for p in paths))
