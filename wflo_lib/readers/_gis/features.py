"""What every format of outlines and points is read into, before any of it is interpreted."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import numpy as np

from wflo_lib._util.checks import InputError
from wflo_lib.site import Site

from .. import _limits, _text
from .reprojection import Frame

# Formats with layers, of which FILE#NAME chooses some. wflo writes none of them.
_LAYERED = (".gpkg", ".zip", ".kml", ".kmz")
_MOST_FRAMES = 20
_LONGEST_TEXT = 1000


@dataclass(frozen=True)
class Feature:
    """One point, line or polygon, and what its file says of it.

    Attributes
    ----------
    shape
        A shapely geometry. A turbine may be a plain pair, so that a layout needs no shapely.
    properties
        With keys in lower case.
    layer
        Its layer, its KML folders joined by /, or its shapefile in a zip file.
    role
        What the format itself makes it: "land", "zone" or "parcel"; or "ring" for a table's
        outline, which is a hole if it lies within another.
    circle
        The true circle, if the shape stands for one.
    """

    shape: Any
    frame: Frame
    properties: Mapping[str, Any] = field(default_factory=dict)
    layer: str = ""
    role: str = ""
    circle: Site | None = None

    @property
    def point(self) -> tuple[float, float] | None:
        """The coordinates, if it is a point."""
        if isinstance(self.shape, tuple):
            return self.shape
        return (self.shape.x, self.shape.y) if self.shape.geom_type == "Point" else None

    def in_frame(self, frame: Frame) -> "Feature":
        """Return the feature with the same numbers, said to be in another frame."""
        return replace(self, frame=frame)

    def text(self, *keys: str) -> str:
        """Return the first of these properties that is filled."""
        values = (self.properties.get(key) for key in keys)
        return next((str(v)[:_LONGEST_TEXT] for v in values if v not in (None, "")), "")


def split(source: str | os.PathLike[str]) -> tuple[Path, str]:
    """Return the file and the choice of layer in ``site.gpkg#lease``, or in a plain path."""
    path = Path(source)
    if not os.path.exists(path):
        for at in (i for i, letter in enumerate(path.name) if letter == "#"):
            if path.name[:at].lower().endswith(_LAYERED):
                return path.with_name(path.name[:at]), path.name[at + 1 :]
    return path, ""


def is_chosen(name: str, choice: str) -> bool:
    """Say whether a choice, in which * stands for any text, takes in a name."""
    name, choice = name.casefold(), choice.casefold()
    return not choice or name == choice or fnmatchcase(name, choice)


def refuse_choice(choice: str, names: Sequence[str]) -> InputError:
    """Return the error for a choice that takes in no name."""
    return InputError(f"nothing is named {choice!r}; after the #, put one of {listed(names)}")


def choosing(path: Path, layers: Sequence[str]) -> str:
    """Return how the first of these layers that has a name would be chosen, for a message."""
    name = next((layer for layer in layers if layer), "NAME")
    return f"{path.name}#{name.rpartition('/')[2]}"


def listed(names: Sequence[str]) -> str:
    """Return the first few of some names, for a message."""
    distinct = [repr(name[:60]) for name in dict.fromkeys(names)]
    return ", ".join(distinct[:6]) + (", ..." if len(distinct) > 6 else "")


def single_parts(path: Path, features: Sequence[Feature]) -> list[Feature]:
    """Return a flat feature for each part of each feature, and skip those with no geometry."""
    import shapely

    shapes = np.array([feature.shape for feature in features], dtype=object)
    check_vertices(int(shapely.get_num_coordinates(shapes).sum()))
    owners = np.arange(len(shapes))
    while True:
        shapes, index = shapely.get_parts(shapes, return_index=True)
        owners = owners[index]
        if not (shapely.get_type_id(shapes) >= shapely.GeometryType.MULTIPOINT).any():
            break
    filled = ~shapely.is_empty(shapes)
    shapes, owners = shapely.force_2d(shapes[filled]), owners[filled]
    if not len(shapes):
        raise InputError("no feature has any coordinates: export the file again with its shapes")
    if not np.isfinite(shapely.get_coordinates(shapes)).all():
        raise InputError("some coordinates are not finite numbers: mend or remove those features")
    if bare := len(features) - len(set(owners.tolist())):
        _text.note(path, f"skipped {_text.counted(bare, 'feature')} with no geometry")
    return [
        Feature(shape, (owner := features[i]).frame, owner.properties, owner.layer)
        for shape, i in zip(shapes, owners.tolist())
    ]


def by_frame(features: Sequence[Feature]) -> dict[Frame, list[int]]:
    """Return the places in the list of the features of each frame."""
    rows: dict[Frame, list[int]] = {}
    for i, feature in enumerate(features):
        rows.setdefault(feature.frame, []).append(i)
    if len(rows) > _MOST_FRAMES:
        raise InputError(f"it has over {_MOST_FRAMES} coordinate systems: save it all in one")
    return rows


def check_vertices(count: int) -> None:
    """Refuse more vertices than a site may have."""
    if count > _limits.VERTICES:
        raise InputError(
            f"more than the limit of {_limits.VERTICES:,} vertices: clip the shapes to the site, "
            "or simplify them"
        )
