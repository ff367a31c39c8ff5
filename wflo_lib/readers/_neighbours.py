"""Read other farms: their turbines' places from any format of layout, and their types."""

import os
from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path

from .._util.checks import frozen, positive
from ..site import Site
from ..surroundings import Neighbour
from ..turbine import Turbine
from . import _layout, _limits, _messages
from ._gis import layer_choice
from ._gis.point_kinds import MODEL_KEYS, is_just_turbine
from ._turbine.read import read_turbine
from ._windio import document

_SAME_SIZE = 0.002
_MOST_SIZES = 50


@dataclass(frozen=True)
class StatedType:
    """What a problem file says of its neighbours' turbines. It wins over their own file."""

    turbine: Turbine | None = None
    diameter_m: float | None = None
    hub_height_m: float | None = None


def read_neighbours(
    path: str | os.PathLike[str],
    site: Site,
    turbine: Turbine,
    stated: StatedType,
    ours: Collection[Path] = (),
) -> list[Neighbour]:
    """Return a `Neighbour` for each farm of a file, and for each size of turbine in a farm.

    Of a windIO list, the farms in `ours` are left out. `turbine` is our own type.
    """
    file, choice = layer_choice.split(path)
    if not document.is_windio(file):
        return _one_farm(file, choice, Path(path).name, site, turbine, stated)
    with _messages.about(file):
        farms = document.farms_in(file)
        taken = {document.farm_key(each) for each in ours if document.is_windio(each)}
        neighbours = []
        for farm, name in farms.items():
            if document.farm_key(farm) not in taken or not document.lists_farms(file):
                own = stated
                if stated.turbine is None and document.names_a_turbine(farm):
                    own = replace(stated, turbine=read_turbine(farm))
                neighbours += _one_farm(farm, "", name, site, turbine, own)
    return neighbours


def _one_farm(
    path: Path, choice: str, name: str, site: Site, ours: Turbine, stated: StatedType
) -> list[Neighbour]:
    base = stated.turbine or ours
    with _messages.about(path):
        points, _ = _layout.read_points(path, choice, site)
        _limits.check_count(len(points), _limits.TURBINES, "turbines")
        positions = _layout.placed(path, points, site)
        rows: dict[tuple[float, float], list[int]] = {}
        for row, point in enumerate(points):
            diameter_m, hub_height_m = (
                _size(given or next(iter(_layout.sizes_given([point], keys)), own), own)
                for given, keys, own in (
                    (stated.diameter_m, _layout.DIAMETER, base.diameter_m),
                    (stated.hub_height_m, _layout.HUB_HEIGHT, base.hub_height_m),
                )
            )
            rows.setdefault((diameter_m, hub_height_m), []).append(row)
        _limits.check_count(len(rows), _MOST_SIZES, "sizes of turbine", ": round them")
        farms = [
            Neighbour(positions[some], None if kind is ours else kind, name)
            for size, some in rows.items()
            for kind in [_resized(base, *size)]
        ]
    whose = "our turbine" if stated.turbine is None else repr(base.name)
    if any(diameter_m != base.diameter_m for diameter_m, _ in rows):
        _messages.note(
            path,
            f"its rotors are of another size, and take the curves of {whose}, with the power "
            "scaled by their area. For their own, put neighbour_turbine in a problem file",
        )
    elif stated.turbine is None:
        models = [
            text for p in points if (text := p.text(*MODEL_KEYS)) and not is_just_turbine(text)
        ]
        heights = (
            "" if [*rows] == [(base.diameter_m, base.hub_height_m)] else ", at their own heights"
        )
        despite = f", though it names {_messages.listed(models)}" if models else ""
        (_messages.warn if models else _messages.note)(
            path,
            f"took its {_messages.counted(len(points), 'turbine')} to be of our type{heights}"
            f"{despite}. For another, put neighbour_turbine in a problem file",
        )
    return farms


def _size(given_m: float, own_m: float) -> float:
    return (
        own_m if abs(positive("a neighbour's size", given_m) / own_m - 1) < _SAME_SIZE else given_m
    )


def _resized(turbine: Turbine, diameter_m: float, hub_height_m: float) -> Turbine:
    """Return a turbine with the same coefficients of power and thrust, at another size."""
    if (diameter_m, hub_height_m) == (turbine.diameter_m, turbine.hub_height_m):
        return turbine
    ratio = diameter_m / turbine.diameter_m
    pieces = frozen("power", turbine.power_pieces[1] * (ratio * ratio), 2)
    return replace(turbine, diameter_m=diameter_m, hub_height_m=hub_height_m, _pieces=pieces)
