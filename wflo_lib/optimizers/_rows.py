"""The best layout in straight rows.

The rows are parallel and evenly spaced, and so are the turbines along each stretch of a row. Six
numbers describe such a layout, so a few are tried at random and the best are climbed from.
"""

from typing import Any

import numpy as np

from .._util.checks import Array, InputError
from ._support.history import History
from ._support.job import Job
from ._support.objective import Objective

_EXPLORING = 0.4  # the share of the budget that is spent before climbing
_CLIMBS = 5
_INSET_M = 2.0  # an outermost row then keeps its length along an edge that is not quite straight


def search(job: Job) -> tuple[Array, History]:
    """Try rows along the site's edges, then at random angles, and refine the best of them."""
    import shapely

    problem, n, rng = job.problem, job.turbines, job.rng
    objective = Objective(problem, n, job.evaluations or 1500, job.progress, job.goal or "energy")
    land = problem.site.shape
    tried: list[tuple[float, Array]] = []

    def best() -> Array | None:
        return objective.outcome()[0] if any(value > -np.inf for value, _ in tried) else None

    def score(design: Array) -> float:
        layout = rows_layout(land, n, design)
        value = objective(layout)
        # A broken rule is worth no power, or minus infinity by another goal.
        tried.append((value if job.goal or value > 0 else -np.inf, design))
        return tried[-1][0]

    job.best = best
    edges = np.diff(shapely.get_coordinates(land.convex_hull.simplify(_INSET_M)), axis=0)
    edges = edges[np.argsort(-np.hypot(*edges.T), kind="stable")[:4]]
    counts = sorted(range(1, min(n, int(3 * n**0.5)) + 1), key=lambda rows: abs(rows - n**0.5))
    along_edges = [[np.arctan2(y, x), rows, 0, 0, 0, 0] for rows in counts for x, y in edges]
    with objective:
        for aligned in along_edges[: int(_EXPLORING * objective.budget / 2) + 1]:
            score(np.array(aligned))
        while objective.spent < _EXPLORING * objective.budget or best() is None:
            shares = rng.random(4) * (rng.random(4) < 0.4)
            score(np.r_[rng.uniform(0, np.pi), rng.choice(counts), shares])
        climbers = sorted(tried, key=lambda each: -each[0])[:_CLIMBS]
        while True:
            for k, (value, design) in enumerate(climbers):
                scale = 10 ** rng.uniform(-2, 0) * np.array([0.2, 1, 0.5, 0.5, 0.5, 0.5])
                step = rng.normal(0, scale) * (rng.random(6) < 0.4)
                nearby = np.clip(design + step, [-9, 1, 0, 0, 0, 0], [9, n, 1, 1, 1, 1])
                if (its_value := score(nearby)) > value:
                    climbers[k] = its_value, nearby
    if best() is None:
        raise InputError(
            f"none of {objective.spent:,} layouts of {n} turbines in straight rows keeps the "
            "rules: ask for fewer turbines or more evaluations, or use another method"
        )
    return objective.outcome()


def rows_layout(land: Any, turbines: int, design: Array) -> Array:
    """Return turbines in rows across a shapely shape.

    The design is the rows' angle and number; how far in the first and the last lie, as shares of
    half the gap between rows; and how far in every other row starts and ends, likewise.
    """
    import shapely

    angle, rows, first, last, head, tail = design
    rows, along = round(rows), np.array([np.cos(angle), np.sin(angle)])
    across = np.array([-along[1], along[0]])
    corners = shapely.get_coordinates(land)
    u, v = corners @ along, corners @ across
    inset_m = min(_INSET_M, np.ptp(v) / 4) + np.array([first, last]) * np.ptp(v) / (2 * rows + 1)
    offsets = np.linspace(v.min() + inset_m[0], v.max() - inset_m[1], rows)
    lines = offsets[:, None, None] * across + np.outer([u.min() - 1, u.max() + 1], along)
    parts, row = shapely.get_parts(land.intersection(shapely.linestrings(lines)), return_index=True)
    real = shapely.length(parts) > 0
    if not real.any():  # the rows fall between parcels
        return np.tile(corners[0], (turbines, 1))
    parts, row = parts[real], row[real]
    starts, ends = (shapely.get_coordinates(shapely.get_point(parts, end)) for end in (0, -1))
    lengths_m = np.hypot(*(ends - starts).T)
    # Each turbine joins the stretch where it leaves the widest gaps.
    gaps_m = lengths_m[:, None] / np.maximum(np.arange(turbines), 0.5)
    counts = np.bincount(np.argsort(-gaps_m, axis=None, kind="stable")[:turbines] // turbines)
    layout = []
    for start, end, count, odd in zip(starts, ends, counts, row % 2):
        shares = np.linspace(odd * head / (count + 1), 1 - odd * tail / (count + 1), count)
        layout.append(start + shares[:, None] * (end - start))
    return np.concatenate(layout)
