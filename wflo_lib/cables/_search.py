"""Simulated annealing on trees.

A move gives a few turbines new parents. An overloaded feeder is allowed but fined, and so is a
crossing, since the way from one good tree to another often leads through both.
"""

import math
from typing import NamedTuple

import numpy as np

from .._kernel.numba_internals.jit import entry, inner, long_inner
from .._util.checks import Array
from ._links import Links
from ._network import Indices, loads_of

_LOOSE = -2  # the parent of a turbine that is between parents
_NODE, _NEW, _OLD = 0, 1, 2
_ROUND = 2000  # moves between changes of the temperature and the fine


class _Tree(NamedTuple):
    """The tree as it stands. The substation is -1, which indexes the last row of `between`."""

    parents: Indices
    loads: Indices
    rates: Array  # the length of each turbine's link, or 0 while it has none
    prices: Array  # of a metre, by load
    tolls: Array  # what each link would pay for crossing those in use
    charges: Array  # what each crossing costs
    move: Indices
    random: np.ndarray


def anneal(
    links: Links,
    prices: Array,
    charges: Array,
    parents: Indices,
    temperatures: Array,
    seed: int,
) -> tuple[Indices, Indices]:
    """Return the cheapest tree met that overloads nothing, and the tree after each temperature.

    `prices[q]` is the price of a metre that carries q turbines, up to the capacity. The start
    must overload nothing.
    """
    n, capacity = len(parents), len(prices) - 1
    used = links.between[np.arange(n), parents]
    in_use = np.isin(links.crossed, used)
    owners = np.repeat(np.arange(len(links.lengths_m)), np.diff(links.first))
    tree = _Tree(
        parents.copy(),
        loads_of(parents),
        links.lengths_m[used],
        np.r_[prices, np.full(n, prices[-1])],
        np.bincount(owners[in_use], charges[in_use], len(links.lengths_m)).astype(float),
        charges,
        np.empty((4 * n + 8, 3), dtype=np.int64),
        np.array([seed], dtype=np.uint64),
    )
    met = np.tile(parents, (len(temperatures) + 1, 1))
    _anneal(links, tree, capacity, temperatures, met[0], met[1:])
    return met[0].copy(), met[1:]


@inner
def _below(tree: _Tree, count: int) -> int:
    """Return a random whole number below `count`, from Knuth's 64-bit linear generator."""
    tree.random[0] = tree.random[0] * np.uint64(6364136223846793005) + np.uint64(
        1442695040888963407
    )
    return int(np.int64(tree.random[0] >> np.uint64(33))) * count >> 31


@inner
def _note(tree: _Tree, size: int, node: int, parent: int) -> int:
    """Add a new parent to the move."""
    tree.move[size, _NODE], tree.move[size, _NEW] = node, parent
    return size + 1


@long_inner
def _turn(tree: _Tree, size: int, i: int, top: int, j: int) -> int:
    """Cut a branch off above `top`, and hang it from j by its turbine i."""
    while True:
        size = _note(tree, size, i, j)
        if i == top:
            return size
        i, j = tree.parents[i], i


@long_inner
def _hand_on(links: Links, tree: _Tree, size: int, i: int, heir: int, chain: bool) -> int:
    """Give i's children to an heir; or, as a chain, only the first, and the others to that one."""
    for k in range(links.degrees[i]):
        child = links.near[i, k]
        if child >= 0 and tree.parents[child] == i:
            size = _note(tree, size, child, heir)
            if chain:
                heir, chain = child, False
    return size


@long_inner
def _neighbour(links: Links, tree: _Tree, i: int) -> int:
    """Return a random neighbour, more often a near one, or the substation."""
    count = links.degrees[i]
    k = _below(tree, count + 1)
    return -1 if k == count else links.near[i, min(k, _below(tree, 2 * count))]


@long_inner
def _ancestor(tree: _Tree, i: int) -> int:
    """Return i, or a turbine on its way to the substation."""
    steps = _below(tree, 12) - 3
    while steps > 0 and tree.parents[i] >= 0:
        i, steps = tree.parents[i], steps - 1
    return i


@inner
def _propose(links: Links, tree: _Tree) -> int:
    """Write down a random move, and return how many turbines it gives new parents."""
    parents, size = tree.parents, int(np.int64(0))  # a literal would compile each callee twice
    i = _below(tree, len(parents))
    j, kind = _neighbour(links, tree, i), _below(tree, 8)
    if j == parents[i]:
        return size
    if kind < 5 or j < 0:  # hang a branch elsewhere
        top = _ancestor(tree, i)
        size = _turn(tree, size, i, top, j)
        if kind >= 2:  # and another in its place, from near the new link or near the old
            end = j if kind == 2 else parents[top] if kind == 3 else top
            if end < 0:
                end = top
            k = _neighbour(links, tree, end)
            if k < 0:
                return 0
            if kind == 2:
                size = _turn(tree, size, k, _ancestor(tree, k), _neighbour(links, tree, k))
            elif kind == 3:
                size = _turn(tree, size, k, _ancestor(tree, k), parents[top])
            else:
                size = _note(tree, size, k, top)
        return size
    if kind < 7:  # take one turbine out, and put it in after or before j
        size = _hand_on(links, tree, size, i, parents[i], kind > 0)
        if _below(tree, 2):
            return _note(tree, _note(tree, size, i, parents[j]), j, i)
        return _note(tree, size, i, j)
    size = _hand_on(links, tree, _hand_on(links, tree, size, i, j, kind < 0), j, i, kind < 0)
    return _note(tree, _note(tree, size, i, parents[j]), j, parents[i])  # exchange the two


@long_inner
def _carry(tree: _Tree, i: int, sign: int, capacity: int) -> tuple[float, int, bool]:
    """Put i's load on its way to the substation, or take it off.

    Return the change in cost and in overload, and whether the way leads back to i.
    """
    parents, loads, prices = tree.parents, tree.loads, tree.prices
    load, last, j = sign * loads[i], i, parents[i]
    while j >= 0 and j != i:
        last, j = j, parents[j]
    if j == i:
        return 0.0, 0, True
    cost, over = sign * tree.rates[i] * prices[loads[i]], 0
    if j == -1:
        over = sign * max(loads[i] - capacity, 0)
        if last != i:
            over = max(loads[last] + load - capacity, 0) - max(loads[last] - capacity, 0)
    j = parents[i]
    while j >= 0:
        cost += tree.rates[j] * (prices[loads[j] + load] - prices[loads[j]])
        loads[j] += load
        j = parents[j]
    return cost, over, False


@long_inner
def _rehang(links: Links, tree: _Tree, size: int, column: int, capacity: int) -> tuple[float, int]:
    """Give the move's turbines their new or old parents. A loop costs infinity."""
    cost, over = 0.0, 0
    for step in range(2 * size):
        joining = step >= size
        k = step - size if joining else step
        i = tree.move[k, _NODE]
        if joining:
            tree.parents[i] = tree.move[k, column]
            tree.rates[i] = links.lengths_m[links.between[i, tree.parents[i]]]
        elif tree.parents[i] == _LOOSE:
            continue
        more, more_over, loop = _carry(tree, i, 1 if joining else -1, capacity)
        cost, over = cost + more, over + more_over
        if loop or not joining:
            tree.parents[i], tree.rates[i] = _LOOSE, 0.0
        if loop:
            return np.inf, 0
    return cost, over


@long_inner
def _retoll(links: Links, tree: _Tree, size: int, old: int, new: int) -> float:
    """Take up the move's old links and lay its new ones. Return the change in tolls paid."""
    change = 0.0
    for k in range(size):
        for sign in range(-1, 2, 2):
            e = links.between[tree.move[k, _NODE], tree.move[k, old if sign < 0 else new]]
            change += sign * tree.tolls[e]
            for c in range(links.first[e], links.first[e + 1]):
                tree.tolls[links.crossed[c]] += sign * tree.charges[c]
    return change


@inner
def _hope(links: Links, tree: _Tree, size: int) -> float:
    """Note the old parents, and return a quick and hopeful guess at what the move would cost."""
    change = 0.0
    for k in range(size):
        i, j = tree.move[k, _NODE], tree.move[k, _NEW]
        new, old = links.between[i, j], links.between[i, tree.parents[i]]
        if new < 0:
            return np.inf
        for earlier in range(k):
            if tree.move[earlier, _NODE] == i:
                return np.inf
        tree.move[k, _OLD] = tree.parents[i]
        turned = j >= 0 and tree.parents[j] == i
        change += links.lengths_m[new] * tree.prices[tree.loads[j] if turned else 1]
        change -= links.lengths_m[old] * tree.prices[tree.loads[i]] + tree.tolls[old]
    return change


@entry
def _anneal(
    links: Links, tree: _Tree, capacity: int, temperatures: Array, best: Indices, met: Indices
) -> None:
    cost, least, over, fine = 0.0, -1e-6, 0, 10 * temperatures[0]
    for step in range(len(temperatures)):
        temperature, overloaded = temperatures[step], 0
        for _ in range(_ROUND):
            overloaded += over > 0
            size = _propose(links, tree)
            hope = _hope(links, tree, size) - fine * min(over, 2)
            if size == 0 or hope > 12 * temperature:
                continue
            allowed = -temperature * math.log((_below(tree, 1 << 30) + 1) / (1 << 30))
            if hope > allowed:
                continue
            change, more_over = _rehang(links, tree, size, np.int64(_NEW), capacity)
            allowed -= fine * more_over
            refund = 0.0
            for k in range(size):
                refund += tree.tolls[links.between[tree.move[k, _NODE], tree.move[k, _OLD]]]
            if change - refund <= allowed:
                change += _retoll(links, tree, size, np.int64(_OLD), np.int64(_NEW))
                if change <= allowed:
                    cost, over = cost + change, over + more_over
                    if over == 0 and cost < least:
                        least = cost - 1e-6
                        for i in range(len(best)):
                            best[i] = tree.parents[i]
                    continue
                _retoll(links, tree, size, np.int64(_NEW), np.int64(_OLD))
            _rehang(links, tree, size, np.int64(_OLD), capacity)
        fine = max(fine * (1.03 if overloaded > 0.8 * _ROUND else 0.97), temperature)
        fine = min(fine, 1e4 * temperature)
        for i in range(len(best)):
            met[step, i] = tree.parents[i]
