"""Read depths from a GeoTIFF or an ESRI ASCII grid, through rasterio.

GDAL, under rasterio, knows a file by its content, and some contents send it to the network. So it
is told which format to expect, and is never asked for overviews or masks, which are other files.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from wflo_lib._util.checks import InputError

from .. import _text
from .._gis.reprojection import FileCrs
from .._parsed import Parsed
from .given import Raster, metres_in
from .soundings import crs_or_degrees

_ASCII_KEYS = (b"ncols", b"nrows")


def is_ascii_grid(path: Path) -> bool:
    """Say whether a text file is an ESRI grid, and not a table."""
    with path.open("rb") as stream:
        return stream.read(100).lstrip().lower().startswith(_ASCII_KEYS)


def read_geotiff(path: Path) -> Parsed[Raster]:
    """Read a GeoTIFF's first band."""
    return _read(path, "GTiff")


def read_ascii_grid(path: Path) -> Parsed[Raster]:
    """Read an ESRI ASCII grid, in the system of any .prj file beside it."""
    return _read(path, "AAIGrid")


def _read(path: Path, driver: str) -> Parsed[Raster]:
    with _opened(path, driver) as data:
        place = data.transform
        if place.is_identity or place.b or place.d:
            why = "has no coordinates" if place.is_identity else "is turned from the axes"
            raise InputError(f"the grid {why}: export it from a GIS, with north up")
        if data.count > 2 and data.dtypes[0] == "uint8":
            raise InputError("this is a picture, whose values are colours: export the depths")
        # Each value is for the middle of its cell.
        x = place.c + place.a * (np.arange(data.width) + 0.5)
        y = place.f + place.e * (np.arange(data.height) + 0.5)
        code = data.crs and data.crs.to_epsg()
        system = f"EPSG:{code}" if code else data.crs.to_wkt() if data.crs else None
        no_data, scale, offset = data.nodata, data.scales[0], data.offsets[0]
        unit_m, bands = metres_in(data.units[0]), data.count

    def read(columns: slice, rows: slice) -> np.ndarray:
        with _opened(path, driver) as data:
            stored = data.read(1, window=((rows.start, rows.stop), (columns.start, columns.stop))).T
        values = stored.astype(float)
        if no_data is not None:
            values[np.isclose(values, no_data, rtol=1e-7, atol=0)] = np.nan
        return (values * scale + offset) * unit_m

    file_crs, interpreted = crs_or_degrees(
        np.column_stack([x[[0, -1]], y[[0, -1]]]), FileCrs(system)
    )
    interpreted += [f"the first of its {bands} bands"] * (bands > 1)
    return Parsed(Raster(x, y, read, file_crs), interpreted)


@contextmanager
def _opened(path: Path, driver: str) -> Iterator[Any]:
    rasterio = _text.require("rasterio", "reading a GeoTIFF or an ASCII grid")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
            with rasterio.open(path.absolute(), driver=driver) as data:
                yield data
    except (rasterio.errors.RasterioError, rasterio.errors.CRSError) as error:
        why = str(error.__cause__ or error).replace(str(path.absolute()), "it")[:160]
        raise InputError(f"not readable as a grid of depths ({why}): export it again") from None
