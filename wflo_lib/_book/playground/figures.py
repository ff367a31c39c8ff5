"""Small figures that a reader can handle. Each is `figures/KIND.html` and `figures/KIND.js`."""

import html
import json
from dataclasses import replace
from string import Template
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wflo_lib import InputError, Problem, evaluate
from wflo_lib._scoring.compiled import compiled
from wflo_lib._scoring.wake_settings import wake_of
from wflo_lib._util.checks import Array, as_layout, one_of
from wflo_lib.wakes import entrainment

from .settings import MOST_TURBINES, common_settings, problem_settings, read_assets

_THRUSTS = np.arange(10, 97) / 100  # momentum theory fails above 0.96
_ROUGHNESSES_M = [0.0002, 0.0005, 0.001, 0.002, 0.005, 0.01, 0.03, 0.05, 0.1, 0.2, 0.3, 0.5, 1.0]
_TURNS_DEG = np.arange(181) / 2
_FARM_ITERATIONS = 200


def figure(kind: str, problem: Problem, layout: ArrayLike | None = None) -> str:
    """Return a figure that a reader can handle, as HTML for `wflo_lib.chapter.embed`.

    Parameters
    ----------
    kind
        ``wake``: one wake, with sliders for the thrust and the roughness, and a turbine to drag.
        ``projection``: an ant's wish to drag among the turbines of `layout`, and where it is put.
        ``lattice``: `layout` on a quarter turn about the site's centre, with its energy traced.
        ``farm``: the paper's ants improve `layout`, while the wind that is drawn turns.
    problem
        Any will do for ``lattice``, which the library scores in advance. The others compute in the
        page, and need the kind of problem that a `Case` does.
    layout
        Feasible positions of shape (n, 2), in metres. ``wake`` takes none.

    Raises
    ------
    InputError
        If the figure cannot show this problem, or this layout.

    Examples
    --------
    >>> import wflo_lib as wflo
    >>> "Thrust coefficient" in figure("wake", wflo.load_problem("mosetti-a"))
    True
    """
    with_layout = {"projection": _projection, "lattice": _lattice, "farm": _farm}
    one_of("figure", kind, ("wake", *with_layout))
    if (kind == "wake") != (layout is None):
        raise InputError(f"the {kind} figure {'needs a' if layout is None else 'takes no'} layout")
    own = _wake(problem) if layout is None else with_layout[kind](problem, _points(problem, layout))
    ants = ["ants.js"] if kind in ("projection", "farm") else []
    return Template(read_assets("figures/frame.html")).substitute(
        kind=kind,
        settings=html.escape(json.dumps(common_settings() | own, separators=(",", ":"))),
        style=read_assets("figures/figures.css"),
        body=read_assets(f"figures/{kind}.html"),
        shared=read_assets("model.js", "dom.js", *ants),
        script=read_assets("figures/parts.js", f"figures/{kind}.js"),
    )


def _points(problem: Problem, layout: ArrayLike) -> Array:
    points = as_layout(layout)
    if not 1 <= len(points) <= MOST_TURBINES:
        raise InputError(f"a figure holds 1 to {MOST_TURBINES} turbines, not {len(points)}")
    if not evaluate(problem, points).feasible:
        raise InputError("a figure's turbines must keep to the site and the spacing: repair them")
    return points


def _wake(problem: Problem) -> dict[str, Any]:
    """Return the wake's constants at each stop of the sliders, which start at the problem's own."""
    alpha = problem_settings(problem)["wake"]["alpha"]
    model, setting = wake_of(problem)
    ct, z = float(problem.turbine.thrust_table[1][0]), problem.turbine.hub_height_m
    cts = sorted({*_THRUSTS.tolist(), ct})
    starts = [model.start(each, setting.turbulence, setting) for each in cts]
    # From α, which may have been given outright.
    z0 = float(f"{z * np.exp(-0.5 / alpha):.12g}") if alpha else 0.0
    roughnesses_m = sorted({*(each for each in _ROUGHNESSES_M if each < z / 10), z0})
    return {
        "diameterM": problem.turbine.diameter_m,
        "thrusts": [
            {"ct": each, "a": float(depth) / 2, "radiusM": float(radius_m)}
            for each, (depth, radius_m, _) in zip(cts, starts)
        ],
        "grounds": [
            {"z0": each, "alpha": alpha if each == z0 else entrainment(z, each)}
            for each in roughnesses_m
        ],
        "opening": {"thrust": cts.index(ct), "ground": roughnesses_m.index(z0)},
    }


def _projection(problem: Problem, layout: Array) -> dict[str, Any]:
    return {"problem": problem_settings(problem), "layout": layout.tolist()}


def _farm(problem: Problem, layout: Array) -> dict[str, Any]:
    return _projection(problem, layout) | {"iterations": _FARM_ITERATIONS}


def _lattice(problem: Problem, layout: Array) -> dict[str, Any]:
    """Return the library's scores at each turn, in the problem's wind and at steps of 1°."""
    centre = np.reshape(problem.site.bounds, (2, 2)).mean(axis=0)
    fine = replace(problem, wind=problem.wind.refined(1))
    turns = []
    for degrees in _TURNS_DEG:
        sin, cos = np.sin(np.radians(degrees)), np.cos(np.radians(degrees))
        turned = centre + (layout - centre) @ [[cos, -sin], [sin, cos]]  # clockwise
        score = evaluate(problem, turned)
        if not score.feasible:
            raise InputError(
                f"the layout leaves the site when turned by {degrees:g}°: "
                "shrink it, or move it to the site's centre"
            )
        free_kw = compiled(problem).unwaked_kw(turned)
        turns.append(
            {
                "deg": degrees,
                "mwh": round(score.aep_mwh),
                "fineMwh": round(evaluate(fine, turned).aep_mwh),
                "lossPercent": np.rint(100 - 100 * score.turbine_power_kw / free_kw)
                .astype(int)
                .tolist(),
            }
        )
    model, setting = wake_of(problem)
    _, *shape = model.start(problem.turbine.thrust_table[1].max(), setting.turbulence, setting)
    radius_m, growth = map(float, model.reach(*map(float, shape), setting, 1.0))
    if np.isinf(radius_m):  # a user's wake has no known edge, so it is drawn as wide as the rotor
        radius_m = setting.radius
    return {
        "centre": centre.tolist(),
        "outlines": [ring.round(1).tolist() for ring in problem.site.outlines()],
        "layout": layout.tolist(),
        "wake": {"radiusM": radius_m, "alpha": growth},
        "directionsDeg": problem.wind.directions_deg.tolist(),
        "chances": problem.wind.probability.sum(axis=1).tolist(),
        "turns": turns,
    }
