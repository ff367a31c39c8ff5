from functools import partial

import numpy as np
import pytest
import shapely
from scipy.stats import ncx2

from wflo_lib import wakes
from wflo_lib._util.files import source_path
from wflo_lib.wakes._gaussian import rotor_mean
from wflo_lib.wakes._model import Setting
from wflo_lib.wakes._table import MODELS


def test_the_jensen_wake_carries_the_same_missing_flow_all_the_way():
    s = np.array([10, 300, 4000])
    radius = wakes.expanded_radius(20, 0.88) + 0.09 * s
    missing = wakes.deficit("jensen", s, 0, 40, 0.88, 0.09) * radius**2
    assert missing == pytest.approx(2 * wakes.induction(0.88) * 27.881**2, rel=1e-4)


def test_the_gaussian_wake_carries_the_momentum_that_the_thrust_took():
    r = np.linspace(0, 1000, 20_001)
    deficit = wakes.deficit("gaussian", 700, r, 130, 8 / 9, 0.0324555)
    momentum = np.trapezoid(deficit * (1 - deficit) * 2 * np.pi * r, r)
    assert momentum == pytest.approx(8 / 9 * np.pi * 65**2 / 2, rel=1e-6)


@pytest.mark.parametrize("across", [0, 19, 21, 60, 99, 101])
def test_the_covered_share_is_the_overlap_of_two_discs(across):
    wake, rotor = (
        shapely.Point(c, 0).buffer(r, quad_segs=2000) for c, r in ((0, 60), (across, 40))
    )
    full = wakes.deficit("jensen-rotor", 500, 0, 80, 0.8, 0.04)
    share = wakes.deficit("jensen-area", 500, across, 80, 0.8, 0.04) / full
    assert share == pytest.approx(wake.intersection(rotor).area / rotor.area, abs=1e-6)


@pytest.mark.parametrize("wake", wakes.WAKES)
def test_a_thrust_of_one_or_more_gives_a_finite_deficit(wake):
    none, one, more = wakes.deficit(wake, 300, 0, 80, np.array([0.0, 1.0, 1.3]), 0.04)
    assert none == 0 < one <= more <= 1


@pytest.mark.parametrize("wake", wakes.WAKES[:4])  # the others take it as it is, as PyWake does
def test_a_thrust_above_one_counts_as_one(wake):
    one, more = wakes.deficit(wake, 300, 0, 80, np.array([1.0, 1.3]), 0.04)
    assert more == pytest.approx(one, rel=1e-12)


@pytest.mark.parametrize(("narrowest", "error"), [(0.25, 1e-6), (0.2, 2e-4)])
def test_the_mean_of_a_bell_over_a_rotor_is_the_non_central_chi_squared(narrowest, error):
    sigma, c = np.meshgrid(np.geomspace(narrowest, 20, 60), np.linspace(0, 12, 241))
    q = (0.5 / sigma) ** 2
    expected = 2 / q * ncx2.cdf(q, 2, c**2)
    assert rotor_mean(q / 2, c**2 / 2) == pytest.approx(expected, abs=error)


@pytest.mark.parametrize("wake", wakes.WAKES)
def test_a_wake_is_nothing_beyond_the_reach_that_it_states(wake):
    model, setting = MODELS[wake], Setting.of_one_type(40.0, 70.0, 0.04, 0.08)
    s = np.geomspace(1, 1e5, 200)
    _, width, growth = model.start(0.85, setting.turbulence, setting)
    reach, spread = model.reach(width, growth, setting, model.sigmas[0])
    for ct in 0.1, 0.5, 0.85:
        at = partial(wakes.deficit, wake, s, diameter_m=80, ct=ct, expansion=0.04, turbulence=0.08)
        assert (at(across_m=1.0001 * (reach + spread * s)) <= 1e-7 * at(across_m=0)).all()


def test_a_west_wind_blows_towards_the_east():
    assert wakes.wind_frame([100, 30], 270) == pytest.approx((100, 30))


def test_the_reference_page_has_a_row_for_every_wake():
    page = source_path("book", "wakes.md").read_text(encoding="utf-8")
    assert all(f"| `{wake}` |" in page for wake in wakes.WAKES)
