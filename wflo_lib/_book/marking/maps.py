"""Small maps, as SVG paths. The site is drawn once, and each layout is a row of dots."""

import numpy as np
from scipy.spatial import KDTree

from wflo_lib._kernel.land import TOLERANCE_M
from wflo_lib._util.checks import Array
from wflo_lib.problem import Problem

_SIDE = 1000  # of the picture
_SITE = 880  # the site's longer side in it


def land(problem: Problem) -> str:
    """Return the path around the site."""
    rings = [_placed(problem, ring) for ring in problem.site.outlines()]
    corners = [dict.fromkeys(f"{x} {y}" for x, y in ring) for ring in rings]
    return "".join(f"M{' '.join(ring)}Z" for ring in corners)


def turbines(problem: Problem, layout: Array) -> tuple[str, str]:
    """Return dots for the turbines that are well placed, and crosses for the rest."""
    nearest_m = KDTree(layout).query(layout, k=[2])[0][:, 0]
    wrong = nearest_m < problem.spacing_m - TOLERANCE_M
    wrong |= problem.site.before_setbacks.distance_outside(layout) > TOLERANCE_M
    for setback in problem.site.setbacks:
        wrong[list(setback.faults(layout))] = True
    return (
        "".join(f"M{x} {y}h0" for x, y in _placed(problem, layout[~wrong])),
        "".join(f"M{x} {y}m-35-35l70 70m0-70l-70 70" for x, y in _placed(problem, layout[wrong])),
    )


def _placed(problem: Problem, points: Array) -> list[list[int]]:
    """Return places in the picture. What lies beyond it is drawn at its edge."""
    corners = np.reshape(problem.site.before_setbacks.bounds, (2, 2))
    scale = _SITE / np.ptp(corners, axis=0).max()
    placed = _SIDE / 2 + (points - corners.mean(axis=0)) * [scale, -scale]
    return placed.clip(0, _SIDE).round().astype(int).tolist()
