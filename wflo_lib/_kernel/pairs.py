"""The wakes between one turbine and the others.

Two facts save most of the work. Turbine j can wake turbine i only in a narrow window of
directions about the bearing from j to i. And what j takes from i in one direction, i takes from j
in the opposite one, so one list serves both.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._util.checks import Array
from .formulas import Wake, call_with_rows
from .numba_internals.calls import hear_interrupt
from .numba_internals.jit import inner, long_inner
from .tables import BUCKETS_PER_TURN, Fan

_BEARING_ERROR = 0.001  # radians; the polynomial in _bearing errs by at most 0.0007
# numba checks a signed index for being negative, which costs time and stops vectorising.
U = np.uint64
F = np.float32
OTHER, DIRECTION = 0, 1
DOWNWIND, ACROSS, WEIGHT = 0, 1, 2


class Links(NamedTuple):
    """A list of wakes that reach one point, a column for each.

    Turbine `who[OTHER]` wakes the point in `who[DIRECTION]`. The point lies `what[DOWNWIND]` and
    `what[ACROSS]` from that turbine. `what[WEIGHT]` is what adds up: the deficit², or the deficit
    itself if the model is linear. `window` is scratch.
    """

    who: NDArray[np.uint32]
    what: Array
    window: NDArray[np.int32]


def make_links(n: int, fan: Fan) -> Links:
    """Make room for the wakes of n turbines, were each to reach a point all over its window."""
    room = n * fan.widest + 2
    return Links(np.empty((2, room), np.uint32), np.empty((3, room)), np.empty((2, n), np.int32))


@inner
def _bearing(dx: F, dy: F) -> F:
    """Return atan2(dy, dx) roughly, with no branch."""
    z = min(abs(dx), abs(dy)) / (max(abs(dx), abs(dy)) + F(1e-30))
    angle = z * (F(0.995354) + z * z * (F(-0.288679) + z * z * F(0.079331)))
    angle = F(math.pi / 2) - angle if abs(dy) > abs(dx) else angle
    angle = F(math.pi) - angle if dx < F(0) else angle
    return -angle if dy < F(0) else angle


@long_inner
def find_links(
    wake: Wake, fan: Fan, links: Links, xs: Array, ys: Array, n: int, skip: int, x: float, y: float
) -> int:
    """List the wakes of the first n turbines, less `skip`, on (x, y). Return how many there are."""
    who, what, window = links
    size = U(fan.size)

    # A wake that starts `reach` wide and widens by `spread` hits a point d away from within
    # atan(spread) + asin(reach / d) of the bearing. The window is cut generously, never short,
    # so single precision will do for it.
    cone, reach = F(wake.spread + _BEARING_ERROR), F(wake.reach)
    scale = F(BUCKETS_PER_TURN / (2 * math.pi))
    for j in range(min((n + 7) // 8 * 8, len(xs))):  # whole vectors are quicker than a remainder
        east, north = F(x - xs[j]), F(y - ys[j])
        t = min(reach / np.sqrt(east * east + north * north), F(1))
        half = min(cone + t + F(math.pi / 2 - 1) * t * t * t, F(math.pi / 2 + _BEARING_ERROR))
        middle = _bearing(east, north) + F(2 * math.pi)
        window[0, j] = np.int32((middle - half) * scale)
        window[1, j] = np.int32((middle + half) * scale + F(1))

    def link(at: np.uint64, j: int, k: np.uint64, dx: float, dy: float) -> None:
        who[OTHER, at] = j
        who[DIRECTION, at] = k - size if k >= size else k
        east, north = fan.east[k], fan.north[k]
        what[DOWNWIND, at] = dx * east + dy * north
        what[ACROSS, at] = dy * east - dx * north

    count = U(0)
    for j in range(n):
        dx, dy = x - xs[j], y - ys[j]
        low, high = U(fan.first[U(window[0, j])]), U(fan.first[U(window[1, j])])
        width = U(0) if j == skip else high - low
        # Always writing two, and counting only `width`, spares the processor a hard guess.
        link(count, j, low, dx, dy)
        link(count + U(1), j, low + U(1), dx, dy)
        if width > U(2):
            for m in range(U(2), width):
                link(count + m, j, low + m, dx, dy)
        count += width

    call_with_rows(wake.weigh, (wake, what, np.int64(count)))
    return np.int64(count)  # type: ignore[return-value]


@inner
def opposite(direction: int, size: int) -> np.uint64:
    """Return the direction half a turn away."""
    half = U(size) >> U(1)
    return U(direction) - half if U(direction) >= half else U(direction) + half


@inner
def add_weights(wake: Wake, fan: Fan, links: Links, xs: Array, ys: Array, total: Array) -> None:
    """Add every wake's weight to `total`, whose axes are turbine and direction."""
    for i in range(len(xs)):
        hear_interrupt()
        for e in range(find_links(wake, fan, links, xs, ys, i, i, xs[i], ys[i])):
            j, d = links.who[OTHER, e], links.who[DIRECTION, e]
            total[i, d] += links.what[WEIGHT, e]
            total[j, opposite(d, fan.size)] += links.what[WEIGHT, e]
