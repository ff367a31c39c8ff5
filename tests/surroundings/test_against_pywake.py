"""A site that varies, against models that are made in PyWake alone, and through the bridge."""

from dataclasses import replace

import numpy as np
import pytest
from py_wake.deficit_models import NOJDeficit
from py_wake.deficit_models.utils import ct2a_mom1d
from py_wake.examples.data.hornsrev1 import V80, Hornsrev1Site
from py_wake.examples.data.lillgrund import SWT23
from py_wake.examples.data.ParqueFicticio import ParqueFicticio_path
from py_wake.noise_models.iso import ISONoiseModel
from py_wake.site import WaspGridSite, XRSite
from py_wake.site.shear import PowerShear
from py_wake.superposition_models import SquaredSum
from py_wake.wind_farm_models import PropagateDownwind
from py_wake.wind_turbines import WindTurbine, WindTurbines
from py_wake.wind_turbines.power_ct_functions import DensityCompensation, PowerCtTabular
from xarray import Dataset

import wflo_lib as wflo
from wflo_lib._problems.north import aligned
from wflo_lib.bridge import from_pywake, to_pywake
from wflo_lib.farm import reference_power_kw
from wflo_lib.surroundings import Neighbour, Noise, WindGrid
from wflo_lib.wakes import WAKES

WEIBULL = ["Sector_frequency", "Weibull_A", "Weibull_k"]
HORNS_REV = wflo.load_problem("horns-rev")
SQUARE = [[0, 0], [1000, 0], [1000, 1000], [0, 1000]]
OURS = np.array([[0, 100], [450, 130], [900, 60], [300, 700], [800, 850]], dtype=float)
THEIRS = np.array([[-700, 110], [-1200, 190], [-600, 720], [1600, 90]], dtype=float)
# The eight turbines on the ridge of PyWake's ParqueFicticio.
RIDGE = (263_000, 6_504_000) + np.array(
    [
        [655.0, 891.1, 1022.2, 1058.9, 1095.6, 1022.2, 1022.2, 936.5],
        [2601, 2394, 2124, 1891, 1585, 1365, 1145, 802],
    ]
).T


def jensen(site, turbines, k=0.075):
    return PropagateDownwind(site, turbines, NOJDeficit(ct2a_mom1d, k), SquaredSum())


def each_mwh(result):
    return 1000 * result.aep().sum(["wd", "ws"]).values


def ours_mwh(problem, layout):
    return 8.76 * wflo.evaluate(problem, layout).turbine_power_kw


@pytest.fixture(scope="module")
def parque():
    # By default PyWake would write a cache into its own folder.
    return WaspGridSite.from_wasp_grd(ParqueFicticio_path, speedup_using_pickle=False)


def outline(site):
    (west, east), (south, north) = (site.ds[axis].values[[0, -1]] for axis in "xy")
    return wflo.Site.rectangle(west, south, east, north)


def test_parque_ficticio_makes_what_pywake_gives_with_no_speedup(parque, caplog):
    problem = from_pywake(parque, V80(), boundary=outline(parque), wake=jensen(parque, V80()))
    assert (problem.wake, problem.expansion) == ("jensen-area", 0.075)
    assert "leaves out speed-ups within the farm, the wind's turning" in caplog.text
    theirs = jensen(XRSite(parque.ds[WEIBULL].assign(TI=0.1)), V80())
    block = problem.site.bounds[:2] + 320 * (1 + np.indices((5, 5)).reshape(2, -1).T)
    for layout in RIDGE, block:
        assert ours_mwh(problem, layout) == pytest.approx(each_mwh(theirs(*layout.T)), rel=1e-5)
    assert wflo.evaluate(problem, RIDGE).aep_mwh == pytest.approx(53_080, abs=5)


def test_a_site_that_keeps_its_sectors_apart_comes_across_as_such(parque):
    methods = {"x": "linear", "y": "linear", "h": "linear", "wd": "nearest"}
    site = XRSite(parque.ds[WEIBULL].assign(TI=0.1), RIDGE, methods)
    expected = each_mwh(jensen(site, V80())(*RIDGE.T))
    problem = from_pywake(site, V80(), wake_expansion=0.075)
    assert ours_mwh(problem, RIDGE) == pytest.approx(expected, rel=1e-5)
    assert expected.sum() > 1.03 * 53_080


def slope(**more):
    data = {"Sector_frequency": ("wd", [0.2, 0.1, 0.3, 0.4]), "Weibull_A": 7.0, "Weibull_k": 2.0}
    data |= {"Speedup": (("x", "y"), [[1.0, 1.1], [1.3, 1.2]]), "TI": 0.1} | more
    return Dataset(data, {"x": [0, 1000], "y": [0, 1000], "wd": [0, 90, 180, 270], "h": [10, 50]})


def test_a_speedup_of_one_weibull_wind_scales_a_lone_turbine_s_wind():
    site = XRSite(slope(), default_ws=np.arange(0.1, 21, 0.2))
    expected = 1000 * jensen(site, V80()).aep([700], [400])
    problem = from_pywake(XRSite(slope()), V80(), boundary=SQUARE)
    assert ours_mwh(problem, [[700, 400]]) == pytest.approx([expected], rel=3e-3)


@pytest.mark.parametrize(
    ("site", "named"),
    [
        (lambda: XRSite(slope(), shear=PowerShear()), "shear"),
        (lambda: XRSite(slope(Weibull_k=("i", [2, 3]))), "Weibull_k by i"),
        (lambda: XRSite(slope(Weibull_k=("h", [2, 3]))), "from 10 to 50 m, and the hub is at 70"),
        (lambda: XRSite(slope(Air_density=("x", [1.1, 1.2]))), "Air_density that varies"),
        (lambda: XRSite(slope().assign_coords(x=[5000, 6000])), "misses 100% of the site"),
    ],
)
def test_what_a_grid_cannot_hold_is_refused_by_name(site, named):
    with pytest.raises(wflo.InputError, match=named):
        from_pywake(site(), V80(), boundary=SQUARE)


def on_a_grid(directions_deg, step_deg=15, corner=(0, 0), crs=None):
    rng, shape = np.random.default_rng(0), (3, 4, len(directions_deg))
    x, y = corner[0] + np.array([0, 400, 1000]), corner[1] + np.linspace(0, 1000, 4)
    frequency = rng.dirichlet([3] * shape[2], shape[:2])
    grid = WindGrid(
        x, y, directions_deg, frequency, rng.uniform(6, 11, shape), rng.uniform(1.7, 2.6, shape)
    )
    site = replace(wflo.Site.rectangle(x[0], y[0], x[-1], y[-1]), crs=crs)
    wind = aligned(grid.mean_rose(site).refined(step_deg), site)
    return replace(HORNS_REV, site=site, wind=wind, wind_grid=grid, layout=None)


@pytest.mark.parametrize(
    ("directions_deg", "place"),
    [
        (np.arange(0, 360, 30), {}),
        ([200, 290, 20, 110], {}),
        ([270], {"step_deg": 2}),
        (np.arange(0, 360, 45), {"corner": (300_000, 6_500_000), "crs": "EPSG:32632"}),
    ],
    ids=["usual", "offset", "one sector", "true north"],
)
def test_a_grid_s_energy_is_the_same_in_pywake(directions_deg, place):
    problem = on_a_grid(directions_deg, **place)
    layout, model = OURS + problem.site.bounds[:2], to_pywake(problem)
    assert isinstance(model.site, XRSite) and "Speedup" not in model.site.ds
    expected = ours_mwh(problem, layout)
    assert each_mwh(model(*layout.T)) == pytest.approx(expected, rel=1e-3)
    assert 1000 * model.aep(*layout.T) == pytest.approx(expected.sum(), rel=1e-3)


def test_a_grid_survives_the_round_trip_and_answers_for_other_winds():
    problem = on_a_grid([200, 290, 20, 110], step_deg=2)
    model, expected = to_pywake(problem), ours_mwh(problem, OURS)
    back = from_pywake(model.site, model.windTurbines, boundary=problem.site, wake=model)
    assert ours_mwh(back, OURS) == pytest.approx(expected, rel=1e-4)
    other = model.aep(*OURS.T, wd=np.arange(0.5, 360), ws=np.arange(3.25, 25, 0.5))
    assert 1000 * other == pytest.approx(expected.sum(), rel=2e-3)


def test_unequal_sectors_are_refused_by_name():
    with pytest.raises(wflo.InputError, match="unequal sectors"):
        to_pywake(on_a_grid([0, 100, 250]))


@pytest.mark.parametrize("density", [1.0, 1.3])
def test_density_is_pywake_s_density_compensation(density):
    speeds = np.arange(3, 26)
    curves = PowerCtTabular(
        speeds,
        V80().power(speeds),
        "w",
        V80().ct(speeds),
        ws_cutin=3,
        ws_cutout=25,
        additional_models=[DensityCompensation(1.225)],
    )
    turbine, site = WindTurbine("V80", 80, 70, curves), Hornsrev1Site()
    site.default_wd = np.arange(0, 360, 10)
    expected = each_mwh(jensen(site, turbine)(*OURS.T, Air_density=density))
    standard = from_pywake(site, turbine, wake_expansion=0.075)
    problem = replace(standard, turbine=standard.turbine.at_density(density))
    assert abs(ours_mwh(standard, OURS) / expected - 1).min() > 0.02
    assert ours_mwh(problem, OURS) == pytest.approx(expected, rel=1e-6)
    assert each_mwh(to_pywake(problem)(*OURS.T)) == pytest.approx(expected, rel=1e-6)

    site.ds["Air_density"] = density
    expected = each_mwh(jensen(site, turbine)(*OURS.T))
    problem = from_pywake(site, turbine, wake_expansion=0.075)
    assert problem.turbine.air_density_kg_m3 == density
    assert ours_mwh(problem, OURS) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("ground", "hub_m", "ear_m", "celsius", "humidity"),
    [(0.5, 100, 4, 10, 70), (0, 70, 1.5, 25, 40), (1, 30, 2, -5, 90)],
)
def test_noise_is_pywake_s_iso_model(ground, hub_m, ear_m, celsius, humidity):
    octaves = np.array([86, 93, 97, 99, 99.5, 97, 91, 80])
    dwellings = np.array([[40, 120], [500, -300], [-900, 500], [2500, 2500], [500, 6000]], float)
    noise = Noise(dwellings, octaves, None, None, ground, ear_m, celsius, humidity)
    theirs = ISONoiseModel(*OURS.T, hub_m, noise.frequencies_hz, np.tile(octaves, (len(OURS), 1)))
    expected = theirs(*dwellings.T, ear_m, 101_325, celsius, humidity, ground)[0].ravel()
    problem = replace(
        HORNS_REV,
        site=wflo.Site.rectangle(0, 0, 1000, 1000),
        turbine=replace(HORNS_REV.turbine, hub_height_m=hub_m),
        noise=noise,
    )
    assert wflo.evaluate(problem, OURS).noise_dba == pytest.approx(expected, abs=0.1)


def test_what_two_farms_of_other_types_and_heights_cost_each_other_is_pywake_s():
    site, tall = Hornsrev1Site(), WindTurbine("tall", 93, 115, SWT23().powerCtFunction)
    site.default_wd = np.arange(0, 360, 4)
    model = jensen(site, WindTurbines.from_WindTurbine_lst([V80(), tall]))
    both = each_mwh(model(*np.r_[OURS, THEIRS].T, type=[0] * 5 + [1] * 4))
    problem = from_pywake(site, V80(), boundary=SQUARE, wake_expansion=0.075)
    problem = replace(problem, neighbours=Neighbour(THEIRS, from_pywake(site, tall).turbine))
    score = wflo.evaluate(problem, OURS)
    assert ours_mwh(problem, OURS) == pytest.approx(both[:5], rel=5e-6)
    lost = 1000 * model.aep(*OURS.T) - both[:5].sum()
    taken = 1000 * model.aep(*THEIRS.T, type=1) - both[5:].sum()
    assert score.lost_to_neighbours_mwh == pytest.approx(lost, rel=5e-4) and lost > 100
    assert score.taken_from_neighbours_mwh == pytest.approx(taken, rel=5e-4) and taken > 100
    bridged = to_pywake(problem)
    assert each_mwh(bridged.together(*OURS.T)) == pytest.approx(both, rel=5e-6)
    assert 1000 * bridged.aep(*OURS.T) == pytest.approx(score.aep_mwh, rel=5e-6)


def lopsided(downwind_m, across_m, diameter_m, ct):
    return 0.3 * ct / (1 + downwind_m / (6 * diameter_m)) if -50 < across_m < 150 else 0.0


# Each wake would compile a kernel of its own, so numpy stands in: test_scoring.py ties the two.
@pytest.mark.parametrize("wake", [*WAKES, lopsided])
def test_each_wake_on_a_grid_beside_another_type_is_the_same_in_pywake(wake):
    alone = replace(on_a_grid([0, 90, 180, 270], step_deg=10), wake=wake, turbulence=0.07)
    problem = replace(alone, neighbours=Neighbour(THEIRS, wflo.load_problem("iea37-16").turbine))
    expected = 8.76 * reference_power_kw(problem, OURS)
    assert expected.sum() < 0.995 * 8.76 * reference_power_kw(alone, OURS).sum()
    assert each_mwh(to_pywake(problem)(*OURS.T)) == pytest.approx(expected, rel=5e-4)


@pytest.mark.parametrize(
    ("wake", "lost_percent", "taken_percent"),
    [
        ("jensen-area", 0.19, 0.10),
        ("bastankhah", 0.78, 0.38),
        ("niayifar", 0.51, 0.25),
        ("turbopark", 1.65, 0.81),
    ],
)
def test_horns_rev_and_its_copy_to_the_west_match_pywake_2_6_20(wake, lost_percent, taken_percent):
    alone = wflo.load_problem("horns-rev", wake=wake, turbulence=0.07)
    problem = replace(alone, neighbours=Neighbour(alone.layout - (10_000, 0)))
    score = wflo.evaluate(problem, alone.layout)
    losses = np.array([score.lost_to_neighbours_mwh, score.taken_from_neighbours_mwh])
    percent = 100 * losses / (score.aep_mwh + losses[0])
    assert percent == pytest.approx([lost_percent, taken_percent], abs=0.0051)
