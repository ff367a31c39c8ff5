"""Read the wind of a windIO resource, site or system."""

from pathlib import Path
from typing import Any

import numpy as np

from wflo_lib._util.checks import InputError

from .. import _limits, _messages
from .._parsed import Parsed
from .._wind import period, rose
from .._wind.measured import MeasuredWind, RoseCells, TimeSeries, WeibullSectors, WindOptions
from . import document

_USED = {
    *("probability", "sector_probability", "weibull_a", "weibull_k", "wind_direction"),
    *("wind_speed", "time", "height", "reference_height", "shear", "z0", "turbulence_intensity"),
}


def read_wind_resource(path: Path, options: WindOptions) -> Parsed[MeasuredWind]:
    """Read a time series, Weibull sectors or a rose, which windIO 1 and 2 write alike."""
    if options.speed_unit not in (None, "m/s"):
        raise InputError("windIO's speeds are in m/s: leave out --speed-unit")
    content = document.load(path)
    with document.schema_errors(path):
        # A file made to be included may hold the resource's keys with nothing above them.
        is_bare = "wind_direction" in content
        resource = (
            content if is_bare else document.part_with(content, "wind_resource")["wind_resource"]
        )
        _refuse_variation(resource)
        if unused := sorted(map(str, resource.keys() - _USED)):
            _messages.note(path, f"not read from its wind resource: {', '.join(unused)}")
        profile = resource.get("shear") or {}
        heights = [_scalar(resource, "reference_height"), _scalar(profile, "h_ref")]
        height_m = next(filter(None, [*heights, _scalar(resource, "height")]), None)
        return Parsed(
            MeasuredWind(_wind(path, resource, options), height_m, _scalar(profile, "alpha"))
        )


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


def _refuse_variation(resource: dict[str, Any]) -> None:
    """Refuse wind that differs from place to place: here one rose holds for the whole site."""
    dims = {dim for v in resource.values() if isinstance(v, dict) for dim in v.get("dims", ())}
    way = "is not supported: give one wind for the site with --wind"
    if "operating" in resource:
        raise InputError("turbines that switch on and off are not supported: remove 'operating'")
    if "wind_turbine" in dims | resource.keys():
        raise InputError(f"a wind rose for each turbine {way}")
    if any(axis in resource and _data(resource, axis).size > 1 for axis in "xy"):
        raise InputError(f"a gridded wind resource {way}")
    if "height" in resource and _data(resource, "height").size > 1:
        raise InputError(f"wind at several heights (a vertical profile) {way}")
