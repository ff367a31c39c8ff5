"""Every wake model against PyWake's own, and the bridge in both directions."""

from dataclasses import replace

import numpy as np
import pytest
from py_wake.deficit_models import GCLDeficit, NOJDeficit
from py_wake.deficit_models.gaussian import IEA37SimpleBastankhahGaussianDeficit
from py_wake.deficit_models.utils import ct2a_mom1d
from py_wake.examples.data import wtg_path
from py_wake.examples.data.hornsrev1 import V80, Hornsrev1Site
from py_wake.examples.data.iea37 import IEA37_WindTurbines, IEA37Site
from py_wake.examples.data.lillgrund import SWT23, LillgrundSite
from py_wake.literature.gaussian_models import Bastankhah_PorteAgel_2014, Niayifar_PorteAgel_2016
from py_wake.literature.turbopark import Nygaard_2022
from py_wake.rotor_avg_models import RotorCenter
from py_wake.site import UniformSite, XRSite
from py_wake.site.shear import PowerShear
from py_wake.superposition_models import SquaredSum
from py_wake.wind_farm_models import PropagateDownwind
from py_wake.wind_turbines import WindTurbines
from xarray import Dataset

import wflo_lib as wflo
from wflo_lib.bridge import from_pywake, to_pywake
from wflo_lib.wakes import WAKES


def squared(deficit):
    return lambda site, turbine: PropagateDownwind(site, turbine, deficit(), SquaredSum())


# Made here as PyWake's manual makes them, with nothing of ours. `jensen` is held to a closed form
# and to published layouts in test_farm.py.
THEIRS = {
    "jensen-rotor": squared(lambda: NOJDeficit(ct2a_mom1d, 0.05, RotorCenter())),
    "jensen-area": squared(lambda: NOJDeficit(ct2a_mom1d, 0.05)),
    "gaussian": squared(IEA37SimpleBastankhahGaussianDeficit),
    "bastankhah": lambda site, turbine: Bastankhah_PorteAgel_2014(site, turbine, k=0.04),
    "niayifar": Niayifar_PorteAgel_2016,
    "turbopark": Nygaard_2022,
}


def test_every_wake_has_an_independent_check():
    assert {"jensen", *THEIRS} == set(WAKES)


@pytest.mark.parametrize(
    ("wake", "quoted_mwh"),
    [
        ("jensen-area", 662_995.6),
        ("bastankhah", 664_386.5),
        ("niayifar", 689_722.4),
        ("turbopark", 634_472.3),
    ],
)
def test_horns_rev_matches_pywake_2_6_20(wake, quoted_mwh):
    problem = wflo.load_problem("horns-rev", wake=wake, turbulence=0.1)
    assert wflo.evaluate(problem, problem.layout).aep_mwh == pytest.approx(quoted_mwh, rel=2e-4)


def test_the_help_s_figures_for_the_simplified_gaussian_hold():
    from wflo_lib.wakes._table import MODELS

    problems = [wflo.load_problem("horns-rev", wake=wake) for wake in ("gaussian", "bastankhah")]
    simple, full = (1 - wflo.evaluate(p, p.layout).efficiency for p in problems)
    assert f"loses {simple:.1%} under it, and {full:.1%} under" in MODELS["gaussian"].summary


@pytest.mark.parametrize("wake", THEIRS)
@pytest.mark.parametrize(("site", "turbine"), [(LillgrundSite, SWT23), (Hornsrev1Site, V80)])
def test_a_pywake_model_is_recognised_and_scores_the_same(wake, site, turbine):
    site, turbine = site(ti=0.07) if site is Hornsrev1Site else site(), turbine()
    site.default_wd = np.arange(2, 360, 15)
    theirs = THEIRS[wake](site, turbine)
    problem = from_pywake(site, turbine, wake=theirs)
    assert problem.wake == wake
    for layout in problem.layout[:48], wflo.random_layout(problem, 25):
        expected_mwh = 1000 * theirs(*layout.T).aep().sum(["wd", "ws"]).values
        ours = wflo.evaluate(problem, layout).turbine_power_kw * 8.76
        assert ours == pytest.approx(expected_mwh, rel=2e-5)


def lopsided(downwind_m, across_m, diameter_m, ct):
    return 0.3 * ct / (1 + downwind_m / 500) if -20 < across_m < 150 else 0.0


@pytest.mark.parametrize("wake", [*WAKES, lopsided])
@pytest.mark.parametrize("turbine", ["mosetti-b", "horns-rev"])
def test_a_problem_s_energy_is_the_same_in_pywake(wake, turbine):
    rng = np.random.default_rng(0)
    rose = wflo.WindRose(
        rng.uniform(0, 360, 9), [0, 6, 11, 30], rng.dirichlet([1] * 36).reshape(9, 4)
    )
    turbine = wflo.load_problem(turbine).turbine
    problem = wflo.load_problem("mosetti-b", wake=wake, wind=rose, turbine=turbine)
    problem = replace(problem, turbulence=0.06, wake_expansion=0.05)
    layout = wflo.random_layout(problem, 15)
    score = wflo.evaluate(problem, layout)
    assert abs(score.efficiency - 1) > 0.01  # above cut-out, a wake can be a gain
    assert 1000 * to_pywake(problem).aep(*layout.T) == pytest.approx(score.aep_mwh, rel=1e-5)


def test_the_model_also_answers_for_other_directions_and_speeds():
    problem = wflo.load_problem("horns-rev")
    layout = problem.layout[:12]
    aep_gwh = to_pywake(problem).aep(*layout.T, wd=np.arange(0.5, 360), ws=np.arange(3, 26))
    assert 1000 * aep_gwh == pytest.approx(wflo.evaluate(problem, layout).aep_mwh, rel=5e-4)


def test_a_problem_survives_the_round_trip():
    problem = wflo.load_problem("iea37-16")
    model = to_pywake(problem)
    back = from_pywake(model.site, model.windTurbines, boundary=problem.site, wake=model)
    aep_mwh = wflo.evaluate(back, problem.layout).aep_mwh
    assert back.wake == "gaussian" and aep_mwh == pytest.approx(366_941.57, rel=2e-5)


@pytest.mark.parametrize(
    ("site", "turbine"),
    [
        (lambda: IEA37Site(16), IEA37_WindTurbines),
        (lambda: UniformSite([0.3, 0.7], ws=9, shear=PowerShear(50, 0.2)), V80),
        (Hornsrev1Site, lambda: WindTurbines.from_WAsP_wtg(f"{wtg_path}/NEG-Micon-2750.wtg")),
    ],
)
def test_other_kinds_of_site_and_turbine_come_across(site, turbine):
    site, turbine, corners = site(), turbine(), [[0, 0], [2500, 0], [2500, 2000], [0, 2000]]
    site.default_wd = np.arange(0, 360, 22.5)
    if len(site.default_ws) > 1:  # at cut-in exactly, the faintest wake would stop a turbine
        site.default_ws = np.arange(3.5, 27)
    problem = from_pywake(site, turbine, boundary=corners, wake="bastankhah", wake_expansion=0.04)
    layout = wflo.random_layout(problem, 12)
    expected = 1000 * THEIRS["bastankhah"](site, turbine).aep(*layout.T)
    assert wflo.evaluate(problem, layout).aep_mwh == pytest.approx(expected, rel=1e-4)
    assert problem.site.area_m2 == pytest.approx(5e6)


def hilly():
    data = {"Speedup": ("x", [1.0, 1.2]), "P": 1.0, "TI": 0.1}
    return XRSite(Dataset(data, coords={"x": [0, 1000]}))


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        (lambda: {"site": hilly()}, "Speedup vary with place"),
        (lambda: {"site": V80()}, "site and then its turbine"),
        (lambda: {"site": UniformSite()}, "boundary="),
        (
            lambda: {"turbine": WindTurbines.from_WindTurbine_lst([V80(), SWT23()])},
            "several turbine",
        ),
        (lambda: {"wake": squared(GCLDeficit)(Hornsrev1Site(), V80())}, "GCLDeficit"),
        (lambda: {"wake": squared(NOJDeficit)(Hornsrev1Site(), V80())}, "ct2a_madsen"),
        (lambda: {"wake": "FugaDeficit"}, "unknown wake model 'FugaDeficit'"),
    ],
)
def test_what_cannot_be_carried_across_is_refused_by_name(changes, named):
    with pytest.raises(wflo.InputError, match=named):
        from_pywake(**{"site": Hornsrev1Site(), "turbine": V80()} | changes())
