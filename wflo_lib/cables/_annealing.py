"""Simulated annealing on trees.

A move gives a few turbines new parents. An overloaded feeder is allowed at a penalty, and so is a
crossing, since the way from one good tree to another often leads through both.
"""

import math
from typing import NamedTuple

import numpy as np

from .._kernel.numba_internals.jit import jit, jit_inline, jit_internal
from .._util.checks import Array
from ._links import CandidateLinks
from ._network import Indices, loads_of

_DETACHED = -2  # a turbine's parent while a move has cut its link
_NODE, _NEW, _OLD = 0, 1, 2  # a move's columns: a turbine, its new parent and its old one
_MOVES_PER_TEMPERATURE = 2000  # the price of an overload is adjusted as often


class _Tree(NamedTuple):
    """The tree as it stands. The substation is -1, which indexes the last row of `between`."""

    parents: Indices
    loads: Indices
    lengths_m: Array  # the length of each turbine's link, or 0 while it has none
    prices: Array  # of a metre, by load
    link_penalties: Array  # what each link would pay for crossing those in use
    penalties: Array  # what each crossing costs
    move: Indices
    random: np.ndarray


def anneal(
    links: CandidateLinks,
    prices: Array,
    penalties: Array,
    parents: Indices,
    temperatures: Array,
    seed: int,
) -> tuple[Indices, Indices]:
    """Return the cheapest tree seen that overloads nothing, and the tree after each temperature.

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
        np.bincount(owners[in_use], penalties[in_use], len(links.lengths_m)).astype(float),
        penalties,
        np.empty((4 * n + 8, 3), dtype=np.int64),
        np.array([seed], dtype=np.uint64),
    )
    visited = np.tile(parents, (len(temperatures) + 1, 1))
    _anneal(links, tree, capacity, temperatures, visited[0], visited[1:])
    return visited[0].copy(), visited[1:]


@jit_inline
def _random_below(tree: _Tree, count: int) -> int:
    """Return a random whole number below `count`, from Knuth's 64-bit linear generator."""
    tree.random[0] = tree.random[0] * np.uint64(6364136223846793005) + np.uint64(
        1442695040888963407
    )
    return int(np.int64(tree.random[0] >> np.uint64(33))) * count >> 31


@jit_inline
def _add_to_move(tree: _Tree, size: int, node: int, parent: int) -> int:
    """Add a new parent to the move."""
    tree.move[size, _NODE], tree.move[size, _NEW] = node, parent
    return size + 1


@jit_internal
def _reattach_branch(tree: _Tree, size: int, i: int, top: int, j: int) -> int:
    """Cut a branch off above `top`, and hang it from j by its turbine i."""
    while True:
        size = _add_to_move(tree, size, i, j)
        if i == top:
            return size
        i, j = tree.parents[i], i


@jit_internal
def _reassign_children(
    links: CandidateLinks, tree: _Tree, size: int, i: int, parent: int, chain: bool
) -> int:
    """Give i's children a new parent. With `chain`, the first child is the parent of the rest."""
    for k in range(links.degrees[i]):
        child = links.near[i, k]
        if child >= 0 and tree.parents[child] == i:
            size = _add_to_move(tree, size, child, parent)
            if chain:
                parent, chain = child, False
    return size


@jit_internal
def _neighbour(links: CandidateLinks, tree: _Tree, i: int) -> int:
    """Return a random neighbour, more often a near one, or the substation."""
    count = links.degrees[i]
    k = _random_below(tree, count + 1)
    return -1 if k == count else links.near[i, min(k, _random_below(tree, 2 * count))]


@jit_internal
def _ancestor(tree: _Tree, i: int) -> int:
    """Return i, or a turbine on its way to the substation."""
    steps = _random_below(tree, 12) - 3
    while steps > 0 and tree.parents[i] >= 0:
        i, steps = tree.parents[i], steps - 1
    return i


@jit_inline
def _propose(links: CandidateLinks, tree: _Tree) -> int:
    """Write a random move into `tree.move`, and return how many turbines it gives new parents."""
    parents, size = tree.parents, int(np.int64(0))  # a literal would compile each callee twice
    i = _random_below(tree, len(parents))
    j, kind = _neighbour(links, tree, i), _random_below(tree, 8)
    if j == parents[i]:
        return size
    if kind < 5 or j < 0:  # hang a branch elsewhere
        top = _ancestor(tree, i)
        size = _reattach_branch(tree, size, i, top, j)
        if kind >= 2:  # and another in its place, from near the new link or near the old
            end = j if kind == 2 else parents[top] if kind == 3 else top
            if end < 0:
                end = top
            k = _neighbour(links, tree, end)
            if k < 0:
                return 0
            if kind == 2:
                size = _reattach_branch(
                    tree, size, k, _ancestor(tree, k), _neighbour(links, tree, k)
                )
            elif kind == 3:
                size = _reattach_branch(tree, size, k, _ancestor(tree, k), parents[top])
            else:
                size = _add_to_move(tree, size, k, top)
        return size
    if kind < 7:  # take one turbine out, and put it in after or before j
        size = _reassign_children(links, tree, size, i, parents[i], kind > 0)
        if _random_below(tree, 2):
            return _add_to_move(tree, _add_to_move(tree, size, i, parents[j]), j, i)
        return _add_to_move(tree, size, i, j)
    size = _reassign_children(
        links, tree, _reassign_children(links, tree, size, i, j, kind < 0), j, i, kind < 0
    )
    return _add_to_move(
        tree, _add_to_move(tree, size, i, parents[j]), j, parents[i]
    )  # exchange the two


@jit_internal
def _update_loads(tree: _Tree, i: int, sign: int, capacity: int) -> tuple[float, int, bool]:
    """Add i's load to each cable between it and the substation, or subtract it if `sign` is -1.

    Return the change in cost and in overload, and whether i's parents form a loop.
    """
    parents, loads, prices = tree.parents, tree.loads, tree.prices
    load, last, j = sign * loads[i], i, parents[i]
    while j >= 0 and j != i:
        last, j = j, parents[j]
    if j == i:
        return 0.0, 0, True
    cost, overload = sign * tree.lengths_m[i] * prices[loads[i]], 0
    if j == -1:
        overload = sign * max(loads[i] - capacity, 0)
        if last != i:
            overload = max(loads[last] + load - capacity, 0) - max(loads[last] - capacity, 0)
    j = parents[i]
    while j >= 0:
        cost += tree.lengths_m[j] * (prices[loads[j] + load] - prices[loads[j]])
        loads[j] += load
        j = parents[j]
    return cost, overload, False


@jit_internal
def _set_parents(
    links: CandidateLinks, tree: _Tree, size: int, column: int, capacity: int
) -> tuple[float, int]:
    """Give the move's turbines their new or old parents. A loop costs infinity."""
    cost, overload = 0.0, 0
    for step in range(2 * size):
        joining = step >= size
        k = step - size if joining else step
        i = tree.move[k, _NODE]
        if joining:
            tree.parents[i] = tree.move[k, column]
            tree.lengths_m[i] = links.lengths_m[links.between[i, tree.parents[i]]]
        elif tree.parents[i] == _DETACHED:
            continue
        extra_cost, extra_overload, loop = _update_loads(tree, i, 1 if joining else -1, capacity)
        cost, overload = cost + extra_cost, overload + extra_overload
        if loop or not joining:
            tree.parents[i], tree.lengths_m[i] = _DETACHED, 0.0
        if loop:
            return np.inf, 0
    return cost, overload


@jit_internal
def _update_penalties(links: CandidateLinks, tree: _Tree, size: int, old: int, new: int) -> float:
    """Replace the move's old links by its new ones. Return the change in crossing penalties."""
    change = 0.0
    for k in range(size):
        for sign in range(-1, 2, 2):
            e = links.between[tree.move[k, _NODE], tree.move[k, old if sign < 0 else new]]
            change += sign * tree.link_penalties[e]
            for c in range(links.first[e], links.first[e + 1]):
                tree.link_penalties[links.crossed[c]] += sign * tree.penalties[c]
    return change


@jit_inline
def _optimistic_change(links: CandidateLinks, tree: _Tree, size: int) -> float:
    """Record the old parents, and return a quick, optimistic estimate of the move's cost."""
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
        change -= links.lengths_m[old] * tree.prices[tree.loads[i]] + tree.link_penalties[old]
    return change


@jit
def _anneal(
    links: CandidateLinks,
    tree: _Tree,
    capacity: int,
    temperatures: Array,
    best: Indices,
    visited: Indices,
) -> None:
    cost, least, overload, overload_price = 0.0, -1e-6, 0, 10 * temperatures[0]
    for step in range(len(temperatures)):
        temperature, overloaded = temperatures[step], 0
        for _ in range(_MOVES_PER_TEMPERATURE):
            overloaded += overload > 0
            size = _propose(links, tree)
            estimate = _optimistic_change(links, tree, size) - overload_price * min(overload, 2)
            if size == 0 or estimate > 12 * temperature:
                continue
            allowed = -temperature * math.log((_random_below(tree, 1 << 30) + 1) / (1 << 30))
            if estimate > allowed:
                continue
            change, extra_overload = _set_parents(links, tree, size, np.int64(_NEW), capacity)
            allowed -= overload_price * extra_overload
            refund = 0.0
            for k in range(size):
                refund += tree.link_penalties[
                    links.between[tree.move[k, _NODE], tree.move[k, _OLD]]
                ]
            if change - refund <= allowed:
                change += _update_penalties(links, tree, size, np.int64(_OLD), np.int64(_NEW))
                if change <= allowed:
                    cost, overload = cost + change, overload + extra_overload
                    if overload == 0 and cost < least:
                        least = cost - 1e-6
                        for i in range(len(best)):
                            best[i] = tree.parents[i]
                    continue
                _update_penalties(links, tree, size, np.int64(_NEW), np.int64(_OLD))
            _set_parents(links, tree, size, np.int64(_OLD), capacity)
        overload_price = max(
            overload_price * (1.03 if overloaded > 0.8 * _MOVES_PER_TEMPERATURE else 0.97),
            temperature,
        )
        overload_price = min(overload_price, 1e4 * temperature)
        for i in range(len(best)):
            visited[step, i] = tree.parents[i]
