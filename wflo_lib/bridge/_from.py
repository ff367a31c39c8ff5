"""A PyWake site, turbine and wake model, as a problem."""

import copy
import os
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from py_wake.site import Site as PyWakeSite
from py_wake.site import UniformSite
from py_wake.wind_farm_models.wind_farm_model import WindFarmModel
from py_wake.wind_turbines import WindTurbines

from .._problems.catalogue import load_problem
from .._util.checks import Array, InputError, as_layout
from ..farm import wind_speeds
from ..problem import Problem
from ..readers import read_site
from ..site import Site
from ..turbine import Turbine
from ..wakes._table import MODELS, model_of
from ..wind import WindRose
from . import _gridded

_SAMPLES_PER_MS, _JUMP_MS = 50, 1e-9
# A few turbines, in diameters, that stand in all parts of one another's wakes in a west wind.
_PROBE = np.array([[0, 0], [4, 0.1], [7, 0.7], [12, -0.4], [20, 1.2], [35, 0]])
_SAME_MS = 1e-3


def problem_for(
    site: Any, turbine: Any, boundary: Any, wake: Any, changes: dict[str, Any]
) -> Problem:
    """Return the problem that `from_pywake` describes."""
    if not (isinstance(site, PyWakeSite) and isinstance(turbine, WindTurbines)):
        given = f"{type(site).__name__} and {type(turbine).__name__}"
        raise InputError(f"from_pywake takes PyWake's site and then its turbine, not {given}")
    if len(turbine.types()) > 1:
        names = ", ".join(turbine.name(turbine.types()))
        raise InputError(f"several turbine types ({names}) cannot be carried across: give one")
    positions = getattr(site, "initial_position", None)
    layout = None if positions is None else as_layout(positions)
    height_m, grid = float(turbine.hub_height()), None
    if _gridded.has_grid(site):
        if not isinstance(land := _site(boundary, layout), Site):
            land = read_site(land, crs=changes.pop("crs", None))
        grid, turbulence = _gridded.wind_grid(site, height_m, land), _gridded.turbulence(site)
        wind, scored_ms = grid.mean_rose(land), np.asarray(site.default_ws)
        ours = _turbine(turbine, _air(site), scored_ms.max() + 0.5)
        ours = _gridded.in_whole_bins(ours) if (scored_ms % 1 == 0).all() else ours
    else:
        wind, turbulence = _wind(site, height_m)
        land = _site(boundary, layout)
        ours = _turbine(turbine, _air(site), np.ceil(max(wind.speeds_ms.max(), 25)))
    parts = {"wind": wind, "turbine": ours, "boundary": land}
    if isinstance(wake, WindFarmModel):
        if grid:  # the wake is tried alone, where no ground changes the flow
            wake = copy.copy(wake)
            wake.site = UniformSite()
        wake, found = _recognised(wake, parts, turbulence)
        changes = found | changes
    if "turbulence" in model_of(wake).uses and changes.get("turbulence") is None:
        if turbulence is None:
            raise InputError("the site has no one turbulence intensity (TI): give turbulence=")
        changes = changes | {"turbulence": turbulence}
    problem = replace(load_problem(wake=wake, **parts, **changes), name=type(site).__name__)
    problem = replace(problem, wind_grid=grid) if grid else problem
    return problem if layout is None else replace(problem, layout=layout, turbines=len(layout))


def _wind(site: Any, height_m: float) -> tuple[WindRose, float | None]:
    """Return the wind at a height, and the turbulence if that is one number."""
    table = getattr(site, "ds", {})
    if varying := [str(key) for key in table if {"x", "y", "i", "time"} & set(table[key].dims)]:
        raise InputError(
            f"the site's {', '.join(varying)} vary with place or time, which cannot be carried "
            "across: only Weibull sectors may, on a grid of x and y"
        )
    local = site.local_wind(x=[0.0], y=[0.0], h=[height_m])
    shape = len(local.wd), len(local.ws)
    speeds, directions, chances = (
        np.broadcast_to(local[key][0], shape) for key in ("WS_ilk", "WD_ilk", "P_ilk")
    )
    if np.ptp(speeds, axis=0).any() or np.ptp(directions, axis=1).any():
        raise InputError(
            "a Speedup or shear that varies with direction, or a Turning that varies with speed, "
            "cannot be carried across"
        )
    # PyWake leaves out the speeds that it does not score. They make nothing, as a calm does.
    calm = max(1 - chances.sum(), 0) * chances.sum(axis=1) / chances.sum()
    rose = WindRose(directions[:, 0], np.r_[0.0, speeds[0]], np.c_[calm, chances])
    intensity = np.unique(np.round(local.get("TI_ilk", []), 12))
    return rose, float(intensity[0]) if len(intensity) == 1 else None


def _air(site: Any) -> dict[str, float]:
    """Return any density that PyWake would hand from the site to the turbine's curves."""
    table = getattr(site, "ds", {})
    if "Air_density" not in table:
        return {}
    if len(values := np.unique(table["Air_density"])) > 1:
        raise InputError("an Air_density that varies cannot be carried across: give one value")
    return {"Air_density": float(values[0])}


def _turbine(turbine: Any, air: dict[str, float], top: float) -> Turbine:
    """Sample the curves finely, on both sides of any jump, and keep the points where they bend."""
    required, optional = turbine.function_inputs
    if further := sorted({*required, *({"TI_eff"} & set(optional))} - {"ws"}):
        raise InputError(
            f"the turbine's curves depend on {', '.join(further)}, which cannot be carried across"
        )
    air = air if "Air_density" in optional else {}
    grid = np.arange(top * _SAMPLES_PER_MS + 1) / _SAMPLES_PER_MS
    grid = np.union1d(grid, getattr(turbine.powerCtFunction, "ws_tab", []))
    sides = np.clip(grid + [[-_JUMP_MS], [_JUMP_MS]], 0, None)

    def curves(speeds: Array) -> Array:
        return np.maximum([turbine.power(speeds, **air) / 1000, turbine.ct(speeds, **air)], 0)

    scale = curves(grid).max(axis=1, keepdims=True) + 1e-300
    jumps = [side[(abs(curves(side) - curves(grid)) > 1e-6 * scale).any(axis=0)] for side in sides]
    speeds = np.unique(np.concatenate([grid, *jumps]))
    values = curves(speeds := speeds[speeds <= top])
    bends = (abs(np.diff(np.diff(values) / np.diff(speeds))) > 1e-9 * scale).any(axis=0)
    kept = np.r_[True, bends, True]
    ours = Turbine.tabulated(
        speeds[kept],
        *values[:, kept],
        diameter_m=float(turbine.diameter()),
        hub_height_m=float(turbine.hub_height()),
        name=str(turbine.name()),
    )
    return replace(ours, air_density_kg_m3=air["Air_density"]) if air else ours


def _site(boundary: Any, layout: Array | None) -> Any:
    if boundary is None:
        if layout is None:
            raise InputError("the site has no initial positions to outline: give boundary=")
        boundary = shapely.MultiPoint(layout).convex_hull.buffer(1, join_style="mitre")
    if isinstance(boundary, Site | str | os.PathLike):
        return boundary
    if not isinstance(boundary, shapely.Geometry):
        if len(corners := as_layout(boundary)) < 3:
            raise InputError("a boundary needs three or more corners")
        boundary = shapely.Polygon(corners)
    return Site.from_shape(boundary)


def _recognised(
    model: Any, parts: dict[str, Any], turbulence: float | None
) -> tuple[str, dict[str, Any]]:
    """Return the wake of ours that gives the same speeds as PyWake's model, and its settings."""
    deficit, turbine = getattr(model, "wake_deficitModel", None), parts["turbine"]
    growth = getattr(deficit, "_k", None) or getattr(deficit, "a", [0, None])[1]
    growth = float(growth) if np.size(growth) == 1 and growth else None
    layout, free = _PROBE * turbine.diameter_m, np.array([7.0, 10.0, 13.0])
    ambient = turbulence or 0.1
    theirs = model(*layout.T, wd=[270], ws=free, WS=free, TI=ambient).WS_eff.values[:, 0]
    plain = Problem(name="", site=Site.circle(1), wind=parts["wind"], turbine=turbine, spacing_m=1)
    for name, ours in MODELS.items():
        trial = replace(plain, wake=name, wake_expansion=growth, turbulence=ambient)
        if abs(wind_speeds(trial, layout, 270, free) - theirs).max() < _SAME_MS:
            return name, {"wake_expansion": growth} if "wake_expansion" in ours.uses else {}
    pieces = "wake_deficitModel", "superpositionModel", "blockage_deficitModel", "turbulenceModel"
    named = [type(part).__name__ for key in pieces if (part := getattr(model, key, None))]
    if induction := getattr(deficit, "ct2a", None):
        named.append(induction.__name__)
    raise InputError(
        f"{type(model).__name__} with {', '.join(named)} gives other speeds than any of our wakes, "
        f"and cannot be carried across; name one of {', '.join(MODELS)}, or give a function"
    )
