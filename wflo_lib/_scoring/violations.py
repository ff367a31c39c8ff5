"""The boundary and the spacing: a sentence for each fault. Turbines count from 1."""

import numpy as np

from .._kernel.land import TOLERANCE_M
from .._util.checks import Array
from ..problem import Problem

_MOST_PAIRS_LISTED = 1000


def off_site(problem: Problem, xy: Array) -> list[str]:
    """Name the turbines that are outside the boundary, or within a setback."""
    outside = problem.site.before_setbacks.distance_outside(xy)
    found = [
        (int(i), f"is {outside[i]:.6g} m outside the site")
        for i in np.flatnonzero(outside > TOLERANCE_M)
    ]
    for setback in problem.site.setbacks:
        found += setback.faults(xy).items()
    return [f"turbine {i + 1} {fault}" for i, fault in sorted(found)]


def too_close(problem: Problem, xy: Array) -> list[str]:
    """Name the pairs that are nearer than the spacing."""
    found, pairs = [], 0
    for i in range(len(xy) - 1):
        gaps = np.hypot(*(xy[i + 1 :] - xy[i]).T)
        close = np.flatnonzero(gaps < problem.spacing_m - TOLERANCE_M)
        found += [
            f"turbines {i + 1} and {i + j + 2} are {gaps[j]:.9g} m apart, "
            f"less than the spacing of {problem.spacing_m:g} m"
            for j in close[: max(_MOST_PAIRS_LISTED - pairs, 0)]
        ]
        pairs += len(close)
    if pairs > _MOST_PAIRS_LISTED:
        found.append(f"{pairs - _MOST_PAIRS_LISTED:,} more pairs are closer than the spacing")
    return found
