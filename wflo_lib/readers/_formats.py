"""The table of file formats: how each is recognised, and which parts of a problem it can hold.

To add a format, write a function for each part that it holds and give it an entry here. The
function takes the path and that part's options, and returns a `Parsed`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from .._util.checks import InputError
from . import _cables, _limits, _messages, _text
from ._depth import netcdf, rasters, soundings
from ._gis import coordinates, geojson, kml, ogr, table_shapes
from ._parsed import Parsed
from ._turbine import sound, yaml
from ._turbine.table import read_turbine_table
from ._turbine.wasp import read_wtg
from ._wind.table import read_srw, read_wind_table
from ._wind.wasp import read_lib, read_tab
from ._wind.wrg import read_wrg
from ._windio import document, geometry
from ._windio.wind import read_wind_resource

Part = Literal["wind", "turbine", "site", "layout", "cables", "shapes", "depth", "sound_power"]
Reader = Callable[..., Parsed[Any]]


@dataclass(frozen=True)
class Format:
    """A kind of file. One with no readers is known only so that `advice` can be given."""

    name: str
    suffixes: tuple[str, ...]
    wind: Reader | None = None
    turbine: Reader | None = None
    site: Reader | None = None
    layout: Reader | None = None
    cables: Reader | None = None
    # Only where `site` cannot give points and lines too. It takes the setback's distance.
    shapes: Reader | None = None
    depth: Reader | None = None
    sound_power: Reader | None = None
    # Tells this format from a later one with the same suffix.
    recognises: Callable[[Path], bool] | None = None
    advice: str = ""


_ONE_PLACE = "save the values for one place as CSV"

# The first entry also takes any suffix that no other claims.
FORMATS = (
    Format(
        "a table",
        (".csv", ".xlsx"),
        wind=read_wind_table,
        turbine=read_turbine_table,
        site=coordinates.read_outlines,
        layout=coordinates.read_points,
        cables=_cables.read_rows,
        shapes=table_shapes.read_shapes,
        depth=soundings.read_rows,
        sound_power=sound.read_bands,
    ),
    Format(
        "FLORIS's YAML",
        document.SUFFIXES,
        turbine=yaml.read_floris,
        recognises=yaml.is_floris,
    ),
    Format(
        "windIO",
        document.SUFFIXES,
        wind=read_wind_resource,
        turbine=yaml.read_windio,
        site=geometry.read_outlines,
        layout=geometry.read_points,
        cables=_cables.read_windio,
        depth=netcdf.read_windio,
    ),
    Format("a WAsP observed wind climate", (".tab",), wind=read_tab),
    Format("a WAsP generalised wind climate", (".lib",), wind=read_lib),
    Format("a wind resource grid", (".wrg", ".rsf"), wind=read_wrg),
    Format("a WAsP turbine", (".wtg",), turbine=read_wtg),
    Format("a SAM wind resource", (".srw",), wind=read_srw),
    Format("GeoJSON", geojson.SUFFIXES, site=geojson.read_features, layout=geojson.read_features),
    Format("KML", (".kml",), site=kml.read_kml, layout=kml.read_kml),
    Format("KMZ", (".kmz",), site=kml.read_kmz, layout=kml.read_kmz),
    Format("a shapefile", (".shp",), site=ogr.read_shapefile, layout=ogr.read_shapefile),
    Format("a zip file", (".zip",), site=ogr.read_zip, layout=ogr.read_zip),
    Format("a GeoPackage", (".gpkg",), site=ogr.read_geopackage, layout=ogr.read_geopackage),
    Format("a GeoTIFF", (".tif", ".tiff"), depth=rasters.read_geotiff),
    Format(
        "an ASCII grid",
        (".asc", ".txt"),
        depth=rasters.read_ascii_grid,
        recognises=rasters.is_ascii_grid,
    ),
    Format(
        "NetCDF",
        (".nc", ".nc4"),
        depth=netcdf.read_netcdf,
        advice=f"include it in a windIO file, or {_ONE_PLACE}",
    ),
    Format(
        "this part of a shapefile", (".shx", ".dbf", ".prj", ".cpg"), advice="give the .shp file"
    ),
    Format("a CAD drawing", (".dxf", ".dwg"), advice="export it from a GIS as GeoJSON"),
    Format("a Surfer grid", (".grd",), advice="export wind as .wrg, and depths as GeoTIFF"),
    Format("GRIB", (".grib", ".grb", ".grib2", ".grb2"), advice=_ONE_PLACE),
    Format("HDF5", (".h5",), advice=_ONE_PLACE),
    Format("a NumPy archive", (".npz",), advice="save it as CSV"),
    Format("the old Excel format", (".xls",), advice="save it as .xlsx or CSV"),
    Format("an OpenDocument sheet", (".ods",), advice="save it as .xlsx or CSV"),
)


def format_of(path: Path) -> Format:
    """Return the format of a file that exists."""
    file = document.split(path)[0]
    _text.check_file(file, _limits.TABLE_BYTES)
    claims = (kind for kind in FORMATS if file.suffix.lower() in kind.suffixes)
    return next((k for k in claims if not k.recognises or k.recognises(path)), FORMATS[0])


def read(path: Path, part: Part, *options: Any) -> Any:
    """Return one part of a problem from a file of any format, and note how it was understood."""
    with _messages.about(path), document.parsing_once():
        kind = format_of(path)
        if part == "shapes" and kind.shapes is None:
            part, options = "site", options[:1]
        reader: Reader | None = getattr(kind, part)
        if reader is None:
            able = ", ".join(dict.fromkeys(k.suffixes[0] for k in FORMATS if getattr(k, part)))
            advice = kind.advice or f"give one of {able}"
            raise InputError(
                f"{kind.name} is not supported as a {part.replace('_', ' ')} file: {advice}"
            )
        parsed = reader(path, *options)
    if parsed.interpreted:
        _messages.note(path, f"took {'; '.join(parsed.interpreted)}")
    return parsed.value
