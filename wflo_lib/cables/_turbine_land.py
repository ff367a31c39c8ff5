"""The land on which a search may put turbines that are to be cabled."""

from functools import partial
from typing import Any

import numpy as np

from .._util.checks import Array, InputError
from ..site import Setback, Site, cut_back
from ._area import SETBACK_ADVICE, out_of_reach
from ._route import ROOMY_GAP_M


def turbine_land(
    site: Site, substation: tuple[float, float], diameter_m: float, spacing_m: float
) -> tuple[Site, str | None]:
    """Return a site without what no cable can reach, and without the substation's surroundings.

    Cables may still cross both. Also return a note on any land that is out of reach. A site that
    loses nothing is returned itself.
    """
    import shapely

    note, shut_in = None, out_of_reach(site, substation)
    if lost_m2 := site.shape.intersection(shut_in).area:
        if site.shape.difference(shut_in).area == 0:
            raise InputError(
                "exclusion zones cut the substation off from all of the land: move it. "
                + SETBACK_ADVICE
            )
        x, y = site.shape.intersection(shut_in).point_on_surface().coords[0]
        note = (
            f"no cable can reach {lost_m2 / site.area_m2:.1%} of the land, as at ({x:.0f}, "
            f"{y:.0f}), for exclusion zones shut it in, so it is left empty. {SETBACK_ADVICE}"
        )
        label = "the land that no cable can reach"
        site = cut_back(site, Setback(label, shut_in, partial(_standing_on, shut_in, label)))
    # The blades stay well away from it, and cables have their full clearance where spacing allows.
    clearance_m, point = max(diameter_m, min(ROOMY_GAP_M, spacing_m)), shapely.Point(substation)
    if site.shape.distance(point) < clearance_m:
        site = site.set_back(point, clearance_m, "the substation")
    return site, note


def _standing_on(shape: Any, label: str, xy: Array) -> dict[int, str]:
    import shapely

    return {int(i): f"stands on {label}" for i in np.flatnonzero(shapely.contains_xy(shape, *xy.T))}
