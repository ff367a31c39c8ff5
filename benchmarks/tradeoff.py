"""Horns Rev 1's front of energy against cable: our sweep, and pymoo's NSGA-II in the same time.

    python benchmarks/tradeoff.py

It writes data/benchmarks/tradeoff.json, whose layouts the chapter "No one best farm" rescores.
"""

import json
import time
from concurrent.futures import ProcessPoolExecutor
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.mutation import Mutation
from pymoo.core.problem import ElementwiseProblem
from pymoo.core.repair import Repair
from pymoo.core.termination import NoTermination
from pymoo.operators.crossover.ux import UniformCrossover

import wflo_lib as wflo
from wflo_lib import tradeoff
from wflo_lib._kernel.steps import log_uniform_steps
from wflo_lib._scoring.compiled import compiled
from wflo_lib._util.checks import Array
from wflo_lib.optimizers._support.cable_estimates import EstimatingScorer
from wflo_lib.optimizers._support.start import step_range

SEEDS, POINTS, MOVES, POPULATION = 3, 6, 200_000, 20
SETTINGS: dict[str, Any] = {
    "substation": (428951, 6151997),
    "cable_capacity": 8,
    "turbulence": 0.1,
    "turbine_class": "IC",
}
PROBLEM = wflo.load_problem("horns-rev", **SETTINGS)
BUILT = np.array(PROBLEM.layout)
STORE = Path(__file__).parents[1] / "data" / "benchmarks" / "tradeoff.json"


def nsga2(seconds: float, seed: int) -> tuple[list[Array], int]:
    """Return layouts along NSGA-II's front, and how many it scored.

    It has our start, steps, repair and wakes, and the library's quick estimate of cable.
    """
    rng, ready, scorer = np.random.default_rng(seed), compiled(PROBLEM), EstimatingScorer(PROBLEM)
    repair, rule = wflo.Objective(PROBLEM, len(BUILT)).repair, ready.class_rule
    assert rule

    class Farm(ElementwiseProblem):
        def _evaluate(self, x: Array, out: dict[str, Any], *_: Any, **__: Any) -> None:
            layout = x.reshape(-1, 2).copy()
            score = scorer.score(layout)
            out["F"], out["G"] = [-score.aep_mwh, score.cable_m], [len(score.violations)]

    class StepMutation(Mutation):
        def _do(self, problem: Any, X: Array, **_: Any) -> Array:
            layouts = X.reshape(len(X), -1, 2).copy()
            for layout in layouts:
                moved = rng.choice(len(layout), rng.integers(1, 4), replace=False)
                layout[moved] += log_uniform_steps(rng, len(moved), *step_range(PROBLEM))
            return layouts.reshape(X.shape)

    class TurbineCrossover(UniformCrossover):
        """Takes each turbine from one parent or the other, with both of its coordinates."""

        def _do(self, problem: Any, X: Array, **_: Any) -> Array:
            swapped = np.repeat(rng.random((X.shape[1], len(BUILT))) < 0.5, 2, axis=1)
            return np.where(swapped, X[::-1], X)

    class RepairLayouts(Repair):
        def _do(self, problem: Any, X: Array, **_: Any) -> Array:
            return np.array([repair(x.reshape(-1, 2)).ravel() for x in X])

    starts = np.tile(BUILT.ravel(), (POPULATION, 1))
    starts[1:] = StepMutation()._do(None, starts[1:])
    search = NSGA2(
        POPULATION,
        starts,
        crossover=TurbineCrossover(),
        mutation=StepMutation(),
        repair=RepairLayouts(),
    )
    farm = Farm(n_var=BUILT.size, n_obj=2, n_ieq_constr=1)
    search.setup(farm, termination=NoTermination(), seed=seed)
    scorer.score(BUILT).cable_m  # noqa: B018 (its one routing, which sets the estimate's scale)
    end = time.process_time() + seconds
    while time.process_time() < end:
        search.next()
    best = search.opt.get("X")[np.argsort(search.opt.get("F")[:, 1])]
    spread = np.unique(np.linspace(0, len(best) - 1, POINTS).round().astype(int))
    return [x.reshape(-1, 2) for x in best[spread]], search.evaluator.n_eval


def design(layout: Array) -> dict[str, Any]:
    """Return a layout with its tree of cables, which spares the book a search for each."""
    score = wflo.evaluate(PROBLEM, layout)
    assert score.feasible and score.cables
    return {"layout": layout.tolist(), "parents": score.cables.parents.tolist()}


def race(seed: int) -> dict[str, Any]:
    """Run the sweep, then NSGA-II for as long. Only the sweep is charged for its full routings."""
    list(tradeoff.sweep(PROBLEM, points=2, evaluations=100))  # compiling is charged to neither
    began, ours = time.process_time(), []
    for price, result in tradeoff.sweep(PROBLEM, points=POINTS, seed=seed, evaluations=MOVES):
        ours.append(design(result.layout) | {"kw_per_m": price})
    seconds = time.process_time() - began
    layouts, scored = nsga2(seconds, seed)
    theirs = [design(layout) for layout in layouts]
    return {"seconds": seconds, "sweep": ours, "nsga2": theirs, "nsga2_evaluations": scored}


def main() -> None:
    """Race on each seed, and store the layouts."""
    stored: dict[str, Any] = {"pymoo": version("pymoo"), "moves": MOVES}
    with ProcessPoolExecutor(SEEDS) as pool:
        runs = pool.map(race, range(SEEDS))
        rows = wflo.optimize(PROBLEM, method="rows").layout
        stored |= {"built": design(BUILT), "rows": design(rows), "runs": list(runs)}
    STORE.write_text(json.dumps(stored, separators=(",", ":")) + "\n")


if __name__ == "__main__":
    main()
