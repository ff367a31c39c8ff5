"""What a richer model costs: other wakes, a user's own, and an intricate outline."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import shapely
from timing import Rows, fastest

import wflo_lib as wflo

# Each problem, with the ants in a timed search and the radius of a site as crowded as its own.
PROBLEMS = {"mosetti-b": (50_000, 1200), "horns-rev": (5_000, 2800)}
ZONES, VERTICES = 200, 5000


def horns_rev(rounds: int) -> Rows:
    """Score Horns Rev 1 under four wakes, beside PyWake's own site, turbine and models.

    Both take 360 directions and 23 speeds. PyWake's `aep` builds no result object.
    """
    from py_wake.deficit_models.noj import NOJDeficit
    from py_wake.deficit_models.utils import ct2a_mom1d
    from py_wake.examples.data.hornsrev1 import V80, Hornsrev1Site, wt_x, wt_y
    from py_wake.literature import gaussian_models, turbopark
    from py_wake.superposition_models import SquaredSum
    from py_wake.wind_farm_models import PropagateDownwind

    farm = Hornsrev1Site(ti=0.1), V80()
    peers = {
        "jensen-area": PropagateDownwind(*farm, NOJDeficit(ct2a_mom1d, 0.04), SquaredSum()),
        "bastankhah": gaussian_models.Bastankhah_PorteAgel_2014(*farm, k=0.0324555),
        "niayifar": gaussian_models.Niayifar_PorteAgel_2016(*farm),
        "turbopark": turbopark.Nygaard_2022(*farm),
    }
    rows = []
    for wake, peer in peers.items():
        problem = replace(wflo.load_problem("horns-rev"), wake=wake, turbulence=0.1)
        problem = replace(problem, wake_expansion=0.04 if peer is peers["jensen-area"] else None)
        ours, theirs = (
            partial(wflo.evaluate, problem, np.c_[wt_x, wt_y]),
            partial(peer.aep, wt_x, wt_y),
        )
        aep_mwh, pywake_mwh = ours().aep_mwh, 1000 * float(theirs())
        if not math.isclose(aep_mwh, pywake_mwh, rel_tol=5e-4):
            raise SystemExit(f"{wake}: PyWake gives {pywake_mwh} MWh, but wflo gives {aep_mwh}")
        times = dict(zip(("seconds", "pywake_seconds"), fastest([ours, theirs], rounds)))
        rows.append({"wake": wake, "aep_mwh": aep_mwh, "pywake_aep_mwh": pywake_mwh} | times)
    return rows


def cone(downwind_m: float, across_m: float, diameter_m: float, ct: float) -> float:
    """Jensen's wake, as a user would write it."""
    radius = diameter_m / 2 + 0.075 * downwind_m
    return (1 - math.sqrt(1 - ct)) * (diameter_m / 2 / radius) ** 2 * (abs(across_m) < radius)


def bell(downwind_m: float, across_m: float, diameter_m: float, ct: float) -> float:
    """IEA Task 37's Gaussian wake, as a user would write it."""
    sigma = 0.0324555 * downwind_m + diameter_m / math.sqrt(8)
    depth = 1 - math.sqrt(1 - ct * diameter_m**2 / (8 * sigma**2))
    return depth * math.exp(-(across_m**2) / (2 * sigma**2))


def own_wake(rounds: int) -> Rows:
    """Time a score and an ant under the built-in `jensen`, and under a user's two functions."""
    rows = []
    wakes: dict[str, Any] = {"jensen": "jensen", "own cone": cone, "own bell": bell}
    for name, (ants, _) in PROBLEMS.items():
        base = wflo.load_problem(name)
        layout = wflo.random_layout(base, base.turbines or 0)
        for label, wake in wakes.items():
            problem = replace(base, wake=wake)
            search = partial(wflo.optimize, problem, evaluations=ants)
            score_s, search_s = fastest([partial(wflo.evaluate, problem, layout), search], rounds)
            times = {"evaluate_seconds": score_s, "ant_seconds": search_s / ants}
            rows.append({"problem": name, "wake": label} | times)
    return rows


def outline(rounds: int) -> Rows:
    """Time the ants on a wavy outline with many zones cut out, and on an octagon of its size."""
    rows = []
    for name, (ants, radius_m) in PROBLEMS.items():
        angle = np.linspace(0, 2 * np.pi, VERTICES - 12 * ZONES, endpoint=False)
        wavy = radius_m * (1 + 0.04 * np.sin(7 * angle) + 0.01 * np.sin(53 * angle))
        ring = np.c_[wavy * np.cos(angle), wavy * np.sin(angle)]
        rng, side = np.random.default_rng(0), math.isqrt(ZONES) + 1
        cells = rng.permutation(np.indices((side, side)).reshape(2, -1).T)[:ZONES]
        centres = ((cells + rng.uniform(0.2, 0.8, cells.shape)) / side - 0.5) * 1.3 * radius_m
        zones = shapely.MultiPoint(centres).buffer(radius_m / 70, quad_segs=3)
        shapes = shapely.Polygon(ring).difference(zones), shapely.Polygon(ring[:: len(ring) // 8])
        problems = [replace(wflo.load_problem(name), site=wflo.Site.from_shape(s)) for s in shapes]
        times = fastest([partial(wflo.optimize, p, evaluations=ants) for p in problems], rounds)
        rows.append(
            {"problem": name, "zones": len(shapes[0].interiors)}
            | {"vertices": sum(len(each) - 1 for each in problems[0].site.outlines())}
            | {"ant_seconds": times[0] / ants, "plain_ant_seconds": times[1] / ants}
        )
    return rows
