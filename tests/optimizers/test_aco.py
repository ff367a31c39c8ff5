import numba
import numpy as np
import pytest

import wflo_lib as wflo
from wflo_lib.optimizers._aco import _allocate_ants, _Colony

B = wflo.load_problem("mosetti-b")


@pytest.mark.parametrize(
    ("case", "turbines", "paper_kw"),
    [("a", 30, 15_343), ("b", 40, 18_624), ("b", 41, 18_965), ("c", 39, 33_127), ("c", 40, 33_786)],
)
def test_the_ten_run_mean_reaches_the_paper_s(case, turbines, paper_kw):
    problem = wflo.load_problem(f"mosetti-{case}")
    runs = [wflo.optimize(problem, turbines, seed=seed) for seed in range(10)]
    assert np.mean([run.score.power_kw for run in runs]) >= 0.995 * paper_kw


def test_the_history_holds_the_best_layouts_with_their_power_and_pheromone():
    result = wflo.optimize(B, 25, ants=30, iterations=400)
    history = result.history
    assert history.evaluations.tolist() == list(range(0, 12_001, 30))
    assert (np.diff(history.power_kw) > -1e-9).all()
    assert (history.layouts[-1] == result.layout).all()
    for frame in 0, 1, 333, 334, -1:
        fresh = wflo.evaluate(B, history.layouts[frame])
        loss = 518.4 - fresh.turbine_power_kw
        assert fresh.feasible
        assert history.power_kw[frame] == pytest.approx(fresh.power_kw, rel=1e-12)
        assert history.pheromone[frame] == pytest.approx(loss / loss.sum(), abs=1e-10)


def test_a_long_history_is_thinned_and_a_short_last_iteration_keeps_the_budget():
    history = wflo.optimize(B, 25, ants=3, evaluations=7001).history
    assert len(history.evaluations) <= 1001
    assert (np.diff(history.evaluations) > 0).all()
    assert history.evaluations[-1] == 7001
    fresh = [wflo.evaluate(B, layout).power_kw for layout in history.layouts]
    assert history.power_kw == pytest.approx(fresh, rel=1e-12)


@pytest.mark.parametrize("rule", [True, False])
def test_a_kept_move_helps_its_own_turbine_only_under_the_rule(rule):
    layouts = wflo.optimize(B, 25, ants=1, iterations=1000, own_power_rule=rule).history.layouts
    gains = []
    for before, after in zip(layouts, layouts[1:]):
        gain = wflo.evaluate(B, after).turbine_power_kw - wflo.evaluate(B, before).turbine_power_kw
        gains += gain[(before != after).any(axis=1)].tolist()
    assert len(gains) > 20
    assert (min(gains) > 0) == rule


def test_a_lone_ant_goes_to_the_turbine_that_loses_most():
    history = wflo.optimize(B, 25, ants=1, iterations=500).history
    frames, moved = np.nonzero(np.diff(history.layouts, axis=0).any(axis=2))
    assert len(moved) > 10
    assert (moved == history.pheromone[frames].argmax(axis=1)).all()


def test_ants_are_rounded_by_largest_remainder():
    allocate = numba.njit(lambda *arguments: _allocate_ants(*arguments))

    def allocated(tau, ants):
        n = len(tau)
        colony = _Colony(ants, True, True, False, np.array(tau), np.empty(n), np.empty(n, np.int64))
        allocate(colony, ants, np.zeros(n))
        return colony.allocation.tolist()

    assert allocated([0.14, 0.26, 0.0, 0.6], 10) == [1, 3, 0, 6]
    assert sum(allocated([1 / 7] * 7, 200)) == 200


def test_the_search_stops_when_nothing_is_lost():
    result = wflo.optimize(wflo.load_problem("mosetti-a"), 8)
    assert result.score.efficiency == pytest.approx(1, abs=1e-12)
    assert result.evaluations < 200_000


@pytest.mark.parametrize(
    "options", [{"pheromone": False}, {"steps": "fixed"}, {"steps": "uniform"}]
)
def test_each_variant_takes_its_own_way_uphill(options):
    variant, paper = (wflo.optimize(B, 25, iterations=10, **each) for each in (options, {}))
    assert variant.history.power_kw[0] == paper.history.power_kw[0] < variant.score.power_kw
    assert variant.score.power_kw != paper.score.power_kw
