"""What a site that varies costs in time, beside PyWake and TopFarm. All times are one processor's.

    uv run --locked --group peers python benchmarks/surroundings.py

It writes data/benchmarks/surroundings.json, whose figures the page "A site that varies" states.
"""

import contextlib
import gc
import io
import json
import math
import os
import tempfile
import time
from dataclasses import replace
from functools import cache, partial
from importlib.metadata import version
from typing import Any

import numpy as np
import shapely
from py_wake.deficit_models.noj import NOJDeficit
from py_wake.deficit_models.utils import ct2a_mom1d
from py_wake.examples.data.hornsrev1 import V80, Hornsrev1Site
from py_wake.examples.data.lillgrund import SWT23
from py_wake.examples.data.ParqueFicticio import ParqueFicticio_path
from py_wake.literature.gaussian_models import Bastankhah_PorteAgel_2014
from py_wake.site import WaspGridSite, XRSite
from py_wake.superposition_models import SquaredSum
from py_wake.wind_farm_models import PropagateDownwind
from py_wake.wind_turbines import WindTurbines
from run import ROOT, machine
from threadpoolctl import threadpool_limits
from timing import Rows, fastest
from topfarm import TopFarmProblem
from topfarm.constraint_components.boundary import XYBoundaryConstraint
from topfarm.constraint_components.spacing import SpacingConstraint
from topfarm.cost_models.py_wake_wrapper import PyWakeAEPCostModelComponent
from topfarm.easy_drivers import EasyScipyOptimizeDriver

import wflo_lib as wflo
from wflo_lib._util.checks import Array
from wflo_lib.bridge import from_pywake
from wflo_lib.economics import OFFSHORE
from wflo_lib.layouts import repair
from wflo_lib.surroundings import Neighbour, Noise, Seabed, WindGrid

STORE = ROOT / "data" / "benchmarks" / "surroundings.json"
ROUNDS, MOVES, SEEDS, SPACING_M = 3, 10_000, 3, 160
WAKES = {
    "jensen-area": lambda site, turbines: PropagateDownwind(
        site, turbines, NOJDeficit(ct2a_mom1d, 0.075), SquaredSum()
    ),
    "bastankhah": lambda site, turbines: Bastankhah_PorteAgel_2014(site, turbines, k=0.0324555),
}
RACE_TURBINES, RACE_EVALUATIONS = 16, 400_000


@cache
def parque(between_sectors: str = "linear") -> Any:
    """Return ParqueFicticio at hub height under our rule: with no Speedup, Turning or Elevation."""
    table = WaspGridSite.from_wasp_grd(ParqueFicticio_path, speedup_using_pickle=False).ds
    table = table[["Sector_frequency", "Weibull_A", "Weibull_k"]].interp(h=70).drop_vars("h")
    methods = {"x": "linear", "y": "linear", "wd": between_sectors}
    return XRSite(table.assign(TI=0.1), interp_method=methods, bounds="limit")


def on_parque(wake: str = "jensen-area") -> wflo.Problem:
    """Return the whole of that grid as a problem, which has a sector for each degree."""
    site = parque()
    (west, east), (south, north) = (site.ds[axis].values[[0, -1]] for axis in "xy")
    land = wflo.Site.rectangle(west, south, east, north)
    return from_pywake(site, V80(), boundary=land, wake=WAKES[wake](site, V80()), spacing=SPACING_M)


def in_twelve_sectors(problem: wflo.Problem) -> wflo.Problem:
    """Return that problem with the grid's own sectors, as a .wrg file would give them."""
    table = parque().ds.isel(wd=slice(12))
    names = "x", "y", "wd", "Sector_frequency", "Weibull_A", "Weibull_k"
    grid = WindGrid(*(table[name].values for name in names))
    return replace(problem, wind=grid.mean_rose(problem.site).refined(1), wind_grid=grid)


def scores() -> Rows:
    """Time a score with each tool, and check that they agree."""

    def row(case: str, problem: wflo.Problem, layout: Array, theirs: Any) -> dict[str, Any]:
        ours = partial(wflo.evaluate, problem, layout)
        aep_mwh, pywake_mwh = ours().aep_mwh, 1000 * float(theirs())
        if not math.isclose(aep_mwh, pywake_mwh, rel_tol=5e-4):
            raise SystemExit(f"{case}: PyWake gives {pywake_mwh} MWh, but wflo gives {aep_mwh}")
        times = dict(zip(("seconds", "pywake_seconds"), fastest([ours, theirs], ROUNDS)))
        return {"case": case, "turbines": len(layout), "aep_mwh": aep_mwh} | times

    def ours_gwh(model: Any, points: Array, types: Array, count: int) -> float:
        _, _, watts, _, local, _ = model(*points.T, type=types, return_simulationResult=False)
        return (watts * local["P_ilk"])[:count].sum() * 8760e-9

    rows, fine, jensen = [], on_parque(), WAKES["jensen-area"]
    grids = {
        "grid of 12 sectors": (in_twelve_sectors(fine), parque("nearest"), np.arange(0.5, 360)),
        "grid of 360 sectors": (fine, parque(), np.arange(360)),
    }
    for case, (problem, site, directions) in grids.items():
        for count in 8, 25:
            layout = wflo.random_layout(problem, count)
            theirs = partial(jensen(site, V80()).aep, *layout.T, wd=directions)
            rows.append(row(case, problem, layout, theirs))
    site = Hornsrev1Site()
    alone = from_pywake(site, V80(), wake_expansion=0.075)
    model = jensen(site, WindTurbines.from_WindTurbine_lst([V80(), SWT23()]))
    other = from_pywake(site, SWT23()).turbine
    for case, kind in ("neighbours of our type", None), ("neighbours of another type", other):
        layout, upwind = np.array(alone.layout)[:24], np.array(alone.layout)[:24] - (3000, 0)
        types = np.repeat([0, kind is not None], 24)
        peer = model if kind else jensen(site, V80())
        theirs = partial(ours_gwh, peer, np.r_[layout, upwind], types, 24)
        rows.append(
            row(case, replace(alone, neighbours=(Neighbour(upwind, kind),)), layout, theirs)
        )
    return rows


def moves() -> Rows:
    """Time an annealing with each feature over one with none, on ParqueFicticio's land.

    The tables that moves look up are made once for a problem, and are timed apart.
    """
    fine = on_parque()
    coarse = in_twelve_sectors(fine)
    plain = replace(coarse, wind_grid=None)
    west, south, east, north = plain.site.bounds
    turns = np.linspace(0, 2 * np.pi, 20, endpoint=False)
    ring = plain.site.shape.centroid.coords[0] + 1900 * np.c_[np.sin(turns), np.cos(turns)]
    road = shapely.LineString(
        np.c_[np.linspace(west, east, 20), south + 900 + 200 * np.sin(2 * turns)]
    )
    seabed = Seabed(np.r_[west, east], np.r_[south, north], np.array([[20, 30], [35, 60]]))
    upwind: Array = np.r_[west - 3000, south] + 400 * np.indices((5, 5)).reshape(2, -1).T
    priced = replace(plain, costs=replace(OFFSHORE, foundation_per_m=50_000))
    features = {
        "grid of 12 sectors": coarse,
        "grid of 360 sectors": fine,
        "air density": replace(plain, turbine=plain.turbine.at_density(1.1)),
        "setback": replace(plain, site=plain.site.set_back(road, 150)),
        "noise at 20 dwellings": replace(plain, noise=Noise(ring, 105, 43)),
        "25 neighbours": replace(plain, neighbours=(Neighbour(upwind),)),
        "depth": replace(priced, seabed=seabed, site=seabed.no_deeper_than(plain.site, 50)),
    }

    def search(problem: wflo.Problem, count: int, evaluations: int = MOVES) -> Any:
        goal = "lcoe" if problem.costs else "energy"
        return partial(wflo.optimize, problem, count, "annealing", 0, evaluations, goal=goal)

    rows = []
    for name, problem in features.items():
        search(problem, 8, 16)()  # compiles
        began = time.process_time()
        search(replace(problem), 8, 16)()
        set_up = time.process_time() - began
        for count in 8, 25:
            times = fastest([search(plain, count), search(problem, count)], ROUNDS)
            each = dict(zip(("plain_seconds", "seconds"), np.divide(times, MOVES).tolist()))
            rows.append({"feature": name, "turbines": count, "set_up_seconds": set_up} | each)
    return rows


class _OutOfTime(Exception):
    pass


def topfarm(problem: wflo.Problem, seconds: float, seed: int) -> list[Array]:
    """Return where each of TopFarm's climbs ended, or stood when its time was up.

    Each is SLSQP with automatic gradients, from its greedy `smart_start` on a map of a lone
    turbine's energy. (A start that counts wakes is hardly better, and takes seconds.) To be quick,
    a climb sees every fifth direction and every second speed. These settings, and the scale of the
    cost, did best of those tried on one seed.
    """
    model = WAKES[str(problem.wake)](parque(), V80())
    wind = {"wd": np.arange(0, 360, 5), "ws": np.arange(4, 25, 2)}
    west, south, east, north = problem.site.bounds
    climbs: list[Array] = []
    rng = np.random.default_rng(seed)
    gradients = model.aep_gradients

    def watched(x: Array, y: Array, **options: Any) -> Any:
        climbs[-1] = np.c_[x, y]
        if time.process_time() > end:
            raise _OutOfTime
        return gradients(x=x, y=y, **options)

    model.aep_gradients = watched
    gc.freeze()  # `smart_start` collects garbage for each turbine, and must not pay for ours
    end = time.process_time() + seconds
    x, y = np.meshgrid(np.arange(west, east + 1, 100), np.arange(south, north + 1, 100))
    local = parque().local_wind(x.ravel(), y.ravel(), 70, wd=np.arange(0, 360, 10), ws=wind["ws"])
    alone = (local["P_ilk"].sum(axis=1) @ V80().power(wind["ws"])).reshape(x.shape)
    with contextlib.suppress(_OutOfTime), contextlib.redirect_stdout(io.StringIO()):
        while True:
            search = TopFarmProblem(
                design_vars={"x": x.ravel()[:RACE_TURBINES], "y": y.ravel()[:RACE_TURBINES]},
                cost_comp=PyWakeAEPCostModelComponent(model, RACE_TURBINES, **wind),
                constraints=[
                    XYBoundaryConstraint(problem.site.outlines()[0][:-1]),
                    SpacingConstraint(SPACING_M),
                ],
                driver=EasyScipyOptimizeDriver(maxiter=200, tol=1.0, disp=False),
                expected_cost=1e-4,
            )
            greedy = search.smart_start(
                x,
                y,
                alone,
                1.25 * SPACING_M,
                random_pct=0.5,
                seed=100 * seed + len(climbs),
                show_progress=False,
            )
            # Started exactly on the grid's points, SLSQP stops after its first gradient.
            start = problem.site.project(rng.normal(np.transpose(greedy), 3))
            climbs.append(start)
            _, state, _ = search.optimize(dict(zip("xy", start.T)), recorder_as_list=True)
            climbs[-1] = np.c_[state["x"], state["y"]]
    return climbs


def race() -> Rows:
    """Run `best`, and then TopFarm for at least as long.

    Ours is charged for its tables. TopFarm is not charged for repairing its layouts, or for the
    choice of the best of them.
    """
    rows: Rows = []
    for wake, peer in WAKES.items():
        problem, judge = on_parque(wake), peer(parque(), V80())
        wflo.optimize(problem, RACE_TURBINES, "best", evaluations=5000)  # compiles
        for seed in range(SEEDS):
            began = time.process_time()
            ours = wflo.optimize(
                replace(problem), RACE_TURBINES, "best", seed, RACE_EVALUATIONS
            ).layout
            seconds = time.process_time() - began
            found = {"wflo": [ours], "TopFarm": topfarm(problem, seconds, seed)}
            for tool, layouts in found.items():
                feasible = [xy for each in layouts if (xy := repair(problem, each)) is not None]
                best = max(feasible, key=lambda xy: judge.aep(*xy.T))
                result = {"aep_mwh": 1000 * judge.aep(*best.T), "layout": best.round(3).tolist()}
                rows.append({"wake": wake, "seed": seed, "tool": tool, "seconds": seconds} | result)
                print(f"{wake}, seed {seed}, {seconds:.1f} s, {tool}: {result['aep_mwh']:,.0f} MWh")
    return rows


def main() -> None:
    """Take every measurement, and only then write the file."""
    stored: dict[str, Any] = {"machine": machine()}
    stored["versions"] = {name: version(name) for name in ("numba", "py-wake", "topfarm")}
    os.environ["OPENMDAO_REPORTS"] = "0"
    # TopFarm leaves files in the working folder.
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder), threadpool_limits(1):
        stored |= {"scores": scores(), "moves": moves(), "race": race()}
    STORE.write_text(json.dumps(stored, separators=(",", ":")) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
