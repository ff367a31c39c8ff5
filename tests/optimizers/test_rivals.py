import dataclasses

import numpy as np
import pytest
import shapely

import wflo_lib as wflo
from wflo_lib.optimizers._support import cable_estimates

RIVALS = ["random", "ga", "cmaes", "acor"]
SQUARE = wflo.load_problem("mosetti-b")
ELL = shapely.box(0, 0, 1500, 1500) - shapely.box(600, 600, 1500, 1500)
ISLANDS = (ELL - shapely.box(100, 100, 400, 400)) | shapely.box(2000, 0, 2400, 400)
SITES = {
    "circle": wflo.Site.circle(700),
    "islands at UTM size": wflo.Site.from_shape(shapely.transform(ISLANDS, lambda xy: xy + 6e6)),
}


@pytest.mark.parametrize("site", SITES)
@pytest.mark.parametrize("method", RIVALS)
def test_the_budget_is_exact_and_the_layout_lies_on_the_land(method, site, monkeypatch):
    calls = []
    monkeypatch.setattr(
        cable_estimates, "rough_score", lambda *a: calls.append(1) or wflo.evaluate(*a)
    )
    problem = dataclasses.replace(SQUARE, site=SITES[site])
    result = wflo.optimize(problem, 12, method, evaluations=137)
    assert len(calls) == result.evaluations == 137
    assert problem.site.shape.buffer(0.01).covers(shapely.MultiPoint(result.layout))
    assert shapely.minimum_clearance(shapely.MultiPoint(result.layout)) >= 200 - 1e-6


@pytest.mark.parametrize("method", RIVALS)
def test_the_seed_alone_decides(method):
    def layout(seed):
        return wflo.optimize(SQUARE, 10, method, seed=seed, evaluations=150).layout

    state = repr(np.random.get_state())  # noqa: NPY002
    assert np.array_equal(layout(1), layout(1))
    assert not np.array_equal(layout(1), layout(2))
    assert repr(np.random.get_state()) == state  # noqa: NPY002


@pytest.mark.parametrize(("turbines", "evaluations"), [(1, 300), (5, 1), (90, 60)])
@pytest.mark.parametrize("method", RIVALS)
def test_the_extremes_end_in_a_feasible_layout(method, turbines, evaluations):
    result = wflo.optimize(SQUARE, turbines, method, evaluations=evaluations)
    assert (result.score.feasible, result.evaluations) == (True, evaluations)


@pytest.mark.parametrize("method", RIVALS[1:])
def test_each_beats_random_search(method):
    ours, chance = (wflo.optimize(SQUARE, 20, m, evaluations=2000) for m in (method, "random"))
    assert ours.score.power_kw > chance.score.power_kw
