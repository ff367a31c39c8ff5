"""Read a layout, from a file of any format.

The steps: read the features, pick out the turbines, check that they are of one kind, place them
in the site's coordinate system, and check that they lie at the site.
"""

import math
import os
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .._util.checks import InputError
from ..problem import Problem
from ..site import Site
from . import _formats, _limits, _messages
from ._gis import layer_choice, point_kinds, reprojection, two_systems
from ._gis.features import Feature, by_crs
from ._gis.point_kinds import MODEL_KEYS, NAME_KEYS, SUBSTATION, TURBINE
from ._tables import numerals
from ._windio import document, geometry

_TURBINE_LAYER = re.compile(r"turbine|layout|wtg|wea\b", re.IGNORECASE)
# A property's spellings. A shapefile cuts them to ten letters.
DIAMETER = ("diameter", "rotor_diameter", "rotor_diam", "t_rd")
HUB_HEIGHT = ("hub_height", "hub height", "hubheight", "t_hh")
_SIZE_TOLERANCE = 0.02  # registers round, or measure from another level
_SAME_PLACE_M = 1.0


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

    Substations and masts among them are left out, with a note.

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
    with _messages.about(file), document.parsing_once():
        turbines, substations = read_points(file, choice, problem.site if problem else None)
        _limits.check_count(len(turbines), _limits.TURBINES, "turbines")
        _check_one_kind(file, turbines, problem, hub_height_m)
        points = placed(file, turbines, problem.site if problem else None)
        if problem:
            _check_place(file, points, problem.site)
            _check_substation(file, turbines, substations, problem)
            if not problem.neighbours and document.is_windio(file) and document.lists_farms(file):
                _messages.warn(
                    file, "the other farms' wakes are left out: to count them, give --neighbours"
                )
    key = next((key for key in NAME_KEYS if any(turbine.text(key) for turbine in turbines)), None)
    return NamedLayout(points, tuple(t.text(key, "id") for t in turbines) if key else None)


def read_substation(path: str | os.PathLike[str], site: Site) -> tuple[float, float] | None:
    """Return the substation that a layout or a windIO file has, if any, in the site's system."""
    file, choice = layer_choice.split(path)
    with _messages.about(file), _messages.quietly():
        is_windio = document.is_windio(file)
        turbines: list[Feature] = []
        substations = geometry.substations(file) if is_windio else []
        if not substations and (not is_windio or geometry.has_layout(file)):
            turbines, substations = read_points(file, choice, site)
        if not substations:
            return None
        places = _substation_places(file, turbines, substations, site)
        # An offshore farm's file may also have the substation on land.
        on_site = [place for place in places if reprojection.gap_m(np.array([place]), site) == 0]
        if len(on_site or places) > 1:
            flags = " or ".join(f"--substation {x:.1f} {y:.1f}" for x, y in (on_site or places)[:4])
            raise InputError(
                f"it has {len(places)} substations, and cables are routed to one: give {flags}"
            )
    x, y = (on_site or places)[0]
    which = "its substation" if len(places) == 1 else "the one of its substations on the site"
    _messages.note(file, f"the cables run to {which}, at ({x:.1f}, {y:.1f}) (--substation)")
    return x, y


def read_points(path: Path, choice: str, site: Site | None) -> tuple[list[Feature], list[Feature]]:
    """Return a file's turbines and its substations."""
    features = _formats.read(path, "layout", choice)
    points = [feature for feature in features if feature.point]
    if not points:
        raise InputError("a layout needs Point features, and there are none: add one for each")
    if others := sum(not f.point and f.text("kind") != "cable" for f in features):
        _messages.note(
            path, f"skipped {_messages.counted(others, 'feature')} other than turbines' points"
        )
    if site:
        points = two_systems.for_site(path, points, site)
    else:
        points = two_systems.without_site(path, points, None)
    kinds = point_kinds.kinds_of(path, points, all_layers=choice == "*")
    turbines, substations = (
        [point for point, kind in zip(points, kinds) if kind == wanted]
        for wanted in (TURBINE, SUBSTATION)
    )
    if not turbines:
        raise InputError(
            f"none of its points is a turbine, only {_messages.listed(kinds)}: add the turbines, "
            'or give them the kind "turbine"'
        )
    turbines = turbines if choice else _in_turbine_layer(path, turbines, points)
    # Where each folder is a plan with its own substation, that of the plan taken is the one.
    layers = {turbine.layer for turbine in turbines}
    return turbines, [each for each in substations if each.layer in layers] or substations


def _in_turbine_layer(path: Path, turbines: list[Feature], points: list[Feature]) -> list[Feature]:
    """Return the turbines of the only layer that has any, or of the one named for turbines."""
    layers = list(dict.fromkeys(turbine.layer for turbine in turbines))
    named = [layer for layer in layers if _TURBINE_LAYER.search(layer.rpartition("/")[2])]
    if len(layers) > 1 and len(named) != 1:
        how = f"as in {layer_choice.example(path, named or layers)}, or all with #*"
        raise InputError(f"there are points in {_messages.listed(layers)}: choose a layer, {how}")
    taken, every = (named or layers)[0], [point.layer for point in points]
    if len(set(every)) > 1:
        _messages.note(path, f"of the points in {_messages.listed(every)}, took those in {taken!r}")
    return [turbine for turbine in turbines if turbine.layer == taken]


def _check_one_kind(
    path: Path, turbines: list[Feature], problem: Problem | None, hub_height_m: float | None
) -> None:
    """Refuse a mixture, and warn of turbines that are not the size of the problem's."""
    types = {turbine.text(*MODEL_KEYS).casefold() for turbine in turbines} - {""}
    models = sorted(text for text in types if not point_kinds.is_just_turbine(text))
    diameters, heights = sizes_given(turbines, DIAMETER), sizes_given(turbines, HUB_HEIGHT)
    for what, kinds, advice in (
        ("models", [repr(model[:40]) for model in models], "delete that column"),
        ("rotor diameters", [f"{size:g}" for size in diameters], "delete that column"),
        ("hub heights", [f"{size:g}" for size in heights if not hub_height_m], "give --hub-height"),
    ):
        if len(kinds) > 1:
            raise InputError(
                f"mixed turbine types are not supported, and the {what} include {kinds[0]} and "
                f"{kinds[-1]}. Delete any row that is not a turbine, or call its type "
                f'"substation" or "mast". To score the rest as the problem\'s turbine, {advice}'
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


def sizes_given(turbines: list[Feature], keys: tuple[str, ...]) -> list[float]:
    """Return the different sizes that are given. A register writes -9999 or 0 for none."""
    texts = {turbine.text(*keys).lower().removesuffix("m").strip() for turbine in turbines}
    sizes = {numerals.parse(text, "," if "," in text else ".") for text in texts - {""}}
    return sorted(size for size in sizes if 0 < size < math.inf)


def placed(path: Path, turbines: list[Feature], site: Site | None) -> np.ndarray:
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


def _substation_places(
    path: Path, turbines: list[Feature], substations: list[Feature], site: Site
) -> list[tuple[float, float]]:
    """Return the different places. The turbines help to show which system bare numbers are in."""
    with _messages.quietly():
        places = placed(path, turbines + substations, site)[len(turbines) :]
    return list(dict.fromkeys((x, y) for x, y in places.tolist()))


def _check_substation(
    path: Path, turbines: list[Feature], substations: list[Feature], problem: Problem
) -> None:
    """Warn of a turbine on the file's substation, and note one that is not the problem's."""
    if twice := {t.point for t in turbines} & {each.point for each in substations}:
        _messages.warn(
            path,
            f"a turbine is listed at the very place of the substation, {twice.pop()}: if that is "
            "the substation again, remove it from the turbines",
        )
    if substations and problem.substation:
        with suppress(InputError):  # a substation that is not used need not be valid
            places = _substation_places(path, turbines, substations, problem.site)
            gap_m = min(math.dist(place, problem.substation) for place in places)
            if gap_m > _SAME_PLACE_M:
                _messages.note(
                    path, f"the cables run to the problem's substation, {gap_m:,.0f} m from its own"
                )
