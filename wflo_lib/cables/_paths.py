"""The course of one cable: round towers, exclusion zones and the cables that are already laid."""

import math

import numpy as np

from .._kernel.numba_internals.jit import jit, jit_inline, jit_internal
from .._util.checks import Array
from ._area import CableArea
from ._network import Indices

_TOUCHING_M = 1e-3
_SEPARATION_M = 2.0  # between cables that take the same bend
_HEXAGON = np.exp(2j * np.pi * (np.arange(6) + 0.29) / 6).view(float).reshape(6, 2)


class PathFinder:
    """Finds each cable's path, given those laid so far. The last tower is the substation.

    Each tower has its own clearance, within which only the cables that end at it may come.
    """

    def __init__(self, towers: Array, area: CableArea, clearances_m: Array) -> None:
        import shapely

        self._towers, self._area, self._clearances_m = towers, area, clearances_m
        self._widest_m = float(clearances_m.max())
        # A hexagon whose sides keep the clearance, round each tower; and a point off each corner.
        rings = (towers[:, None] + 1.2 * clearances_m[:, None, None] * _HEXAGON).reshape(-1, 2)
        off_m = np.full((len(area.corners), 1), self._widest_m / 2)
        for _ in range(8 if len(off_m) else 0):
            opposite = area.corners + 2 * off_m * area.inward
            off_m[~shapely.contains_xy(area.shape, *opposite.T)] /= 2
        self._fixed = self._allowed(np.r_[rings, area.corners + off_m * area.inward])
        self.clear()

    def clear(self) -> None:
        """Forget every cable that has been laid."""
        self._laid, self._bends = np.empty((0, 4)), np.empty((0, 4))
        self._waypoints = self._fixed

    def straight(self, ends: Indices) -> np.ndarray:
        """Say for each pair of towers whether a straight cable may join them."""
        free = np.empty(len(ends), dtype=bool)
        lines = self._towers[ends].reshape(-1, 4)
        _mark_clear(lines, self._towers, self._clearances_m, self._area.edges, self._laid, free)
        return free

    def find(self, start: int, end: int) -> Array | None:
        """Return a short path between two towers that touches nothing, if there is one."""
        ends = self._towers[[start, end]]
        if self.straight(np.array([[start, end]]))[0]:
            return ends
        direct = math.dist(*ends)
        via = np.hypot(*(self._waypoints - ends[0]).T) + np.hypot(*(self._waypoints - ends[1]).T)
        spare_m, tried = 2 * self._widest_m, 0
        while tried < len(via):  # look near the straight line first
            points = np.r_[ends, self._waypoints[via <= direct + spare_m]]
            tried, spare_m = len(points) - 2, 4 * spare_m
            longest = np.inf if tried == len(via) else direct + spare_m / 2
            low, high = points.min(axis=0), points.max(axis=0)
            edges, laid = (_within(each, low, high) for each in (self._area.edges, self._laid))
            previous, distances = np.empty(len(points), dtype=np.int64), np.empty((len(points), 2))
            near = self._towers, self._clearances_m, edges, laid
            if _shortest_path(points, longest, *near, previous, distances):
                path = [1]
                while path[-1]:
                    path.append(previous[path[-1]])
                return points[path[::-1]]
        return None

    def lay(self, path: Array) -> None:
        """Add a cable, and a waypoint on each side of its bends for later cables to pass by."""
        self._laid = np.r_[self._laid, np.c_[path[:-1], path[1:]]]
        if len(path) == 2:
            return
        steps = path[1:] - path[:-1]
        steps /= np.hypot(*steps.T)[:, None]
        across = (steps[:-1] + steps[1:]) @ [[0, 1], [-1, 0]]
        across /= np.hypot(*across.T)[:, None]
        self._bends = np.r_[self._bends, np.c_[path[1:-1], across], np.c_[path[1:-1], -across]]
        points, normals = self._bends[:, :2], self._bends[:, 2:]
        # Where another cable is already alongside, the waypoint is halfway to it.
        apart = points - points[:, None]
        gaps = np.hypot(apart[..., 0], apart[..., 1])
        ahead = (apart * normals[:, None]).sum(axis=2) > 0.7 * gaps
        separation_m = np.where(ahead, gaps / 2, _SEPARATION_M).min(axis=1, initial=_SEPARATION_M)
        self._waypoints = np.r_[
            self._fixed, self._allowed(points + separation_m[:, None] * normals)
        ]

    def _allowed(self, points: Array) -> Array:
        import shapely

        shape = self._area.shape
        return points if shape is None else points[shapely.contains_xy(shape, *points.T)]


def _within(lines: Array, low: Array, high: Array) -> Array:
    """Return the lines whose boxes meet a box."""
    starts, ends = lines[:, :2], lines[:, 2:]
    meets = (np.maximum(starts, ends) >= low - 1) & (np.minimum(starts, ends) <= high + 1)
    return lines[meets.all(axis=1)]


@jit_inline
def _near(x: float, y: float, ax: float, ay: float, bx: float, by: float, gap: float) -> bool:
    """Say whether a point is within a gap of the line from a to b, and is neither of its ends."""
    dx, dy, px, py = bx - ax, by - ay, x - ax, y - ay
    t = min(max((px * dx + py * dy) / (dx * dx + dy * dy + 1e-300), 0.0), 1.0)
    px, py = px - t * dx, py - t * dy
    if px * px + py * py >= gap * gap:
        return False
    return not ((x == ax and y == ay) or (x == bx and y == by))


@jit_inline
def _crosses(lines: Array, k: int, ax: float, ay: float, bx: float, by: float) -> bool:
    """Say whether line k and the line from a to b each have an end on both sides of the other."""
    cx, cy, dx, dy = lines[k, 0], lines[k, 1], lines[k, 2], lines[k, 3]
    if ((bx - ax) * (cy - ay) > (by - ay) * (cx - ax)) == (
        (bx - ax) * (dy - ay) > (by - ay) * (dx - ax)
    ):
        return False
    return ((dx - cx) * (ay - cy) - (dy - cy) * (ax - cx)) * (
        (dx - cx) * (by - cy) - (dy - cy) * (bx - cx)
    ) < 0


@jit_internal
def _is_clear(
    ax: float,
    ay: float,
    bx: float,
    by: float,
    towers: Array,
    gaps: Array,
    edges: Array,
    laid: Array,
) -> bool:
    """Say whether the line from a to b avoids the area's edges, the cables and other towers."""
    for k in range(len(edges)):
        if _crosses(edges, k, ax, ay, bx, by):
            return False
    for k in range(len(laid)):
        if _crosses(laid, k, ax, ay, bx, by):
            return False
    for k in range(len(towers)):
        if _near(towers[k, 0], towers[k, 1], ax, ay, bx, by, gaps[k]):
            return False
    for k in range(len(laid)):
        cx, cy, dx, dy = laid[k, 0], laid[k, 1], laid[k, 2], laid[k, 3]
        for _ in range(2):
            if _near(cx, cy, ax, ay, bx, by, _TOUCHING_M) or _near(
                ax, ay, cx, cy, dx, dy, _TOUCHING_M
            ):
                return False
            ax, ay, bx, by, cx, cy, dx, dy = bx, by, ax, ay, dx, dy, cx, cy
    return True


@jit
def _mark_clear(
    lines: Array, towers: Array, gaps: Array, edges: Array, laid: Array, free: np.ndarray
) -> None:
    for k in range(len(lines)):
        ax, ay, bx, by = lines[k, 0], lines[k, 1], lines[k, 2], lines[k, 3]
        free[k] = _is_clear(ax, ay, bx, by, towers, gaps, edges, laid)


@jit
def _shortest_path(
    points: Array,
    longest: float,
    towers: Array,
    gaps: Array,
    edges: Array,
    laid: Array,
    previous: Indices,
    distances: Array,
) -> bool:
    """Find the shortest path from point 0 to point 1 by A*, and say whether there is one.

    A row of `distances` holds the shortest length found from point 0 to that point, and the
    straight distance from there to point 1, which becomes -1 once the point is settled.
    """
    for v in range(len(points)):
        dx, dy = points[v, 0] - points[1, 0], points[v, 1] - points[1, 1]
        distances[v, 0], distances[v, 1] = np.inf, math.sqrt(dx * dx + dy * dy)
        for k in range(len(laid) if v > 1 else 0):
            if laid[k, 0] == points[v, 0] and laid[k, 1] == points[v, 1]:
                distances[v, 1] = -1.0  # another cable bends here
    distances[0, 0] = 0.0
    while True:
        u, least = -1, longest
        for v in range(len(points)):
            if distances[v, 1] >= 0 and distances[v, 0] + distances[v, 1] < least:
                u, least = v, distances[v, 0] + distances[v, 1]
        if u < 0 or u == 1:
            return u == 1
        distances[u, 1], ax, ay = -1.0, points[u, 0], points[u, 1]
        for v in range(1, len(points)):
            bx, by = points[v, 0], points[v, 1]
            length = (
                distances[u, 0] + math.sqrt((bx - ax) * (bx - ax) + (by - ay) * (by - ay)) + 1e-6
            )
            shorter = distances[v, 1] >= 0 and length < distances[v, 0]
            promising = shorter and length + distances[v, 1] < min(longest, distances[1, 0])
            if promising and _is_clear(ax, ay, bx, by, towers, gaps, edges, laid):
                distances[v, 0], previous[v] = length, u
