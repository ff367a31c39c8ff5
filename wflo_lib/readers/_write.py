"""Write a layout as CSV, xlsx, GeoJSON or windIO."""

import csv
import io
import json
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._problems import geodesy
from .._util.checks import InputError, as_layout
from .._util.files import rescue, write_atomically
from ..cables import Network
from ..farm import evaluate
from ..problem import Problem
from ..turbine import STANDARD_DENSITY_KG_M3, Turbine
from . import _messages
from ._gis import geojson, point_kinds, reprojection
from ._gis.coordinates import FORMULA
from ._windio import document

_SUFFIXES = (".csv", ".txt", "", ".xlsx", *geojson.SUFFIXES, *document.SUFFIXES)


def check_writable(
    path: str | os.PathLike[str], problem: Problem | None = None, lonlat: bool = False
) -> None:
    """Raise now, before a long search, whatever `write_layout` would raise about this file.

    Examples
    --------
    >>> try:
    ...     check_writable("layout.docx")
    ... except ValueError as error:
    ...     print(error)
    layout.docx: a layout is written as .csv, .xlsx, .geojson or .yaml
    """
    path = Path(path)
    suffix, crs = path.suffix.lower(), problem.site.crs if problem else None
    with _messages.about(path):
        if suffix not in _SUFFIXES:
            raise InputError("a layout is written as .csv, .xlsx, .geojson or .yaml")
        folder = next(parent for parent in path.absolute().parents if os.path.exists(parent))
        if os.path.isdir(path) or not folder.is_dir():
            raise InputError("cannot write there: it is a folder, or lies under a file")
        if not os.access(path if os.path.exists(path) else folder, os.W_OK):
            raise InputError("cannot write there: permission denied")
        if lonlat and suffix in document.SUFFIXES:
            raise InputError("windIO holds metres: leave out --lonlat, or write .geojson")
        if lonlat and crs is None:
            raise InputError(
                "cannot write longitudes and latitudes, as the site's place on Earth is unknown. "
                "Give the boundary in them, or name its coordinate system with --crs"
            )
        if crs and (lonlat or suffix in geojson.SUFFIXES):
            geodesy.system(crs)


def write_layout(
    path: str | os.PathLike[str],
    layout: ArrayLike,
    problem: Problem | None = None,
    names: Sequence[str] | None = None,
    lonlat: bool = False,
    cables: Network | None = None,
) -> None:
    """Write a layout in the format that the file's suffix names. `read_layout` reads it back.

    Parameters
    ----------
    path
        A .csv (which gives back the very same floats), .xlsx, .geojson, or .yaml for windIO.
    layout
        Shape (n, 2), in metres.
    problem
        Gives the coordinate system, and windIO's farm name and turbine.
    names
        One for each turbine.
    lonlat
        Write a table in longitude and latitude. GeoJSON is in them whenever the site's
        coordinate system is known.
    cables
        The layout's network. A table gains columns for each turbine's cable, GeoJSON gains lines,
        and windIO a collection array.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "layout.csv")
    ...     write_layout(path, [[0, 0], [400, 12.5]], names=["A1", "A2"])
    ...     print(path.read_text(), end="")
    x,y,name
    0.0,0.0,A1
    400.0,12.5,A2
    """
    path, points = Path(path), as_layout(layout)
    check_writable(path, problem, lonlat)
    labels = None if names is None else [str(name) for name in names]
    if labels is not None and len(labels) != len(points):
        raise InputError(f"there are {len(labels)} names for {len(points)} turbines")
    suffix, crs = path.suffix.lower(), problem.site.crs if problem else None
    if cables and not np.array_equal([course[0] for course in cables.paths], points):
        raise InputError("the cables are those of another layout: route this one")
    entries = cables.to_json() if cables else []
    for entry, length_m in zip(entries, cables.lengths_m.tolist() if cables else ()):
        entry["length_m"] = length_m
    if crs and (lonlat or suffix in geojson.SUFFIXES):
        points = geodesy.transform(points, crs, geodesy.LONLAT)
        for entry in entries:
            entry["path"] = geodesy.transform(np.array(entry["path"]), crs, geodesy.LONLAT).tolist()
    content: str | bytes
    if suffix in geojson.SUFFIXES:
        content = _as_geojson(points, labels, crs, entries)
        if crs is None:
            _messages.note(path, "written in metres, as the site's place on Earth is unknown")
    elif suffix in document.SUFFIXES:
        content = _as_windio(points, labels, problem, cables)
        if problem and (air := problem.turbine.air_density_kg_m3) != STANDARD_DENSITY_KG_M3:
            _messages.note(path, f"its turbine is for standard air, not this site's {air:g} kg/m³")
    else:
        rows: list[list[Any]] = [["longitude", "latitude"] if lonlat else ["x", "y"]]
        rows += points.tolist()
        if labels is not None:
            rows = [[*row, name] for row, name in zip(rows, ["name", *labels])]
            if _needs_kinds(labels):
                rows = [[*row, "turbine" if i else "kind"] for i, row in enumerate(rows)]
        if entries:
            rows = [row + more for row, more in zip(rows, _cable_columns(entries))]
        if isinstance(crs, reprojection.Reprojected) and not lonlat:
            _messages.note(
                path,
                f"x and y are metres in {geodesy.label(crs)}, not in {geodesy.label(crs.stated)}; "
                "--lonlat writes longitudes and latitudes",
            )
        content = _as_workbook(rows) if suffix == ".xlsx" else as_csv(rows)
    write_atomically(path, content)


def _needs_kinds(names: Sequence[str]) -> bool:
    """Say whether a turbine would be read back as a substation or a mast, because of its name."""
    return any(map(point_kinds.suggests_equipment, names))


def as_csv(rows: Sequence[Sequence[Any]]) -> str:
    """Return rows as CSV in which no text can run as a spreadsheet's formula."""
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows(
        [re.sub(FORMULA, r"\1'", cell) if isinstance(cell, str) else cell for cell in row]
        for row in rows
    )
    return stream.getvalue()


def _cable_columns(entries: list[dict[str, Any]]) -> list[list[Any]]:
    """Return a header and a row for each cable, with its path as well-known text for a GIS."""
    keys = [key for key in entries[0] if key != "path"]
    rows: list[list[Any]] = [[f"cable_{key}" for key in [*keys, "wkt"]]]
    for entry in entries:
        points = ", ".join(f"{x!r} {y!r}" for x, y in entry["path"])
        rows.append([*(entry[key] for key in keys), f"LINESTRING ({points})"])
    return rows


def _as_workbook(rows: list[list[Any]]) -> bytes:
    import openpyxl
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    book, stream = openpyxl.Workbook(), io.BytesIO()
    sheet = book.worksheets[0]
    sheet.title = "layout"
    for i, row in enumerate(rows, 1):
        for j, value in enumerate(row, 1):
            if isinstance(value, str):
                sheet.cell(i, j, ILLEGAL_CHARACTERS_RE.sub(" ", value)).data_type = "s"
            else:
                sheet.cell(i, j, value)
    book.save(stream)
    return stream.getvalue()


def _as_geojson(
    points: np.ndarray, names: list[str] | None, crs: str | None, cables: list[dict[str, Any]]
) -> str:
    def feature(kind: str, coordinates: Any, properties: dict[str, Any]) -> dict[str, Any]:
        geometry = {"type": kind, "coordinates": coordinates}
        return {"type": "Feature", "geometry": geometry, "properties": properties}

    declared = {"kind": "turbine"} if names and _needs_kinds(names) else {}
    features = [
        feature("Point", point, {"name": names[i], **declared} if names else {})
        for i, point in enumerate(points.tolist())
    ]
    if feeder := next((cable for cable in cables if cable["to"] < 0), None):
        features.append(feature("Point", feeder["path"][-1], {"kind": "substation"}))
    for cable in cables:
        facts = {key: value for key, value in cable.items() if key != "path"}
        features.append(feature("LineString", cable["path"], {"kind": "cable"} | facts))
    # A null "crs" is GeoJSON's older way to say that the coordinates are not on the globe.
    system = {} if crs else {"crs": None}
    return (
        json.dumps({"type": "FeatureCollection", **system, "features": features}, indent=1) + "\n"
    )


def _as_windio(
    points: np.ndarray, names: list[str] | None, problem: Problem | None, cables: Network | None
) -> str:
    import yaml

    coordinates: dict[str, Any] = {"x": points[:, 0].tolist(), "y": points[:, 1].tolist()}
    layout: dict[str, Any] = {"coordinates": coordinates}
    farm: dict[str, Any] = {"name": problem.name if problem else "layout", "layouts": [layout]}
    if names:
        layout["turbine_identifiers"] = names
    if problem:
        farm["turbines"] = _windio_turbine(problem.turbine)
        if problem.site.crs:
            coordinates["crs"] = str(problem.site.crs)
    if cables:
        farm |= _windio_cables(cables, coordinates.get("crs"))

    class Dumper(yaml.SafeDumper):
        """Quotes text such as 1e3 or 08, which is a number in windIO's newer YAML."""

    Dumper.add_implicit_resolver("tag:yaml.org,2002:float", re.compile(r"[-+.]*\d"), None)
    return yaml.dump(farm, Dumper=Dumper, sort_keys=False, default_flow_style=None)


def _windio_cables(cables: Network, crs: str | None) -> dict[str, Any]:
    """Return the substation and the tree. windIO has no place for a cable's bends."""
    (x, y), types = cables.substation, cables.types
    place = {"x": [x], "y": [y]} | ({"crs": crs} if crs else {})
    edges = np.c_[np.arange(len(cables.parents)), cables.parents, cables.kinds]
    return {
        "electrical_substations": [{"electrical_substation": {"coordinates": place}}],
        "electrical_collection_array": {
            "edges": edges.tolist(),
            "cables": {
                "cable_type": [each.name for each in types],
                "cross_section": [None for _ in types],
                "capacity": [each.capacity for each in types],
                "cost": [each.price_per_m for each in types],
            },
        },
    }


def _windio_turbine(turbine: Turbine) -> dict[str, Any]:
    """Return the turbine in standard air, so that reading it back corrects it only once."""
    if turbine.air_density_kg_m3 != STANDARD_DENSITY_KG_M3:
        turbine = turbine.at_density(STANDARD_DENSITY_KG_M3)
    knots, pieces = turbine.power_pieces
    speeds = np.union1d(knots, turbine.thrust_table[0])
    if pieces[:, 2:].any():  # a curved piece needs points along it
        speeds = np.union1d(speeds, np.arange(turbine.cut_in_ms, turbine.cut_out_ms, 0.125))
    speeds = speeds[(speeds >= turbine.cut_in_ms) & (speeds <= turbine.cut_out_ms)].tolist()
    watts = (1000 * turbine.power_kw(speeds)).tolist()
    return {
        "name": turbine.name,
        "hub_height": turbine.hub_height_m,
        "rotor_diameter": turbine.diameter_m,
        "performance": {
            "power_curve": {"power_values": watts, "power_wind_speeds": speeds},
            "Ct_curve": {"Ct_values": turbine.ct(speeds).tolist(), "Ct_wind_speeds": [*speeds]},
        },
    }


def write_or_rescue(
    path: str | Path,
    problem: Problem,
    layout: np.ndarray,
    names: Sequence[str] | None,
    lonlat: bool = False,
) -> None:
    """Write a layout and any cables. If that fails, the error says where else it has been kept."""
    try:
        write_layout(path, layout, problem, names, lonlat, evaluate(problem, layout).cables)
    except (InputError, OSError) as error:
        rows = [["x", "y"], *layout.tolist()]
        if names:
            rows = [[*row, name] for row, name in zip(rows, ["name", *names])]
        raise InputError(f"{error}\n{rescue('layout.csv', as_csv(rows))}") from None
