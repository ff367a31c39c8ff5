"""A site as arrays, and two compiled questions: is a point on it, and which point is nearest?

An outline may have thousands of edges, so they are sorted into a tree of boxes, and a raster says
for each cell how far the boundary is. Both only skip work: no answer depends on them.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._util.checks import Array
from .numba_internals.jit import jit, jit_inline, jit_internal

# A projected point lands this far on the allowed side, well above rounding at UTM sizes.
MARGIN_M = 1e-7
# A layout is infeasible only if it breaks a constraint by more than this.
TOLERANCE_M = 1e-6

FIRST, END, NEXT = 0, 1, 2
_CLEARANCE, _NEAREST = 0, 1
_FEW_EDGES, _EDGES_PER_LEAF = 16, 4
_CELLS_PER_EDGE, _MOST_CELLS = 16, 100_000

Point = tuple[float, float]
Disc = tuple[float, float, float]


class Land(NamedTuple):
    """Polygon edges as rows of (x1, y1, x2, y2), or a circle about (x, y) if the radius is not 0.

    Node k of the tree has the box `boxes[k]`. It holds the edges from `nodes[k, FIRST]` to
    `nodes[k, END]`, or its children follow it; `nodes[k, NEXT]` comes after all of those.
    The raster starts at (x, y). For each centre of a cell it has the distance to the boundary,
    negative outside, and the nearest edge. A site of few edges has one node and no cells.
    """

    edges: Array
    boxes: Array
    nodes: NDArray[np.int64]
    cells: Array
    cell_m: float
    x: float
    y: float
    radius: float


def make_land(rings: Sequence[Array], disc: Disc | None) -> Land:
    """Return a circle, or else the land within closed rings."""
    edges = np.concatenate([np.empty((0, 4)), *(np.c_[ring[:-1], ring[1:]] for ring in rings)])
    if len(edges) <= _FEW_EDGES:
        box, node = np.array([[-np.inf, -np.inf, np.inf, np.inf]]), np.array([[0, len(edges), 1]])
        return Land(edges, box, node, np.empty((0, 0, 2)), 1.0, *(disc or (0.0, 0.0, 0.0)))
    boxes, nodes = _tree(edges)
    low, size = boxes[0, :2], boxes[0, 2:] - boxes[0, :2]
    count = min(_CELLS_PER_EDGE * len(edges), _MOST_CELLS)
    cell_m = max(math.sqrt(size.prod() / count), size.max() / count)
    cells = np.empty((*(size // cell_m + 1).astype(int), 2))
    land = Land(edges, boxes, nodes, np.empty((0, 0, 2)), cell_m, low[0], low[1], 0.0)
    _fill_raster(land, cells)
    return land._replace(cells=cells)


def rings_of(shape: Any) -> tuple[Array, ...]:
    """Return a shapely shape's rings, in a form that does not depend on where an outline starts."""
    import shapely

    land = shapely.union_all([part for part in shapely.get_parts(shape) if part.area > 0])
    land = shapely.orient_polygons(shapely.remove_repeated_points(land).normalize())
    return tuple(map(shapely.get_coordinates, shapely.get_rings(shapely.get_parts(land))))


def _tree(edges: Array) -> tuple[Array, NDArray[np.int64]]:
    """Halve the edges again and again, across their longer extent, and sort them in place."""
    boxes: list[list[float]] = []
    nodes: list[list[int]] = []

    def grow(first: int, end: int) -> None:
        part, node = edges[first:end], [first, end, 0]
        low, high = part.reshape(-1, 2).min(axis=0), part.reshape(-1, 2).max(axis=0)
        boxes.append([*low, *high])
        nodes.append(node)
        if end - first > _EDGES_PER_LEAF:
            axis = int(np.argmax(high - low))
            part[:] = part[np.argsort(part[:, axis] + part[:, axis + 2], kind="stable")]
            node[END] = first
            grow(first, (first + end) // 2)
            grow((first + end) // 2, end)
        node[NEXT] = len(nodes)

    grow(0, len(edges))
    return np.array(boxes), np.array(nodes, dtype=np.int64)


@jit_inline
def next_leaf(land: Land, node: int, near: Disc, beyond: Disc) -> int:
    """Return the next node with edges whose box meets one disc and leaves another, or -1.

    Here a disc is its centre and the square of its radius.
    """
    boxes, nodes, (x, y, within2), (bx, by, beyond2) = land.boxes, land.nodes, near, beyond
    while node < len(nodes):
        k = np.uint64(node)
        west, south, east, north = boxes[k, 0], boxes[k, 1], boxes[k, 2], boxes[k, 3]
        gap2 = max(max(west - x, x - east), 0.0) ** 2 + max(max(south - y, y - north), 0.0) ** 2
        span2 = max(bx - west, east - bx) ** 2 + max(by - south, north - by) ** 2
        if (gap2 > within2) | (span2 < beyond2):
            node = nodes[k, NEXT]
        elif nodes[k, END] > nodes[k, FIRST]:
            return node
        else:
            node += 1
    return -1


@jit_inline
def _cell(land: Land, x: float, y: float) -> tuple[float, float, int]:
    """Return the nearest cell's clearance, its centre's distance², and its nearest edge."""
    columns, rows, _ = land.cells.shape
    if columns == 0:
        return 0.0, 0.0, 0
    u, v = (x - land.x) / land.cell_m, (y - land.y) / land.cell_m
    i, j = int(min(columns - 1.0, max(0.0, u))), int(min(rows - 1.0, max(0.0, v)))
    away2 = ((u - i - 0.5) ** 2 + (v - j - 0.5) ** 2) * land.cell_m**2
    return land.cells[i, j, _CLEARANCE], away2, int(land.cells[i, j, _NEAREST])


@jit_internal
def contains(land: Land, x: float, y: float) -> bool:
    """Count the edges that a ray to the east crosses: an odd number means inside."""
    if land.radius > 0:
        return (x - land.x) ** 2 + (y - land.y) ** 2 <= land.radius**2
    clearance, away2, _ = _cell(land, x, y)
    if away2 < 0.99 * clearance**2 - TOLERANCE_M:
        return clearance > 0
    edges, boxes, nodes = land.edges, land.boxes, land.nodes
    inside, k = False, 0
    while k < len(nodes):
        if not (boxes[k, 1] <= y <= boxes[k, 3] and x <= boxes[k, 2] + TOLERANCE_M):
            k = nodes[k, NEXT]
            continue
        for e in range(nodes[k, FIRST], nodes[k, END]):
            x1, y1, x2, y2 = edges[e, 0], edges[e, 1], edges[e, 2], edges[e, 3]
            if (y1 > y) != (y2 > y):
                inside ^= x < x1 + (y - y1) * (x2 - x1) / (y2 - y1)
        k += 1
    return inside


@jit_inline
def foot(edges: Array, e: int, x: float, y: float) -> Point:
    """Return the point of edge e that is nearest to (x, y)."""
    x1, y1, x2, y2 = edges[e, 0], edges[e, 1], edges[e, 2], edges[e, 3]
    t = max(((x - x1) * (x2 - x1) + (y - y1) * (y2 - y1)) / ((x2 - x1) ** 2 + (y2 - y1) ** 2), 0.0)
    return (x2, y2) if t >= 1 else (x1 + t * (x2 - x1), y1 + t * (y2 - y1))


@jit_inline
def on_circle(cx: float, cy: float, radius: float, x: float, y: float) -> Point:
    """Return the point of a circle that is nearest to (x, y)."""
    distance = math.sqrt((x - cx) ** 2 + (y - cy) ** 2)
    if distance == 0:
        return cx + radius, cy
    return cx + (x - cx) * radius / distance, cy + (y - cy) * radius / distance


@jit_inline
def _nearest_edge(land: Land, x: float, y: float, guess: int) -> tuple[int, float, float]:
    """Return the edge nearest to (x, y), and its nearest point. A good guess prunes the tree."""
    bx, by = foot(land.edges, guess, x, y)
    best = (bx - x) ** 2 + (by - y) ** 2
    node = next_leaf(land, np.int64(0), (x, y, best), (x, y, 0.0))
    while node >= 0:
        for e in range(land.nodes[node, FIRST], land.nodes[node, END]):
            fx, fy = foot(land.edges, e, x, y)
            gap = (fx - x) ** 2 + (fy - y) ** 2
            if gap < best:
                best, guess, bx, by = gap, e, fx, fy
        node = next_leaf(land, node + 1, (x, y, best), (x, y, 0.0))
    return guess, bx, by


@jit_inline
def on_land(land: Land, x: float, y: float) -> Point:
    """Return the point of the site that is nearest to (x, y)."""
    if contains(land, x, y):
        return x, y
    if land.radius > 0:
        return on_circle(land.x, land.y, land.radius, x, y)
    _, x, y = _nearest_edge(land, x, y, _cell(land, x, y)[2])
    return x, y


@jit
def project_all(land: Land, points: Array) -> None:
    """Move each row of `points` onto the site."""
    for i in range(len(points)):
        points[i, 0], points[i, 1] = on_land(land, points[i, 0], points[i, 1])


@jit
def _fill_raster(land: Land, cells: Array) -> None:
    """Fill in the raster."""
    edge = np.int64(0)
    for i in range(cells.shape[0]):
        for j in range(cells.shape[1]):
            x, y = land.x + (i + 0.5) * land.cell_m, land.y + (j + 0.5) * land.cell_m
            edge, bx, by = _nearest_edge(land, x, y, edge)
            distance = math.sqrt((bx - x) ** 2 + (by - y) ** 2)
            cells[i, j, _CLEARANCE] = distance if contains(land, x, y) else -distance
            cells[i, j, _NEAREST] = edge
