"""A wind grid's rose at each of some places, compiled. `LocalRoses` is the same in plain numpy."""

import math

import numpy as np
from numpy.typing import NDArray

from .._kernel.arithmetic import IN_PLACE_OF
from .._kernel.numba_internals.jit import jit, jit_inline
from .._util.checks import Array
from ..surroundings._grid import filled
from ..surroundings._wind_grid import LocalRoses, WindGrid
from ..wind import WEIBULL_EDGES_MS

_exp = jit_inline(IN_PLACE_OF[np.exp])
_NEVER_EXCEEDED = 4.1  # exp(-exp(4.1)) is below 1e-26
# The first bin starts at no speed, and the last holds the whole tail.
_LOG_EDGES = np.r_[-1e6, np.log(WEIBULL_EDGES_MS[1:-1]), 1e6]


class RoseLookup:
    """Gives the probabilities at points, with the axes point, sector and each of `speeds`."""

    def __init__(self, grid: WindGrid, roses: LocalRoses, speeds: NDArray[np.bool_]) -> None:
        self._axes = [(axis, np.arange(len(axis), dtype=float)) for axis in (grid.x_m, grid.y_m)]
        self._fields = [filled(each, grid.holes) for each in (grid.frequency, grid.a, grid.k)]
        self._bins, self._parts = roses.bin[speeds].astype(np.uint64), roses.part[speeds]
        self._log_edges = _LOG_EDGES[: int(self._bins.max(initial=0)) + 2]

    def __call__(self, points: Array) -> Array:
        places = [np.interp(at, *axis) for at, axis in zip(points.T, self._axes)]
        sectors = self._fields[0].shape[2]
        found = np.empty((len(points), sectors, len(self._bins)))
        scratch = np.empty(sectors), np.empty(sectors * len(self._log_edges))
        _fill(*places, *self._fields, self._log_edges, self._bins, self._parts, *scratch, found)
        return found


@jit_inline
def _between(field: Array, i: int, j: int, u: float, v: float, sector: int) -> float:
    west = (1 - v) * field[i, j, sector] + v * field[i, j + 1, sector]
    return (1 - u) * west + u * (
        (1 - v) * field[i + 1, j, sector] + v * field[i + 1, j + 1, sector]
    )


@jit
def _fill(
    columns: Array,
    rows: Array,
    frequency: Array,
    a: Array,
    k: Array,
    log_edges: Array,
    bins: NDArray[np.uint64],
    parts: Array,
    shares: Array,
    exceeded: Array,
    found: Array,
) -> None:
    """Take P(speed > v) = exp(-exp(k ln(v / A))) at each edge, in one loop that vectorises."""
    edges = len(log_edges)
    for p in range(len(found)):
        i, j = min(int(columns[p]), a.shape[0] - 2), min(int(rows[p]), a.shape[1] - 2)
        u, v = columns[p] - i, rows[p] - j
        for s in range(len(shares)):
            shares[s], row = _between(frequency, i, j, u, v, s), exceeded[s * edges :]
            log_scale, shape = math.log(_between(a, i, j, u, v, s)), _between(k, i, j, u, v, s)
            for e in range(edges):
                row[e] = shape * (log_edges[e] - log_scale)
        for e in range(len(exceeded)):
            exceeded[e] = _exp(exceeded[e] if exceeded[e] < _NEVER_EXCEEDED else _NEVER_EXCEEDED)
        for e in range(len(exceeded)):
            exceeded[e] = _exp(-exceeded[e])
        for s in range(len(shares)):
            row, rose, share = exceeded[s * edges :], found[p, s], shares[s]
            for b in range(len(bins)):
                rose[b] = share * parts[b] * (row[bins[b]] - row[bins[b] + np.uint64(1)])
