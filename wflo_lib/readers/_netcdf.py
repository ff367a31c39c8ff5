"""Open a NetCDF file, through xarray."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .._util.checks import InputError
from . import _limits, _text


@contextmanager
def opened(path: Path) -> Iterator[Any]:
    """Yield the file's dataset, whose values are read only when they are asked for."""
    _text.check_file(path, _limits.TABLE_BYTES)
    xarray = _text.require("xarray", "reading NetCDF")
    try:
        with xarray.open_dataset(path.absolute()) as data:
            yield data
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError) as error:
        why = str(error).partition("\n")[0][:120]
        raise InputError(f"not readable as NetCDF ({why}): save it again") from None
