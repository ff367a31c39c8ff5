"""Checks on shapely polygons: that they are valid, how they nest, and that they can be joined."""

from typing import Any

import numpy as np

from wflo_lib._util.checks import InputError

from . import reprojection

OVERLAPS = 100_000

_BATCH = 50
_SAMPLED_EDGES = 200
_MEASURED_PAIRS = 200
_SLIVER = 0.01  # neighbouring parcels that were drawn by hand overlap a little


def from_corners(corners: np.ndarray, where: str = "") -> Any:
    """Return the polygon with these corners."""
    import shapely

    if len({*map(tuple, corners.tolist())}) < 3:
        raise InputError(f"{where}a polygon needs at least 3 different corners: add or remove some")
    return shapely.Polygon(corners)


def checked(polygons: list[Any]) -> list[Any]:
    """Return polygons that are in metres, refusing any that cannot bound land."""
    import shapely

    if not polygons:
        return []
    reprojection.refuse_degrees(shapely.get_coordinates(polygons), "outline")
    check_overlap_limit(polygons)
    for i in np.flatnonzero(~shapely.is_valid(polygons))[:1]:
        raise InputError(
            f"an outline crosses itself or has no area ({shapely.is_valid_reason(polygons[i])}). "
            "List the corners in order around it, and label separate polygons"
        )
    return polygons


def depths(polygons: list[Any]) -> np.ndarray:
    """Return how many of the other polygons each lies within."""
    import shapely

    outer, inner = shapely.STRtree(polygons).query(polygons, predicate="contains")
    area = shapely.area(polygons)
    return np.bincount(inner[area[inner] < area[outer]], minlength=len(polygons))


def partial_overlaps(polygons: list[Any]) -> list[tuple[int, int, float]]:
    """Return the larger, the smaller and the common area of pairs that overlap in part.

    Slivers, and two drawings of one outline, do not count. Only the largest pairs are measured.
    """
    import shapely

    pairs = shapely.STRtree(polygons).query(polygons, predicate="overlaps").T.tolist()
    area = shapely.area(polygons)
    pairs = sorted(
        (p for p in pairs if (area[p[0]], p[1]) > (area[p[1]], p[0])), key=lambda p: -area[p[1]]
    )
    common = [
        (i, j, polygons[i].intersection(polygons[j]).area) for i, j in pairs[:_MEASURED_PAIRS]
    ]
    return [(i, j, m2) for i, j, m2 in common if _SLIVER * area[j] < m2 < (1 - _SLIVER) * area[i]]


def check_overlap_limit(polygons: list[Any]) -> None:
    """Refuse polygons that overlap so often that the work of joining them grows as a square."""
    if len(polygons) > 1 and (_overlap_often(polygons) or _cross_often(polygons)):
        raise InputError(
            f"the polygons overlap or cross more than the limit of {OVERLAPS:,} times: dissolve "
            "them into one in a GIS, and simplify it"
        )


def _overlap_often(polygons: list[Any]) -> bool:
    import shapely

    tree, pairs = shapely.STRtree(polygons), 0.0
    for start in range(0, len(polygons), _BATCH):
        batch = polygons[start : start + _BATCH]
        if (pairs := pairs + (tree.query(batch).shape[1] - len(batch)) / 2) > OVERLAPS:
            return True
    return False


def _cross_often(polygons: list[Any]) -> bool:
    """Estimate the number of crossings from a sample of the edges."""
    import shapely

    rings = shapely.get_rings(shapely.get_parts(polygons))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    ends = np.stack([points[:-1], points[1:]], axis=1)[ring[:-1] == ring[1:]]
    if len(ends) ** 2 < 4 * OVERLAPS:
        return False
    edges = np.asarray(shapely.linestrings(ends))
    sample = np.random.default_rng(0).choice(edges, _SAMPLED_EDGES, replace=False)
    tree, crossings = shapely.STRtree(edges), 0.0
    for edge in sample:
        # One long edge may cross a great many, and would inflate the estimate for the rest.
        crossed = min(len(tree.query(edge, predicate="crosses")), _SAMPLED_EDGES)
        if (crossings := crossings + crossed * len(edges) / _SAMPLED_EDGES / 2) > OVERLAPS:
            return True
    return False
