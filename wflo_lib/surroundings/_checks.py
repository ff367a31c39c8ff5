"""Checks that a problem's surroundings fit its site and its other parts."""

from typing import Any

import numpy as np

from .._util import notes
from .._util.checks import MAX_TURBINES, InputError
from ..site import Site
from ..turbulence import REACH_DIAMETERS
from ._grid import check_covers
from ._neighbour import Neighbour
from ._noise import Noise
from ._seabed import Seabed
from ._wind_grid import LocalRoses, WindGrid

# Beyond these, another coordinate system is far likelier than a real house or farm.
_FARTHEST_DWELLING_M, _FARTHEST_NEIGHBOUR_M = 50_000, 200_000


def checked_surroundings(problem: Any) -> dict[str, Any]:
    """Refuse what does not fit, and return those of the problem's fields that must change."""
    for name, kind in ("wind_grid", WindGrid), ("noise", Noise), ("seabed", Seabed):
        if not isinstance(getattr(problem, name), kind | None):
            raise InputError(f"a problem's {name} must be a {kind.__name__}")
    if problem.wind_grid:
        LocalRoses(problem.wind_grid, problem.wind)
        check_covers("the wind grid", problem.wind_grid, problem.site)
    if problem.seabed:
        check_covers("the depth grid", problem.seabed, problem.site)
    if problem.noise:
        _distances_m("dwelling", problem.noise.dwellings, problem.site, _FARTHEST_DWELLING_M)
    return {} if problem.neighbours is None else _with_neighbours(problem)


def _with_neighbours(problem: Any) -> dict[str, Any]:
    import shapely

    given, site = problem.neighbours, problem.site
    farms = tuple(given) if isinstance(given, list | tuple) else (given,)
    if not all(isinstance(farm, Neighbour) for farm in farms):
        raise InputError("each of a problem's neighbours must be a Neighbour")
    if (count := sum(len(farm.layout) for farm in farms)) > MAX_TURBINES:
        raise InputError(f"{count:,} neighbours are more than the limit of {MAX_TURBINES:,}")
    for farm in farms:
        away_m = _distances_m(f"turbine of {farm.name}", farm.layout, site, _FARTHEST_NEIGHBOUR_M)
        reach_m = REACH_DIAMETERS * (farm.turbine or problem.turbine).diameter_m
        if problem.turbine_class and away_m.min() < reach_m:
            raise InputError(
                f"--turbine-class cannot be checked with --neighbours this near: a turbine of "
                f"{farm.name} is {away_m.min():.0f} m from the site, and the class counts only our "
                f"own wakes. Leave out one of the two, or keep {reach_m:.0f} m away with --setback"
            )
        if (near := away_m < problem.spacing_m - 1e-6).any():
            notes.note(
                f"{farm.name}: {near.sum()} of the turbines stand on the site or within "
                f"{problem.spacing_m:g} m of it, so ours keep that spacing from them"
            )
            site = site.set_back(
                shapely.MultiPoint(farm.layout[near]), problem.spacing_m, farm.name
            )
    return {"neighbours": farms or None, "site": site}


def _distances_m(what: str, points: Any, site: Site, farthest_m: float) -> Any:
    """Return each point's distance from the site, unless even the nearest is too far to be true."""
    away_m = site.distance_outside(points)
    if away_m.min() > farthest_m:
        x, y = points[np.argmin(away_m)]
        raise InputError(
            f"the nearest {what}, at ({x:.10g}, {y:.10g}), is {away_m.min() / 1000:,.0f} km from "
            "the site. Are both in one coordinate system?"
        )
    return away_m
