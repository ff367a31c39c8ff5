"""Read depths from NetCDF, through xarray, or from a windIO site's bathymetry."""

from pathlib import Path
from typing import Any

import numpy as np

from wflo_lib._problems.geodesy import LONLAT
from wflo_lib._util.checks import InputError
from wflo_lib.surroundings._grid import MAX_POINTS

from .. import _limits, _messages, _netcdf
from .._gis import reprojection
from .._gis.reprojection import FileCrs
from .._parsed import Parsed
from .._tables import headings
from .._tables.columns import DEPTH, LATITUDE, LONGITUDE, Column, X, Y
from .._windio import document
from .given import Raster, Soundings, metres_in, names_heights
from .soundings import crs_or_degrees


def read_netcdf(path: Path) -> Parsed[Raster | Soundings]:
    """Read a grid, or values that each have their own coordinates."""
    with _netcdf.opened(path) as data:
        pairs = [[_named(data, column) for column in form] for form in reprojection.FORMS]
        if not (pair := next((pair for pair in pairs if all(pair)), None)):
            raise InputError(
                f"found no x and y, or longitude and latitude, among "
                f"{_messages.listed(map(str, data.variables))}: rename them"
            )
        x, y = (data[name] for name in pair)
        name = _depth_name(data, {*x.dims, *y.dims}, [each for pair in pairs for each in pair])
        depth, dims = data[name], (*x.dims, *y.dims)
        unit_m = metres_in(depth.attrs.get("units"))
        _limits.check_count(max(x.size, y.size), MAX_POINTS, "coordinates")
        is_lonlat = pair is not pairs[0] or "degree" in str(x.attrs.get("units"))
        file_crs = FileCrs(LONLAT) if is_lonlat else _file_crs(data, depth)
        # Lengths are in the system's own unit, or in metres, unless they say that they are in km.
        scale = 1000 if str(x.attrs.get("units")).lower().startswith(("km", "kilomet")) else 1
        xs, ys = (scale * each.to_numpy().astype(float) for each in (x, y))
        if not (np.isfinite(xs).all() and np.isfinite(ys).all()):
            raise InputError("some of its coordinates are not numbers: save it again")
        corners = np.array([[xs.min(), ys.min()], [xs.max(), ys.max()]])
        file_crs, interpreted = crs_or_degrees(corners, file_crs)
        interpreted += [f"{name!r} as the depth"] * (name != "depth")
        positive = str(depth.attrs.get("positive")).lower()
        are_heights = positive == "up" or (positive != "down" and names_heights(name))
        if len({*dims}) == 2 == len(dims) and all(map(_is_ordered, (xs, ys))):

            def read(columns: slice, rows: slice) -> np.ndarray:
                with _netcdf.opened(path) as data:
                    part = data[name].isel(dict(zip(dims, (columns, rows)))).squeeze()
                    return unit_m * part.transpose(*dims).to_numpy().astype(float)

            return Parsed(Raster(xs, ys, read, file_crs, are_heights), interpreted)
        _limits.check_count(depth.size, MAX_POINTS, "points")
        xs, ys, values = (
            each.broadcast_like(depth).transpose(*depth.dims).to_numpy().astype(float).ravel()
            for each in (x, y, depth)
        )
    points = scale * np.column_stack([xs, ys])
    return Parsed(Soundings(points, unit_m * values, file_crs, are_heights), interpreted)


def read_windio(path: Path) -> Parsed[Raster | Soundings]:
    """Read a site's bathymetry, which is lists of x, y and depth, or a file that it includes."""
    content = document.load(path)
    with document.schema_errors(path):
        site = document.part_with(content, "bathymetry", "Bathymetry", "depth")
        given = site.get("bathymetry", site.get("Bathymetry", site))
        if not given:
            raise InputError("its bathymetry is empty, or not on this computer: give its file")
        if isinstance(given, Path):
            with _messages.about(given):
                is_netcdf = given.suffix.lower() == ".nc"
                given = read_netcdf(given) if is_netcdf else document.load(given)
            if isinstance(given, Parsed):
                return given
        coordinates = given.get("coordinates", given)
        points, depths = document.points(coordinates), np.array(given["depth"], dtype=float)
        if depths.shape != (len(points),):
            raise InputError("its bathymetry needs one depth for each x and y: mend the lists")
        return Parsed(Soundings(points, depths, reprojection.named_crs(coordinates.get("crs"))))


def _named(data: Any, column: Column) -> str:
    """Return the variable that is called, or described, as this coordinate, or ""."""
    standard = {X: "projection_x_coordinate", Y: "projection_y_coordinate"}
    standard |= {LONGITUDE: "longitude", LATITUDE: "latitude"}
    for name, variable in data.variables.items():
        is_described = variable.attrs.get("standard_name") == standard[column]
        if variable.ndim and (is_described or headings.match(column, str(name))):
            return str(name)
    return ""


def _depth_name(data: Any, dims: set[str], coordinates: list[str]) -> str:
    """Return the variable that is named for depth, or else the only one over the coordinates."""
    over = [
        str(name)
        for name, variable in data.variables.items()
        if name not in coordinates
        and variable.dtype.kind in "iuf"
        and {dim for dim, size in variable.sizes.items() if size > 1} == dims
    ]
    named = [name for name in over if headings.match(DEPTH, name)]
    if len(found := [name for name in named if name.lower() == "depth"] or named or over) != 1:
        among = f"among {_messages.listed(over)}" if over else "that varies with x and y alone"
        raise InputError(f"found no one variable of depths {among}: save one named 'depth'")
    return found[0]


def _file_crs(data: Any, depth: Any) -> FileCrs:
    """Return the system that the CF conventions, GDAL or a plain attribute names."""
    names = depth.attrs.get("grid_mapping"), "spatial_ref", "crs"
    mappings = [data[name].attrs for name in names if name in data.variables]
    for attributes in *mappings, depth.attrs, data.attrs:
        for key in "crs_wkt", "spatial_ref", "epsg_code", "crs", "epsg":
            if text := str(attributes.get(key, "")):
                return FileCrs(f"EPSG:{text}" if text.isdecimal() else text)
    return FileCrs()


def _is_ordered(axis: np.ndarray) -> bool:
    return bool((np.diff(axis) > 0).all() or (np.diff(axis) < 0).all())
