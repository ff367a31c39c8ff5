"""Read the features of shapefiles and GeoPackages, through pyogrio.

GDAL, under pyogrio, knows a file by its content, and some contents send it to the network. So it
is only ever shown a private copy that has been checked to be what its name says.
"""

import os
import shutil
import tempfile
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from wflo_lib._problems import geodesy
from wflo_lib._util.checks import InputError

from .. import _limits, _messages, _text
from .._parsed import Parsed
from . import layer_choice, reprojection
from .features import Feature, single_parts
from .reprojection import FileCrs

LAYERS = 100

_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_SHAPEFILE_MARK = (9994).to_bytes(4, "big")
_BROKEN_ZIP = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


def read_shapefile(path: Path, _choice: str = "") -> Parsed[list[Feature]]:
    """Return the features of a shapefile, whose other parts lie beside it."""
    beside = {name.lower(): name for name in sorted(os.listdir(path.parent))}
    parts = {}
    for suffix in _SHAPEFILE_PARTS:
        own = path.with_suffix(suffix)
        part = own if own.exists() else path.with_name(beside.get(own.name.lower(), own.name))
        if part.is_file() and part.stat().st_size:
            _text.check_file(part, _limits.DOCUMENT_BYTES)
            parts[suffix] = part.read_bytes()
    return _as_parsed(path, _shapefile(parts, ""))


def read_zip(path: Path, choice: str = "") -> Parsed[list[Feature]]:
    """Return the features of the shapefiles in a zip file, each of which is a layer."""
    with unzipped(path) as (names, read):
        by_lower = {name.lower(): name for name in names}
        stems = [name[:-4] for name in names if name.lower().endswith(".shp")]
        if not stems:
            raise InputError("this zip file holds no shapefile: unpack it, and name a file in it")
        short = {PurePosixPath(stem).name: stem for stem in stems}
        layers = short if len(short) == len(stems) else {s.replace("/", "-"): s for s in stems}
        contents = {
            layer: {
                suffix: read(name)
                for suffix in _SHAPEFILE_PARTS
                if (name := by_lower.get(layers[layer].lower() + suffix))
            }
            for layer in _chosen(list(layers), choice)
        }
    return _as_parsed(
        path, [f for name, parts in contents.items() for f in _shapefile(parts, name)]
    )


def read_geopackage(path: Path, choice: str = "") -> Parsed[list[Feature]]:
    """Return the features of a GeoPackage's layers."""
    _text.check_file(path, _limits.DOCUMENT_BYTES)
    features: list[Feature] = []
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(shutil.copyfile(path, Path(folder, "copy.gpkg")))
        if os.path.isfile(log := f"{path}-wal"):  # the latest edits, while a GIS has it open
            shutil.copyfile(log, f"{copy}-wal")
        for layer in _chosen(_plain_tables(path, copy), choice):
            features += read_layer(copy, layer, layer=layer)
            _limits.check_vertices(len(features))
    return _as_parsed(path, features)


def read_layer(source: Path | bytes, name: str, **options: Any) -> list[Feature]:
    """Return one layer of a source that is known to be safe. Its features may have many parts."""
    import shapely

    pyogrio = _text.require("pyogrio", "reading KML, a shapefile or a GeoPackage")
    errors = pyogrio.errors
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of open rings and NaNs, which are dealt with here
            meta, _, geometry, columns = pyogrio.raw.read(
                source,
                force_2d=True,
                max_features=_limits.VERTICES + 1,
                datetime_as_string=True,
                **options,
            )
            shapes = shapely.from_wkb([] if geometry is None else geometry, on_invalid="fix")
    except (
        errors.DataSourceError, errors.DataLayerError, shapely.errors.ShapelyError,
        LookupError, NotImplementedError, ValueError,
    ) as error:  # fmt: skip
        why = str(error).replace(str(source)[:500], "it")[:200]
        raise InputError(f"it is damaged ({why}): export it again") from None
    _limits.check_vertices(len(shapes))
    keys, file_crs = [key.lower() for key in meta["fields"]], _file_crs(meta["crs"])
    rows = zip(*(column.tolist() for column in columns)) if keys else [()] * len(shapes)
    return [
        # A gap in a column of numbers is NaN, which is not equal to itself.
        Feature(shape, file_crs, {k: _int_if_whole(v) for k, v in zip(keys, row) if v == v}, name)
        for shape, row in zip(shapes, rows)
    ]


@contextmanager
def unzipped(path: Path) -> Iterator[tuple[list[str], Callable[[str], bytes]]]:
    """Yield the names in a zip file, and a function that unpacks one into memory."""
    _text.check_file(path, _limits.DOCUMENT_BYTES)
    unpacked = 0

    def read(name: str) -> bytes:
        nonlocal unpacked
        unpacked += (size := archive.getinfo(name).file_size)
        _limits.check_count(unpacked, _limits.DOCUMENT_BYTES, "bytes when unpacked")
        with archive.open(name) as stream:
            return stream.read(size)

    try:
        with zipfile.ZipFile(path) as archive:
            # macOS adds a ._ file of metadata beside each real one.
            yield (
                [n for n in archive.namelist() if not PurePosixPath(n).name.startswith("._")],
                read,
            )
    except InputError:
        raise
    except _BROKEN_ZIP as error:
        why = str(error)[:200]
        raise InputError(f"cannot unzip it ({why}): unpack it, and name a file in it") from None


def _chosen(layers: list[str], choice: str) -> list[str]:
    chosen = [layer for layer in layers if layer_choice.is_chosen(layer, choice)]
    if choice and not chosen:
        raise layer_choice.no_such_layer(choice, layers)
    if len(chosen) > LAYERS:
        raise InputError(f"more than the limit of {LAYERS} layers: choose one, as in FILE#LAYER")
    return chosen


def _shapefile(parts: Mapping[str, bytes], layer: str) -> list[Feature]:
    shapes = parts.get(".shp", b"")
    if not shapes.startswith(_SHAPEFILE_MARK):
        raise InputError("not a shapefile: export it again, or give it the suffix of its format")
    index = parts.get(".shx") or _index(shapes)
    words = np.frombuffer(index[100 : 100 + max(len(index) - 100, 0) // 8 * 8], ">u4")[1::2]
    if 2 * int(words.sum(dtype=np.int64)) > len(shapes):
        raise InputError("the .shx file does not belong to the .shp file: delete it")
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "copy.shp")
        for suffix, content in {**parts, ".shx": index}.items():
            if content:
                copy.with_suffix(suffix).write_bytes(content)
        try:
            features = read_layer(copy, layer)
        except InputError:  # perhaps only the .prj file is at fault, and --crs can stand for it
            copy.with_suffix(".prj").unlink(missing_ok=True)
            features = read_layer(copy, layer)
    if parts.get(".prj", b"").strip() and features and features[0].file_crs == FileCrs():
        return [f.with_crs(FileCrs(unread="a .prj file that is not valid")) for f in features]
    return features


def _index(shapes: bytes) -> bytes:
    """Rebuild a missing .shx file: the .shp's header, and each record's place and length."""
    records: list[bytes] = []
    at = 100
    while at + 8 <= len(shapes):
        _limits.check_vertices(len(records))
        length = shapes[at + 4 : at + 8]
        records.append((at // 2).to_bytes(4, "big") + length)
        at += 8 + 2 * int.from_bytes(length, "big")
    return b"".join(
        [shapes[:24], (50 + 4 * len(records)).to_bytes(4, "big"), shapes[28:100], *records]
    )


def _plain_tables(path: Path, copy: Path) -> list[str]:
    """Return a GeoPackage's layers, having dropped its views, which are programs to be run."""
    import sqlite3  # which some builds of Python lack

    try:
        with closing(sqlite3.connect(copy, isolation_level=None)) as database:
            database.execute("PRAGMA synchronous = OFF")
            entries = database.execute("SELECT type, name, rootpage, sql FROM sqlite_master")
            schema = [(kind, str(name), page, str(sql)) for kind, name, page, sql in entries]
            views = [name for kind, name, _, _ in schema if kind == "view"]
            if len(views) > LAYERS or any(
                kind == "table" and not page and not _is_index(name, sql)
                for kind, name, page, sql in schema
            ):
                raise InputError("it draws on other sources: export the layer to a file of its own")
            for view in views:
                database.execute(f"DROP VIEW {_quoted(view)}")
            listed = database.execute("SELECT table_name FROM gpkg_geometry_columns")
            layers = [str(name) for (name,) in listed]
    except (sqlite3.Error, UnicodeError) as error:
        raise InputError(f"not a GeoPackage of shapes ({error}): export it again") from None
    if skipped := [layer for layer in layers if layer in views]:
        _messages.warn(
            path, f"skipped the views {_messages.listed(skipped)}: export any that you need"
        )
    return [layer for layer in dict.fromkeys(layers) if layer not in views]


def _is_index(name: str, sql: str) -> bool:
    """Say whether a virtual table is a spatial index, as the standard spells one."""
    spellings = name, _quoted(name), f"'{name}'", f"[{name}]", f"`{name}`"
    starts = tuple(f"create virtual table {spelt} using rtree".lower() for spelt in spellings)
    return sql.lower().startswith(starts)


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def _file_crs(name: str | None) -> FileCrs:
    # A GeoPackage's way to name no system is to name one called "Undefined".
    if not name or geodesy.system(name).name.lower().startswith("undefined"):
        return FileCrs()
    return FileCrs(name)


def _int_if_whole(value: Any) -> Any:
    """Return 7.0 as 7: a column of whole numbers with a gap in it arrives as floats."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _as_parsed(path: Path, features: list[Feature]) -> Parsed[list[Feature]]:
    """Split the features into their parts, and guess the system of any that name none."""
    import shapely

    features = single_parts(path, features)
    if not (unstated := [feature.shape for feature in features if feature.file_crs == FileCrs()]):
        return Parsed(features)
    file_crs, guess = reprojection.guessed_crs(shapely.get_coordinates(unstated))
    features = [f.with_crs(file_crs) if f.file_crs == FileCrs() else f for f in features]
    return Parsed(features, [f"{guess}, since no .prj file or layer names their system"])
