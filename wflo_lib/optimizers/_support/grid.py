"""The grid to which the studies before the paper confined their turbines."""

import numpy as np

from wflo_lib._util.checks import Array, InputError
from wflo_lib.problem import Problem

_MAX_CELLS = 100_000


def cell_centres(problem: Problem, turbines: int) -> Array:
    """Return the centres, within the site, of square cells that are one spacing wide.

    Any choice of cells is therefore a feasible layout. The cells are centred in the box around
    the site, so the paper's site gives its 10 x 10 grid, from 100 m to 1,900 m.

    Examples
    --------
    >>> from wflo_lib import load_problem
    >>> cells = cell_centres(load_problem("mosetti-a"), 30)
    >>> len(cells), cells[0].tolist(), cells[-1].tolist()
    (100, [100.0, 100.0], [1900.0, 1900.0])
    """
    low, high = np.reshape(problem.site.bounds, (2, 2))
    width_m = problem.spacing_m
    # Rounding must not cost a row where the cells fit exactly.
    counts = np.maximum(np.floor((high - low) / width_m + 1e-9), 1)
    if counts.prod() > _MAX_CELLS:
        raise InputError(
            f"a grid of {width_m:g} m cells over this site has {counts.prod():,.0f} cells, more "
            f"than the limit of {_MAX_CELLS:,}; use a continuous method, such as aco"
        )
    x, y = (
        middle + width_m * (np.arange(count) - (count - 1) / 2)
        for middle, count in zip((low + high) / 2, counts)
    )
    cells = np.stack(np.meshgrid(x, y, indexing="ij"), axis=-1).reshape(-1, 2)
    cells = cells[problem.site.distance_outside(cells) == 0]
    if turbines > len(cells):
        raise InputError(
            f"{turbines:,} turbines do not fit on the grid, which has {len(cells):,} cells of "
            f"{width_m:g} m within the site; ask for fewer, or use a continuous method, such as aco"
        )
    return cells
