"""Read the wind of a windIO resource, site or system."""

from pathlib import Path
from typing import Any

import numpy as np

from wflo_lib._util.checks import InputError
from wflo_lib.surroundings._grid import check_grid_size

from .. import _limits, _messages
from .._parsed import Parsed
from .._wind import period, rose
from .._wind.measured import (
    GriddedSectors,
    MeasuredAir,
    MeasuredWind,
    RoseCells,
    TimeSeries,
    WeibullSectors,
    WindOptions,
)
from . import document

_USED = {
    *("probability", "sector_probability", "weibull_a", "weibull_k", "wind_direction"),
    *("wind_speed", "time", "height", "reference_height", "shear", "z0", "turbulence_intensity"),
    *("x", "y", "density"),
}


def read_wind_resource(path: Path, options: WindOptions) -> Parsed[MeasuredWind]:
    """Read a time series, a rose, or Weibull sectors or a grid of them, in windIO 1 or 2."""
    if options.speed_unit not in (None, "m/s"):
        raise InputError("windIO's speeds are in m/s: leave out --speed-unit")
    content = document.load(path)
    with document.schema_errors(path):
        # A file made to be included may hold the resource's keys with nothing above them.
        is_bare = "wind_direction" in content
        resource = (
            content if is_bare else document.part_with(content, "wind_resource")["wind_resource"]
        )
        is_grid = any(axis in resource and _data(resource, axis).size > 1 for axis in "xy")
        _refuse_variation(resource, is_grid)
        if unused := sorted(map(str, resource.keys() - _USED)):
            _messages.note(path, f"not read from its wind resource: {', '.join(unused)}")
        profile = resource.get("shear") or {}
        heights = [_scalar(resource, "reference_height"), _scalar(profile, "h_ref")]
        height_m = next(filter(None, [*heights, not is_grid and _scalar(resource, "height")]), None)
        data = _grid(resource) if is_grid else _wind(path, resource, options)
        return Parsed(MeasuredWind(data, height_m, _scalar(profile, "alpha"), air=_air(resource)))


def _grid(resource: dict[str, Any]) -> GriddedSectors:
    names = "height", "x", "y", "wind_direction"
    axes = [_data(resource, name) if name in resource else np.zeros(1) for name in names]
    shape = tuple(axis.size for axis in axes)
    check_grid_size("the wind grid", shape[1], shape[2], shape[0] * shape[3])
    order = np.ix_(*map(np.argsort, axes))
    fields = []
    for key in "sector_probability", "weibull_a", "weibull_k":
        values, dims = _data(resource, key), list(resource[key].get("dims", ()))
        if strange := [dim for dim in dims if dim not in names]:
            raise InputError(f"its {key} varies with {strange[0]!r}, which is not supported")
        if dims and values.shape != (wanted := tuple(shape[names.index(dim)] for dim in dims)):
            raise InputError(f"its {key} has the shape {values.shape}, but its dims have {wanted}")
        values = values.reshape(values.shape[: len(dims)] + (1,) * (len(names) - len(dims)))
        dims += [name for name in names if name not in dims]
        fields.append(np.broadcast_to(values.transpose([*map(dims.index, names)]), shape)[order])
    heights, x, y, directions = map(np.sort, axes)
    return GriddedSectors(x, y, heights, directions, *fields)


def _air(resource: dict[str, Any]) -> MeasuredAir:
    if resource.get("density") is not None:
        values = _data(resource, "density")
        if len(values := values[(values > 0.5) & (values < 1.7)]):
            return MeasuredAir(float(values.mean()), "its density")
    return MeasuredAir(source="it gives no density in kg/m³")


def _wind(
    path: Path, resource: dict[str, Any], options: WindOptions
) -> TimeSeries | WeibullSectors | RoseCells:
    directions = _data(resource, "wind_direction").ravel()
    if "time" in resource:
        directions, speeds = np.broadcast_arrays(directions, _data(resource, "wind_speed").ravel())
        stamps = [str(time) for time in np.ravel(_without_dims(resource["time"]))]
        seconds = period.seconds(stamps) if len(stamps) == len(speeds) else None
        return TimeSeries(directions, speeds, seconds)
    if "weibull_a" in resource:
        share, a, k = (
            np.broadcast_to(_data(resource, key).ravel(), directions.shape)
            for key in ("sector_probability", "weibull_a", "weibull_k")
        )
        return WeibullSectors(directions, share, a, k)
    speeds = _data(resource, "wind_speed").ravel()
    _limits.check_count(len(directions) * len(speeds), _limits.ROSE_CELLS, "rose cells")
    probability = _data(resource, "probability")
    if resource["probability"].get("dims", [])[:1] == ["wind_speed"]:
        probability = probability.T
    probability = probability.reshape(len(directions), len(speeds))
    if "sector_probability" in resource:
        share = _data(resource, "sector_probability").ravel()
        # Beside it, `probability` is either conditional on the direction or already joint.
        if not np.allclose(probability.sum(axis=1), share, atol=2e-3):
            within = rose.conditional(path, probability, share, options.remainder)
            probability = share[:, None] * within
    grid = np.meshgrid(directions, speeds, indexing="ij")
    return RoseCells(grid[0].ravel(), grid[1].ravel(), probability.ravel())


def _without_dims(value: Any) -> Any:
    return value["data"] if isinstance(value, dict) else value


def _data(resource: dict[str, Any], key: str) -> np.ndarray:
    values = np.array(_without_dims(resource[key]), dtype=float, ndmin=1)
    if not values.size:
        raise InputError(f"{key} is an empty list; fill it in")
    return values


def _scalar(resource: dict[str, Any], key: str) -> float | None:
    return None if resource.get(key) is None else _data(resource, key).item()


def _refuse_variation(resource: dict[str, Any], is_grid: bool) -> None:
    """Refuse wind that differs from place to place, unless it is a grid of Weibull sectors."""
    dims = {dim for v in resource.values() if isinstance(v, dict) for dim in v.get("dims", ())}
    way = "is not supported: give one wind for the site with --wind"
    if "operating" in resource:
        raise InputError("turbines that switch on and off are not supported: remove 'operating'")
    if "wind_turbine" in dims | resource.keys():
        raise InputError(f"a wind rose for each turbine {way}")
    if is_grid and not {"weibull_a", "x", "y"} <= resource.keys():
        raise InputError(f"a gridded wind resource, but for Weibull sectors over x and y, {way}")
    if not is_grid and "height" in resource and _data(resource, "height").size > 1:
        raise InputError(f"wind at several heights (a vertical profile) {way}")
