"""Making one tree of the best branches of many.

Annealing visits good branches that are never all in one tree. To choose the cheapest set of them
that holds each turbine once is a small integer programme, whose linear relaxation is nearly exact.
"""

import numpy as np

from .._util.checks import Array
from ._links import CandidateLinks
from ._network import Indices, loads_of

_MOST_BRANCHES = 400  # offered to the integer programme
_MOST_NODES = 20  # of branch and bound; a time limit would make the result vary


def recombined(links: CandidateLinks, prices: Array, trees: Indices, best: Indices) -> Indices:
    """Return a tree that is no dearer than `best`, of its branches and those of other trees."""
    from scipy.optimize import Bounds, LinearConstraint, linprog, milp
    from scipy.sparse import csc_array

    n, trees = len(best), np.vstack([best, trees])
    # As one forest, in which a branch is known by the turbine at its top.
    parents, turbines = trees.ravel(), np.tile(np.arange(n), len(trees))
    places = np.arange(len(parents))
    above = np.where(parents < 0, -1, places - turbines + parents)
    loads, tops = loads_of(above), np.where(above < 0, places, above)
    for _ in range(n.bit_length()):
        tops = tops[tops]
    lengths_m = links.lengths_m[links.between[turbines, parents]]
    costs = np.bincount(tops, lengths_m * prices[np.minimum(loads, len(prices) - 1)], len(tops))
    keys = np.zeros(len(tops), dtype=np.int64)  # equal for branches of the same turbines
    np.add.at(keys, tops, np.random.default_rng(0).integers(2**52, size=n)[turbines])

    branches = np.flatnonzero((above < 0) & (loads < len(prices)))
    branches = branches[np.argsort(costs[branches], kind="stable")]
    branches = branches[np.unique(keys[branches], return_index=True)[1]]
    holds = csc_array((np.ones(len(tops)), (turbines, tops)), shape=(n, len(tops)))[:, branches]
    relaxed = linprog(costs[branches], A_eq=holds, b_eq=np.ones(n), options={"presolve": False})
    if not relaxed.success:
        return best
    # A branch whose reduced cost is more than the gap to the best tree can be in no better one.
    promising = np.argsort(relaxed.lower.marginals, kind="stable")[:_MOST_BRANCHES]
    promising = promising[relaxed.lower.marginals[promising] < costs[:n].sum() - relaxed.fun + 1e-6]
    offered = np.union1d(promising, np.flatnonzero(np.isin(keys[branches], keys[:n])))
    chosen = milp(
        costs[branches[offered]],
        constraints=LinearConstraint(holds[:, offered], 1, 1),
        integrality=1,
        bounds=Bounds(0, 1),
        options={"node_limit": _MOST_NODES},
    )
    if chosen.x is None or chosen.fun >= costs[:n].sum():
        return best
    taken = np.isin(tops, branches[offered[chosen.x > 0.5]])
    return parents[taken][np.argsort(turbines[taken])]
