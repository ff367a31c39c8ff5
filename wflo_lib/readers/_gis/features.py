"""What every format of outlines and points is read into, before any of it is interpreted."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from wflo_lib._util.checks import InputError
from wflo_lib.site import Site

from .. import _limits, _messages
from .reprojection import FileCrs

_MOST_SYSTEMS = 20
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
        What the format itself makes it: "land", "zone", "parcel" or "substation"; or "ring" for a
        table's outline, which is a hole if it lies within another.
    circle
        The true circle, if the shape stands for one.
    lonlat
        The same shape in longitude and latitude, where a table gives those beside x and y.
    """

    shape: Any
    file_crs: FileCrs
    properties: Mapping[str, Any] = field(default_factory=dict)
    layer: str = ""
    role: str = ""
    circle: Site | None = None
    lonlat: Any = None

    @property
    def point(self) -> tuple[float, float] | None:
        """The coordinates, if it is a point."""
        if isinstance(self.shape, tuple):
            return self.shape
        return (self.shape.x, self.shape.y) if self.shape.geom_type == "Point" else None

    def with_crs(self, file_crs: FileCrs) -> "Feature":
        """Return the feature with the same numbers, said to be in another coordinate system."""
        return replace(self, file_crs=file_crs)

    def text(self, *keys: str) -> str:
        """Return the first of these properties that is filled."""
        values = (self.properties.get(key) for key in keys)
        return next((str(v)[:_LONGEST_TEXT] for v in values if v not in (None, "")), "")


def single_parts(path: Path, features: Sequence[Feature]) -> list[Feature]:
    """Return a flat feature for each part of each feature, and skip those with no geometry."""
    import shapely

    shapes = np.array([feature.shape for feature in features], dtype=object)
    _limits.check_vertices(int(shapely.get_num_coordinates(shapes).sum()))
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
        _messages.note(path, f"skipped {_messages.counted(bare, 'feature')} with no geometry")
    return [
        Feature(shape, (owner := features[i]).file_crs, owner.properties, owner.layer)
        for shape, i in zip(shapes, owners.tolist())
    ]


def by_crs(features: Sequence[Feature]) -> dict[FileCrs, list[int]]:
    """Return the indexes of the features in each coordinate system."""
    rows: dict[FileCrs, list[int]] = {}
    for i, feature in enumerate(features):
        rows.setdefault(feature.file_crs, []).append(i)
    if len(rows) > _MOST_SYSTEMS:
        raise InputError(f"it has over {_MOST_SYSTEMS} coordinate systems: save it all in one")
    return rows
