"""The functions that round alike everywhere, and the runs that rest on them."""

import math
from pathlib import Path

import numpy as np
import pytest

import wflo_lib as wflo
from wflo_lib._kernel.steps import log_uniform_steps
from wflo_lib._util import portable
from wflo_lib.readers import read_layout

X = np.random.default_rng(0).random(500)


def test_each_agrees_with_the_system_s_function():
    assert portable.exp(40 * X - 30) == pytest.approx(np.exp(40 * X - 30), rel=1e-15, abs=0)
    assert portable.exp(np.float64(-1e9)) == 0
    assert portable.sin_of_turns(X) == pytest.approx(np.sin(2 * np.pi * X), abs=2e-15)
    for x in 6 * X[:50]:
        assert portable.cos_and_sin(x) == pytest.approx((math.cos(x), math.sin(x)), abs=3e-16)
        assert portable.log(x) == pytest.approx(math.log(x), rel=1e-15)


@pytest.mark.parametrize(
    ("folder", "method", "budget"),
    [("killed-study", "aco", 400_000), ("study", "aco", 2000), ("study", "annealing", 2000)],
)
def test_a_seed_gives_its_released_layout_to_a_micrometre(folder, method, budget):
    stored = Path(__file__).parent / "released" / "a09bfb4" / folder / "layouts"
    for seed in 0, 1:
        released = read_layout(stored / f"mosetti-b_{method}_n40_seed{seed}.csv").positions
        found = wflo.optimize(wflo.load_problem("mosetti-b"), 40, method, seed, budget).layout
        assert np.abs(found - released).max() < 1e-6


def test_steps_are_normal_draws_times_a_log_uniform_scale():
    ours = log_uniform_steps(np.random.default_rng(0), 50_000, 3, 1500)
    rng = np.random.default_rng(0)
    plain = 3 * 500 ** rng.random((50_000, 1)) * rng.standard_normal((50_000, 2))
    np.testing.assert_allclose(ours, plain, rtol=1e-13)
