"""A wind rose and a turbine, turned once into the arrays that the kernel takes."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._util import portable
from .._util.checks import Array
from ..turbine import Turbine
from ..wind import WindRose

BUCKETS_PER_TURN = 2048
DEFICIT_BUCKETS = 1024
ROW = 7
_SPEED_BUCKETS = 1024
_MAX_TABLE_CELLS = 2_000_000
_FEW_SPEEDS, _SPEEDS_AT_ONCE = 8, 1000


class DirectionTable(NamedTuple):
    """The wind's directions and their opposites, sorted by the angle towards which they blow.

    Direction d + count/2 is opposite to d. The arrays go round three times, so that a window of
    directions never wraps: `first[b]` is the first entry at or past the angle of bucket b. No
    window holds more than `widest` directions.
    """

    size: int
    widest: int
    east: Array
    north: Array
    first: NDArray[np.uint16]


class SpeedTable(NamedTuple):
    """The speeds that matter, and their probabilities, with a row for each direction."""

    speeds: Array
    probability: Array


class CurveTable(NamedTuple):
    """A turbine's power and thrust on one set of knots, from zero to infinity.

    `rows` is flat, with `ROW` numbers for each knot, which hold up to the next: the knot, the power
    as a cubic in (v - knot), and the thrust as a line. `near[int(v * per_ms)]` is where v's row
    starts, or an earlier one.
    """

    rows: Array
    near: NDArray[np.uint32]
    per_ms: float


class PowerTable(NamedTuple):
    """A turbine's mean power against its deficit, for each direction.

    With one thrust coefficient, a deficit is the same at every speed, so the speeds fold into one
    curve. Piece m of direction d is the cubic `pieces[d, m]` in (deficit - knots[m]), and
    `piece_near` shortens the search for m.
    """

    knots: Array
    pieces: Array
    piece_near: NDArray[np.uint32]


def make_winds(wind: WindRose, *turbines: Turbine) -> tuple[DirectionTable, SpeedTable]:
    """Return the directions, and the speeds at which some turbine may make power."""
    directions, row = direction_table(wind.directions_deg)
    # A wake cannot speed the wind up.
    running = wind.speeds_ms >= min(turbine.cut_in_ms for turbine in turbines)
    probability = np.zeros((directions.size, running.sum()))
    np.add.at(probability, row, wind.probability[:, running])
    return directions, SpeedTable(wind.speeds_ms[running], probability)


def without_idle_speeds(winds: SpeedTable, *turbines: Turbine) -> SpeedTable:
    """Leave out the speeds above cut-out at which there is no thrust, and so no wake either."""
    speeds = winds.speeds
    kept = np.any([(speeds <= t.cut_out_ms) | (t.ct(speeds) > 0) for t in turbines], axis=0)
    return SpeedTable(speeds[kept], np.ascontiguousarray(winds.probability[:, kept]))


def make_curves(turbine: Turbine, fastest_ms: float) -> CurveTable:
    """Return the curves, for looking up speeds from zero to the fastest."""
    (power_knots, pieces), (ct_speeds, cts) = turbine.power_pieces, turbine.thrust_table
    # A curve holds at its last speed, and drops to zero just after.
    ends = np.nextafter([power_knots[-1], ct_speeds[-1]], np.inf)
    knots = np.unique(np.r_[0.0, power_knots[:-1], ct_speeds[:-1], ends])
    piece = np.searchsorted(power_knots[1:-1], knots, side="right")
    cubics = np.stack(_about(pieces[piece], knots - power_knots[piece]), axis=-1)
    cubics[(knots < power_knots[0]) | (knots > power_knots[-1])] = 0
    slopes = np.r_[0.0, np.diff(cts) / np.diff(ct_speeds), 0.0]
    slopes = slopes[np.searchsorted(ct_speeds, knots, side="right")]
    rows = np.c_[knots, cubics, turbine.ct(knots), slopes]
    per_ms = 2.0 ** np.floor(np.log2(_SPEED_BUCKETS / max(fastest_ms, 1.0)))
    near = np.searchsorted(knots, np.arange(_SPEED_BUCKETS + 1) / per_ms, side="right") - 1
    return CurveTable(np.r_[rows.ravel(), np.inf], (ROW * near).astype(np.uint32), float(per_ms))


def make_power_table(winds: SpeedTable, turbine: Turbine) -> PowerTable:
    """Fold the speeds into one curve of power against deficit for each direction."""
    v, power_knots = winds.speeds[:, None], turbine.power_pieces[0]
    exact = len(turbine.thrust_table[1]) == 1 and len(v) * len(power_knots) <= _MAX_TABLE_CELLS
    if exact:
        bends = 1 - power_knots / np.maximum(v, 1e-9)
        knots = np.unique(np.r_[0.0, bends[bends > 0], 1.0])
        exact = len(knots) * max(winds.probability.shape) <= _MAX_TABLE_CELLS
    if not exact:  # a frozen thrust is not exact, so lines will do
        knots = np.linspace(0, 1, 257) ** 2
    pieces = np.zeros((len(winds.probability), len(knots) + 1, 4))
    for first in range(0, len(v), _SPEEDS_AT_ONCE):
        some = slice(first, first + _SPEEDS_AT_ONCE)
        by_speed = _power_against_deficit(turbine, v[some], knots, exact)
        if len(v) > _FEW_SPEEDS:
            pieces += np.tensordot(winds.probability[:, some], by_speed, 1)
        else:  # the same sum, rounded alike on every processor
            for probability, cubics in zip(winds.probability.T, by_speed):
                pieces += probability[:, None, None] * cubics
    near = np.searchsorted(knots, np.arange(DEFICIT_BUCKETS + 1) / DEFICIT_BUCKETS)
    return PowerTable(np.r_[0.0, knots, np.inf], pieces, near.astype(np.uint32))


def direction_table(directions_deg: Array) -> tuple[DirectionTable, NDArray[np.intp]]:
    """Return the table, and each direction's place in it."""
    towards = ((270 - directions_deg) % 360).round(10) % 360  # anticlockwise from east
    axes, axis = np.unique((towards % 180).round(10), return_inverse=True)
    angles = np.concatenate([axes + 180 * half_turn for half_turn in range(-2, 4)])
    buckets = np.arange(3 * BUCKETS_PER_TURN + 1) * 360 / BUCKETS_PER_TURN - 360
    first = np.searchsorted(angles, buckets)
    east, north = np.transpose([portable.cos_and_sin(math.radians(axis)) for axis in axes])
    span = BUCKETS_PER_TURN // 2 + 4  # half a turn, and the rounding at both ends
    directions = DirectionTable(
        2 * len(axes),
        int((first[span:] - first[:-span]).max()),
        np.tile(np.r_[east, -east], 3),
        np.tile(np.r_[north, -north], 3),
        first.astype(np.uint16),
    )
    return directions, axis + len(axes) * (towards >= 180)


def typical_ct(wind: WindRose, turbine: Turbine) -> float:
    """Average the thrust over the speeds, each weighted by the power that a wake would cost."""
    speeds, cts = wind.speeds_ms, turbine.thrust_table[1]
    if len(cts) == 1:
        return float(cts[0])
    at_stake = np.maximum(turbine.power_kw(speeds) - turbine.power_kw(0.85 * speeds), 0) + 1e-9
    weights = wind.probability.sum(axis=0) * at_stake
    return float(np.average(np.minimum(turbine.ct(speeds), 1), weights=weights))


def _about(cubics: Array, u: Array) -> tuple[Array, ...]:
    """Return the factors of cubics, whose last axis is the power, about a point u further on."""
    c0, c1, c2, c3 = np.moveaxis(cubics, -1, 0)
    return c0 + u * (c1 + u * (c2 + u * c3)), c1 + u * (2 * c2 + 3 * u * c3), c2 + 3 * u * c3, c3


def _power_against_deficit(turbine: Turbine, v: Array, knots: Array, exact: bool) -> Array:
    """Return P(v (1 - δ)) as cubics between knots in the deficit δ: axes speed, piece, power."""
    pieces = np.zeros((len(v), len(knots) + 1, 4))
    # No deficit at all is a piece of its own: the curve may jump there, at cut-in.
    pieces[:, :1, 0] = turbine.power_kw(v)
    if not exact:
        power = turbine.power_kw(v * (1 - knots))
        pieces[:, 1:, 0], pieces[:, 1:-1, 1] = power, np.diff(power) / np.diff(knots)
        return pieces
    power_knots, cubics = turbine.power_pieces
    middle = v * (1 - (knots + np.r_[knots[1:], 2]) / 2)
    piece = np.searchsorted(power_knots[1:-1], middle, side="right")
    running = (middle >= turbine.cut_in_ms) & (middle <= turbine.cut_out_ms)
    factors = _about(cubics[piece] * running[..., None], v * (1 - knots) - power_knots[piece])
    in_deficit = [term * math.prod([-v] * k) for k, term in enumerate(factors)]
    pieces[:, 1:] = np.stack(in_deficit, axis=-1)
    return pieces
