"""Find the rectangular grid that a list of points lies on, and the part of one that is needed."""

import numpy as np

from ..site import Site

Box = tuple[float, float, float, float]  # x_min, y_min, x_max, y_max

_MARGIN = 0.25  # of the site's width, so that a map shows the ground around it
_OFF_STEP = 0.05  # coordinates are rounded
_LEAST_FILLED = 0.1


def lattice(points: np.ndarray) -> tuple[list[np.ndarray], tuple[np.ndarray, ...]] | None:
    """Return the two axes and each point's indexes on them, or None if the points are scattered.

    A full grid may be spaced unevenly. One with points missing must have an even step.
    """
    axes, indexes = map(list, zip(*(np.unique(each, return_inverse=True) for each in points.T)))
    if min(map(len, axes)) < 2:
        return None
    if len(axes[0]) * len(axes[1]) <= len(points):
        return axes, tuple(indexes)
    for i, axis in enumerate(axes):
        gaps = np.diff(axis)
        steps = gaps / np.median(gaps[gaps < 1.5 * gaps.min()])
        if abs(steps - steps.round()).max() > _OFF_STEP or steps.sum() > len(points):
            return None
        places = np.r_[0, steps.round().cumsum()].astype(int)
        axes[i], indexes[i] = np.interp(np.arange(places[-1] + 1), places, axis), places[indexes[i]]
    is_grid = len(points) >= _LEAST_FILLED * len(axes[0]) * len(axes[1])
    return (axes, tuple(indexes)) if is_grid else None


def box_around(site: Site, *others: np.ndarray) -> Box:
    """Return the box that holds a site, with a margin, and any other points."""
    low, high = np.reshape(site.bounds, (2, 2))
    margin = _MARGIN * (high - low).max()
    points = np.vstack([low - margin, high + margin, *others])
    (x_min, y_min), (x_max, y_max) = points.min(axis=0).tolist(), points.max(axis=0).tolist()
    return x_min, y_min, x_max, y_max


def window(axis: np.ndarray, low: float, high: float) -> slice:
    """Return the part of a rising or falling axis that spans a range: two points at least."""
    if axis[0] > axis[-1]:
        return window(-axis, -high, -low)
    start = int(np.clip(np.searchsorted(axis, low, "right") - 1, 0, len(axis) - 2))
    return slice(start, int(np.clip(np.searchsorted(axis, high) + 1, start + 2, len(axis))))


def misses(x: np.ndarray, y: np.ndarray, box: Box) -> bool:
    """Say whether a box lies wholly beyond these coordinates."""
    return bool(x.min() > box[2] or y.min() > box[3] or x.max() < box[0] or y.max() < box[1])
