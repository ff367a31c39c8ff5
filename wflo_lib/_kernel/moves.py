"""Scoring the move of one turbine, at a cost that grows as n.

The farm keeps the sum of the wakes' weights for each turbine and direction. A search lifts turbine
i out, tries any number of places for it, and puts it down::

    lift(model, farm, i)
    x, y = project(model, farm, i, x, y)
    own_kw = own_power(model, farm, i, x, y)
    value = verdict(model, farm, judge, i, x, y, own_kw)
    farm.xs[i], farm.ys[i] = x, y   # if the move is kept, and the judge's veto allows it
    put(model, farm, i)

`own_power` needs no lift, so a move that must first help its own turbine is cheaper still.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._util.checks import Array
from . import rules
from .formulas import Wake
from .land import Point
from .numba_internals.calls import Plug, ask, call_python, hear_interrupt
from .numba_internals.jit import entry, inner
from .pairs import DIRECTION, OTHER, WEIGHT, Links, U, find_links, make_links, opposite
from .tables import DEFICIT_BUCKETS, Fan, Yields

# A gain smaller than this share of the power is rounding, not a gain.
NOISE = 1e-12
_MOST_NEIGHBOURS = 24


class Tabled(NamedTuple):
    """All that scoring a move needs. The wake is that of one typical thrust."""

    wake: Wake
    fan: Fan
    yields: Yields
    rules: rules.Rules
    free_kw: float


class Judge(NamedTuple):
    """Whom a search asks about a move.

    `goal` is the address of a Python function of (i, x, y), which returns the layout's value,
    given each turbine's power in `trial_kw`. With none, the value is the farm's power, less what
    `toll` returns. `veto` returns 1 to forbid the move, by a rule that has no projection.
    """

    goal: int
    toll: Plug
    veto: Plug
    trial_kw: Array


class Farm(NamedTuple):
    """A layout with its running sums. Axes are turbine and direction."""

    xs: Array
    ys: Array
    sums: Array
    cell_kw: Array
    turbine_kw: Array
    # The place last tried: its links, how many they are, and its sum in each direction.
    trial: Links
    trial_count: NDArray[np.int64]
    trial_sums: Array
    # Scratch for `lift` and for `project`.
    standing: Links
    met: NDArray[np.int64]


def make_farm(model: Tabled, layout: Array) -> Farm:
    """Set up the running sums for a layout."""
    n, directions = len(layout), model.fan.size
    xs, ys = layout.T.copy()
    farm = Farm(
        xs,
        ys,
        np.zeros((n, directions)),
        np.zeros((n, directions)),
        np.zeros(n),
        make_links(n, model.fan),
        np.zeros(1, np.int64),
        np.zeros(directions),
        make_links(n, model.fan),
        np.zeros(_MOST_NEIGHBOURS, np.int64),
    )
    _sum_up(model, farm)
    return farm


def layout_of(farm: Farm) -> Array:
    """Return a copy of the farm's positions."""
    layout = np.empty((len(farm.xs), 2))
    layout[:, 0], layout[:, 1] = farm.xs, farm.ys
    return layout


@inner
def total(values: Array) -> float:
    """Return the sum of an array."""
    result = 0.0
    for j in range(len(values)):
        result += values[j]
    return result


@inner
def _snap(weight: float) -> float:
    """Round to a multiple of 2⁻⁵⁰. Such numbers add and subtract exactly, so sums never drift."""
    return (weight + 4.0) - 4.0


@inner
def piece_of(model: Tabled, deficit: float) -> np.uint64:
    """Return the piece of the power table that holds a deficit."""
    m = U(model.yields.piece_near[U(np.int32(min(deficit, 1.0) * DEFICIT_BUCKETS))])
    while deficit > model.yields.knots[m + U(1)]:
        m += U(1)
    return m


@inner
def cell_power(model: Tabled, d: int, weight: float) -> float:
    """Return what direction d adds to the mean power of a turbine whose wakes weigh this much."""
    deficit = abs(weight) if model.wake.linear else math.sqrt(abs(weight))
    m = piece_of(model, deficit)
    u, cubic = deficit - model.yields.knots[m], model.yields.pieces
    return cubic[d, m, 0] + u * (cubic[d, m, 1] + u * (cubic[d, m, 2] + u * cubic[d, m, 3]))


@inner
def project(model: Tabled, farm: Farm, i: int, x: float, y: float) -> Point:
    """Return the allowed place for turbine i that is nearest to (x, y), or NaN if none is found."""
    return rules.project(model.rules, farm.xs, farm.ys, len(farm.xs), i, x, y, farm.met)


@entry
def nearest(model: Tabled, farm: Farm, i: int, x: float, y: float) -> Point:
    """Do the same for a caller in Python."""
    return project(model, farm, i, x, y)


@inner
def own_power(model: Tabled, farm: Farm, i: int, x: float, y: float) -> float:
    """Try turbine i at (x, y), and return its own mean power there."""
    links, sums = farm.trial, farm.trial_sums
    count = find_links(model.wake, model.fan, links, farm.xs, farm.ys, len(farm.xs), i, x, y)
    farm.trial_count[0] = count
    for d in range(len(sums)):
        sums[d] = 0
    for e in range(count):
        sums[links.who[DIRECTION, e]] += _snap(links.what[WEIGHT, e])
    power = 0.0
    for d in range(len(sums)):
        power += cell_power(model, U(d), sums[d])
    return power


@inner
def _others_power(model: Tabled, farm: Farm, i: int) -> float:
    """Return the other turbines' power with the lifted turbine i at the place last tried."""
    power = total(farm.turbine_kw) - farm.turbine_kw[i]
    links = farm.trial
    for e in range(farm.trial_count[0]):
        j, d = links.who[OTHER, e], opposite(links.who[DIRECTION, e], model.fan.size)
        weight = farm.sums[j, d] + _snap(links.what[WEIGHT, e])
        power += cell_power(model, d, weight) - farm.cell_kw[j, d]
    return power


@inner
def answer(plug: Plug, farm: Farm, i: int, x: float, y: float) -> float:
    """Return what a toll or a veto says of turbine i at (x, y), or zero if there is none."""
    return ask(plug.address, (plug, farm.xs, farm.ys, i, x, y)) if plug.address else 0.0


@inner
def verdict(
    model: Tabled, farm: Farm, judge: Judge, i: int, x: float, y: float, own_kw: float
) -> float:
    """Return the value of having the lifted turbine i at (x, y), the place last tried."""
    if judge.goal:
        links, trial_kw = farm.trial, judge.trial_kw
        for j in range(len(trial_kw)):
            trial_kw[j] = own_kw if j == i else farm.turbine_kw[j]
        for e in range(farm.trial_count[0]):
            j, d = links.who[OTHER, e], opposite(links.who[DIRECTION, e], model.fan.size)
            weight = farm.sums[j, d] + _snap(links.what[WEIGHT, e])
            trial_kw[j] += cell_power(model, d, weight) - farm.cell_kw[j, d]
        return call_python(judge.goal, (i, x, y))
    return own_kw + _others_power(model, farm, i) - answer(judge.toll, farm, i, x, y)


@inner
def _cast(model: Tabled, farm: Farm, links: Links, count: int, sign: float) -> None:
    """Add one turbine's wakes to the others (+1), or take them away (-1)."""
    for e in range(count):
        j, d = links.who[OTHER, e], opposite(links.who[DIRECTION, e], model.fan.size)
        farm.sums[j, d] += sign * _snap(links.what[WEIGHT, e])
        power = cell_power(model, d, farm.sums[j, d])
        farm.turbine_kw[j] += power - farm.cell_kw[j, d]
        farm.cell_kw[j, d] = power


@inner
def lift(model: Tabled, farm: Farm, i: int) -> None:
    """Take turbine i's wakes off the others."""
    xs, ys = farm.xs, farm.ys
    count = find_links(model.wake, model.fan, farm.standing, xs, ys, len(xs), i, xs[i], ys[i])
    _cast(model, farm, farm.standing, count, -1.0)


@inner
def _keep_trial(model: Tabled, farm: Farm, i: int) -> None:
    """Renew turbine i's own sums for where it stands."""
    farm.turbine_kw[i] = own_power(model, farm, i, farm.xs[i], farm.ys[i])
    for d in range(model.fan.size):
        farm.sums[i, d] = farm.trial_sums[d]
        farm.cell_kw[i, d] = cell_power(model, U(d), farm.trial_sums[d])


@inner
def put(model: Tabled, farm: Farm, i: int) -> None:
    """Put the lifted turbine i down at (xs[i], ys[i])."""
    _keep_trial(model, farm, i)
    _cast(model, farm, farm.trial, farm.trial_count[0], 1.0)


@entry
def _sum_up(model: Tabled, farm: Farm) -> None:
    for i in range(len(farm.xs)):
        hear_interrupt()
        _keep_trial(model, farm, i)


@entry
def score(model: Tabled, farm: Farm, i: int, x: float, y: float, keep: bool) -> float:
    """Return the farm's power with turbine i at (x, y), and leave it there if `keep`."""
    lift(model, farm, i)
    power = own_power(model, farm, i, x, y) + _others_power(model, farm, i)
    if keep:
        farm.xs[i], farm.ys[i] = x, y
    put(model, farm, i)
    return power
