"""Read a layout, from a file of any format.

The steps: read the features, pick out the turbines, check that they are of one kind, place them
in the site's coordinate system, and check that they lie at the site.
"""

import math
import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .._util.checks import InputError
from ..problem import Problem
from ..site import Site
from . import _formats, _limits, _messages
from ._gis import layer_choice, reprojection
from ._gis.features import Feature, by_crs
from ._tables import numerals

_TURBINE_LAYER = re.compile(r"turbine|layout|wtg|wea\b", re.IGNORECASE)
_OTHER_KIND = re.compile(r"substation|(met(eorological)?.?)?mast", re.IGNORECASE)
# A property's spellings. A shapefile cuts them to ten letters.
_NAME = ("name", "label", "title", "turbine_id", "turbine", "id", "case_id")
_MODEL = ("model", "turbine_type", "turbine_ty", "t_model")
_DIAMETER = ("diameter", "rotor_diameter", "rotor_diam", "t_rd")
_HUB_HEIGHT = ("hub_height", "hub height", "hubheight", "t_hh")
_SIZE_TOLERANCE = 0.02  # registers round, or measure from another level


@dataclass(frozen=True, eq=False)
class NamedLayout:
    """A layout as a file gave it.

    Attributes
    ----------
    positions
        Shape (n, 2), in metres, in the file's order.
    names
        One for each turbine, or None if the file has none.
    """

    positions: np.ndarray
    names: tuple[str, ...] | None = None

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        """Stand for the positions wherever a layout is wanted."""
        return np.array(self.positions, dtype=dtype, copy=copy)


def read_layout(
    path: str | os.PathLike[str],
    problem: Problem | None = None,
    *,
    hub_height_m: float | None = None,
) -> NamedLayout:
    """Read turbines' positions and names from a table, windIO, or the points of a map's file.

    Parameters
    ----------
    path
        The file. A table's columns are found by name, and its header's units are used. One
        layer or KML folder is chosen as in ``"farm.gpkg#turbines"``.
    problem
        Longitudes and latitudes are projected to the system of its site, or with no problem to
        their own UTM zone.
    hub_height_m
        The height that replaces any in the file. Without it, mixed heights are refused.

    Examples
    --------
    >>> from wflo_lib.readers import example_path
    >>> first_try = read_layout(example_path("rows.csv"))
    >>> first_try.positions.shape, first_try.names[0]
    ((14, 2), 'A1')
    """
    file, choice = layer_choice.split(path)
    with _messages.about(file):
        turbines = _turbines(file, _formats.read(file, "layout", choice), bool(choice))
        _limits.check_count(len(turbines), _limits.TURBINES, "turbines")
        _check_one_kind(file, turbines, problem, hub_height_m)
        points = _placed(file, turbines, problem.site if problem else None)
        if problem:
            _check_place(file, points, problem.site)
    key = next((key for key in _NAME if any(turbine.text(key) for turbine in turbines)), None)
    return NamedLayout(points, tuple(t.text(key, "id") for t in turbines) if key else None)


def _turbines(path: Path, features: list[Feature], layers_chosen: bool) -> list[Feature]:
    """Return the points that stand for turbines."""
    points = [
        feature
        for feature in features
        if feature.point and not _OTHER_KIND.fullmatch(feature.text("kind", "role", "type"))
    ]
    if not points:
        raise InputError("a layout needs Point features, and there are none: add one for each")
    cabling = sum(feature.text("kind") in ("cable", "substation") for feature in features)
    if (others := len(features) - len(points)) and not (others == cabling == len(points) + 1):
        _messages.note(
            path, f"skipped {_messages.counted(others, 'feature')} other than turbines' points"
        )
    layers = list(dict.fromkeys(point.layer for point in points))
    if len(layers) == 1 or layers_chosen:
        return points
    named = [layer for layer in layers if _TURBINE_LAYER.search(layer.rpartition("/")[2])]
    how = f"as in {layer_choice.example(path, named or layers)}, or all with #*"
    if len(named) != 1:
        raise InputError(f"there are points in {_messages.listed(layers)}: choose a layer, {how}")
    _messages.note(path, f"of the points in {_messages.listed(layers)}, took those in {named[0]!r}")
    return [point for point in points if point.layer == named[0]]


def _check_one_kind(
    path: Path, turbines: list[Feature], problem: Problem | None, hub_height_m: float | None
) -> None:
    """Refuse a mixture, and warn of turbines that are not the size of the problem's."""
    models = sorted({turbine.text(*_MODEL).casefold() for turbine in turbines} - {""})
    diameters, heights = _sizes(turbines, _DIAMETER), _sizes(turbines, _HUB_HEIGHT)
    for what, kinds, advice in (
        ("models", [repr(model[:40]) for model in models], "delete that column"),
        ("rotor diameters", [f"{size:g}" for size in diameters], "delete that column"),
        ("hub heights", [f"{size:g}" for size in heights if not hub_height_m], "give --hub-height"),
    ):
        if len(kinds) > 1:
            raise InputError(
                f"mixed turbine types are not supported, and the {what} include {kinds[0]} and "
                f"{kinds[-1]}. To score them all as the problem's turbine, {advice}"
            )
    if problem is None:
        return
    for what, sizes, scored, advice in (
        ("rotor diameter", diameters, problem.turbine.diameter_m, "--turbine"),
        ("hub height", heights, problem.turbine.hub_height_m, "--hub-height"),
    ):
        if any(abs(size / scored - 1) > _SIZE_TOLERANCE for size in sizes):
            given = f"{sizes[0]:g}" + (f" to {sizes[-1]:g}" if len(sizes) > 1 else "")
            _messages.warn(
                path,
                f"gives a {what} of {given} m, but all are scored at {scored:g} m ({advice})",
            )


def _sizes(turbines: list[Feature], keys: tuple[str, ...]) -> list[float]:
    """Return the different sizes that are given. A register writes -9999 or 0 for none."""
    texts = {turbine.text(*keys).lower().removesuffix("m").strip() for turbine in turbines}
    sizes = {numerals.parse(text, "," if "," in text else ".") for text in texts - {""}}
    return sorted(size for size in sizes if 0 < size < math.inf)


def _placed(path: Path, turbines: list[Feature], site: Site | None) -> np.ndarray:
    """Return the positions in the site's system, or with no site in one that suits them."""
    points, working = np.array([turbine.point for turbine in turbines], dtype=np.float64), None
    for file_crs, rows in by_crs(turbines).items():
        given = points[rows]
        # Close turbines at whole numbers, or by the origin, are a bad layout and not degrees.
        if file_crs.system is None and (given % 1).any() and abs(given).max() > 2:
            reprojection.refuse_degrees(given, "layout")
        if site:
            points[rows] = reprojection.into_site(path, given, file_crs, site)
        else:
            given, source = reprojection.in_system(given, file_crs, None)
            working = working or (source and reprojection.working_system(path, given, source))
            points[rows] = reprojection.converted(given, source, working)
    return points


def _check_place(path: Path, points: np.ndarray, site: Site) -> None:
    width_m = np.ptp(np.reshape(site.bounds, (2, 2)), axis=0).max()
    if (gap_m := reprojection.gap_m(points, site)) > width_m:
        advice = "check the order of the coordinates, their unit, and --crs"
        if reprojection.gap_m(points[:, ::-1], site) == 0:
            advice = "they would be on it if x and y were swapped, so swap the headings"
        _messages.warn(path, f"the turbines are {gap_m / 1000:,.1f} km from the site: {advice}")
