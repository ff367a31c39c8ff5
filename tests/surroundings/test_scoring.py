"""Scores and searches on a site that varies, against plain numpy and closed forms."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
import shapely

import wflo_lib as wflo
from wflo_lib.economics import OFFSHORE
from wflo_lib.farm import MovingFarm, reference_power_kw
from wflo_lib.surroundings import Neighbour, Noise, Seabed, WindGrid

V80 = wflo.load_problem("horns-rev").turbine
LARGE = wflo.load_problem("iea37-cs4").turbine
SITE = wflo.Site.rectangle(0, 0, 2000, 1500)
X, Y = np.linspace(0, 2000, 21), np.linspace(0, 1500, 16)
SECTORS = np.arange(0, 360, 60)
OCTAVES = [86, 93, 97, 99, 99.5, 97, 91, 80]


def grid_with_a_hill(height=0.4):
    hill = np.exp(-((X[:, None] - 1500) ** 2 + (Y - 700) ** 2) / 500**2)[..., None]
    frequency = np.broadcast_to([0.1, 0.1, 0.1, 0.2, 0.3, 0.2], (21, 16, 6))
    a = (7 + np.arange(6) / 3) * (1 + height * hill)
    return WindGrid(X, Y, SECTORS, frequency, a, 2 + 0 * a + height * hill)


GRID = grid_with_a_hill()
FLAT = wflo.Problem(
    name="flat",
    site=SITE,
    wind=GRID.mean_rose(SITE).refined(5),
    turbine=V80,
    spacing_m=240,
    wake="jensen-area",
    wake_expansion=0.05,
    turbines=8,
    search_step_deg=5,
)
HILL = replace(FLAT, wind_grid=GRID)
LAYOUT = wflo.random_layout(FLAT, 8, 0)
UPWIND = np.array([[-900 - 500 * i, 200 + 400 * j] for i in range(2) for j in range(3)])
TWO_FARMS = Neighbour(UPWIND, LARGE), Neighbour(UPWIND[:2] + (4000, 100))
HOUSES = Noise([[1000, -250], [2300, 700]], OCTAVES, [42, 43], names=("Mill", ""))
SLOPE = Seabed(X, Y, 20 + X[:, None] / 50 + X[:, None] * Y / 3e5)


def power_kw(problem, layout=LAYOUT):
    return wflo.evaluate(problem, layout).turbine_power_kw


def test_a_grid_that_is_the_same_everywhere_is_its_rose():
    grid = grid_with_a_hill(0)
    plain = replace(FLAT, wind=grid.mean_rose(SITE).refined(5))
    assert power_kw(replace(plain, wind_grid=grid)) == pytest.approx(power_kw(plain), rel=1e-12)


def test_a_lone_turbine_makes_what_the_rose_at_its_place_gives():
    place = [[1234, 567]]
    score = wflo.evaluate(HILL, place)
    assert score.power_kw == pytest.approx(
        power_kw(replace(FLAT, wind=GRID.rose_at(*place)), place)
    )
    assert score.efficiency == pytest.approx(1)


@pytest.mark.parametrize("wake", ["jensen-area", "niayifar"])
def test_the_kernel_agrees_with_numpy_for_a_grid_and_farms_of_two_types(wake):
    problem = replace(HILL, wake=wake, neighbours=TWO_FARMS)
    assert power_kw(problem) == pytest.approx(reference_power_kw(problem, LAYOUT), rel=1e-7)


def test_neighbours_of_our_type_are_the_rest_of_one_large_farm():
    score = wflo.evaluate(replace(FLAT, neighbours=[Neighbour(UPWIND)]), LAYOUT)
    ours, theirs = np.split(power_kw(FLAT, np.r_[LAYOUT, UPWIND]), [8])
    assert score.turbine_power_kw == pytest.approx(ours, rel=1e-12)
    score = pickle.loads(pickle.dumps(score))
    assert score.lost_to_neighbours_mwh == pytest.approx(8.76 * (power_kw(FLAT) - ours).sum())
    taken_kw = (power_kw(FLAT, UPWIND) - theirs).sum()
    assert score.taken_from_neighbours_mwh == pytest.approx(8.76 * taken_kw) and taken_kw > 0


def test_a_neighbour_on_the_site_keeps_our_turbines_at_the_spacing(caplog):
    problem = replace(FLAT, neighbours=Neighbour([[1000, 700]], name="Old Mill"))
    assert replace(problem).fingerprint() == problem.fingerprint()
    assert caplog.text.count("so ours keep that spacing") == 1
    (fault,) = wflo.evaluate(problem, [[1000, 800], [1000, 460]]).violations
    assert fault == "turbine 1 is 100 m from Old Mill, less than the setback of 240 m"


@pytest.mark.parametrize(
    "changes", [{"wind_grid": GRID}, {"neighbours": TWO_FARMS}], ids=["grid", "neighbours"]
)
def test_moves_follow_the_exact_change_in_power(changes):
    problem = replace(FLAT, **changes)
    farm, before = MovingFarm(problem, LAYOUT), power_kw(problem).sum()
    assert farm.turbine_power_kw == pytest.approx(power_kw(problem), rel=0.02)
    for i, place in enumerate([(1500, 700), (0, 600), (1990, 1490)]):
        farm.move(i, place)
    assert farm.turbine_power_kw == pytest.approx(MovingFarm(problem, farm.layout).turbine_power_kw)
    gain = power_kw(problem, farm.layout).sum() - before
    assert farm.power_kw - MovingFarm(problem, LAYOUT).power_kw == pytest.approx(gain, rel=0.2)


@pytest.mark.parametrize("method", ["aco", "annealing", "best"])
def test_a_lone_turbine_finds_the_top_of_the_hill(method):
    found = wflo.optimize(HILL, 1, method, evaluations=3000)
    assert found.layout[0] == pytest.approx([1500, 700], abs=30)


@pytest.mark.parametrize(
    ("ground", "levels"), [(0, [45.71, 40.98, 33.89, 26.02]), (0.5, [43.95, 39.18, 32.00, 24.01])]
)
def test_one_turbine_s_noise_is_pywake_s_and_two_add_three_decibels(ground, levels):
    noise = Noise([[300, 0], [0, 500], [-1000, 0], [0, 2000]], OCTAVES, ground=ground)
    assert noise.levels_dba([[0, 0]], 100) == pytest.approx(levels, abs=0.006)
    assert noise.levels_dba([[0, 0]] * 2, 100) == pytest.approx(np.add(levels, 3.01), abs=0.007)


def test_a_dwelling_past_its_limit_is_named():
    score = wflo.evaluate(replace(FLAT, noise=HOUSES), [[1000, 0]])
    assert score.violations == (
        f"dwelling 1 (Mill) gets {score.noise_dba[0]:.1f} dB(A), and its limit is 42",
    )
    assert wflo.evaluate(replace(FLAT, noise=replace(HOUSES, limit_dba=None)), [[1000, 0]]).feasible


@pytest.mark.parametrize(
    ("method", "budget"),
    [("aco", 4000), ("annealing", 4000), ("best", 6000), ("rows", 150)]
    + [(method, 60) for method in ("random", "ga", "cmaes", "acor", "lshade", "wca", "mrfo")],
)
def test_every_search_keeps_every_rule(method, budget):
    road = shapely.LineString([(0, 1000), (2000, 1200)])
    site = SLOPE.no_deeper_than(SITE.set_back(road, 120, "the road"), 62)
    problem = replace(HILL, site=site, noise=HOUSES, neighbours=TWO_FARMS[:1], seabed=SLOPE)
    found = wflo.optimize(problem, 6, method, evaluations=budget)
    assert (HOUSES.levels_dba(found.layout, 70) <= HOUSES.limit_dba).all()
    assert shapely.distance(road, shapely.points(found.layout)).min() >= 120
    assert found.score.depth_m.max() <= 62


def test_a_search_keeps_a_noise_limit_and_a_class_that_it_would_otherwise_break():
    limited = replace(HILL, noise=HOUSES, turbine_class="IB")
    free, kept = (
        wflo.evaluate(limited, wflo.optimize(problem, 8, "annealing", 0, 20_000).layout)
        for problem in (HILL, limited)
    )
    assert (free.noise_dba > HOUSES.limit_dba).any() and free.turbulence_ratio.max() > 1
    assert (kept.noise_dba <= HOUSES.limit_dba).all() and kept.turbulence_ratio.max() <= 1
    starts = (wflo.random_layout(limited, 8, seed) for seed in range(5))
    assert kept.power_kw > max(wflo.evaluate(limited, start).power_kw for start in starts)


def test_the_kernel_s_noise_limit_is_the_exact_one():
    """A lone turbine is drawn to a house, and must stop where its sound reaches the limit."""
    house = np.array([1000.0, -250.0])
    problem = replace(FLAT, noise=replace(HOUSES, dwellings=[house], limit_dba=40, names=()))
    found = wflo.optimize(
        problem, 1, "annealing", 0, 2000, goal=lambda xy, _: 9000 - np.hypot(*(xy[0] - house))
    )
    assert -0.1 < found.score.noise_dba[0] - 40 <= 0


@pytest.mark.parametrize(
    ("limit", "cause"), [(20, "even with all of them"), (33, "found no layout")]
)
def test_a_noise_limit_that_cannot_be_met_is_refused(limit, cause):
    with pytest.raises(wflo.InputError, match=f"{cause}.*dwelling"):
        wflo.optimize(replace(FLAT, noise=replace(HOUSES, limit_dba=limit)), evaluations=10)


def test_foundations_enter_the_lcoe_and_draw_a_search_to_shallow_water():
    cheap = replace(FLAT, seabed=SLOPE, costs=OFFSHORE)
    dear = replace(cheap, costs=replace(OFFSHORE, foundation_per_m=80_000))
    before, after = (wflo.evaluate(problem, LAYOUT) for problem in (cheap, dear))
    x, y = LAYOUT.T
    assert after.depth_m == pytest.approx(20 + x / 50 + x * y / 3e5)
    yearly = OFFSHORE.fixed_charge_rate * 80_000 * after.depth_m.sum()
    assert after.lcoe - before.lcoe == pytest.approx(yearly / after.aep_mwh)
    for method in "aco", "annealing", "best":
        blind, seeing = (wflo.optimize(p, 8, method, 0, 8000, goal="lcoe") for p in (cheap, dear))
        assert seeing.score.depth_m.mean() < blind.score.depth_m.mean() - 5
        assert seeing.score.lcoe < wflo.evaluate(dear, blind.layout).lcoe


def test_setbacks_are_judged_by_the_true_distance_and_searched_within_it():
    features = shapely.GeometryCollection(
        [
            shapely.Point(400, 400),
            shapely.LineString([(900, 0), (1000, 700), (930, 1500)]),
            shapely.box(1500, 900, 1700, 1100),
        ]
    )
    problem = replace(FLAT, site=SITE.set_back(features, 200), spacing_m=1e-3)
    points = np.r_[
        np.random.default_rng(0).uniform(0, 1500, (300, 2)), [[600.01, 400], [599.99, 400]]
    ]
    near = np.flatnonzero(shapely.distance(features, shapely.points(points)) < 200)
    named = [int(fault.split()[1]) - 1 for fault in wflo.evaluate(problem, points).violations]
    assert named == near.tolist() and named[-1] == 301 and 300 not in named
    assert 200 <= problem.site.shape.distance(features) < 201


def test_a_cable_crosses_a_setback_as_if_it_were_not_there():
    cabled, layout = replace(FLAT, substation=(100, 700), cables=4), [[500, 700], [1500, 700]]
    road = replace(cabled, site=SITE.set_back(shapely.LineString([(1000, -5e3), (1000, 5e3)]), 100))
    assert wflo.evaluate(road, layout).cable_m == pytest.approx(1400)
    assert road.fingerprint() != cabled.fingerprint()


def test_the_greatest_depth_takes_the_deep_water_and_little_else():
    site = SLOPE.no_deeper_than(SITE, 45)
    edge = shapely.get_coordinates(shapely.segmentize(site.shape.exterior, 3))
    assert 44.99 < SLOPE.at(edge).max() <= 45
    (fault,) = wflo.evaluate(replace(FLAT, site=site), [[1500, 0], [1249, 0]]).violations
    assert fault == "turbine 1 stands in 50 m of water, and the limit is 45 m"


def test_thin_air_reads_the_curves_at_a_lower_speed():
    thin, speeds = V80.at_density(1.0), np.linspace(0, 30, 200)
    read_at = speeds * (1 / 1.225) ** (1 / 3)
    assert thin.power_kw(speeds) == pytest.approx(V80.power_kw(read_at), abs=1e-4)
    assert thin.ct(speeds) == pytest.approx(V80.ct(read_at), abs=1e-7)
    assert thin.at_density(1.225).power_kw(10) == pytest.approx(V80.power_kw(10))


def with_a_hole(i, j):
    depth = np.full((21, 16), 30.0)
    depth[i, j] = np.nan
    return Seabed(X, Y, depth)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        (lambda: {"seabed": Seabed(X + 550, Y, SLOPE.depth_m)}, "misses 25% of the site"),
        (lambda: {"seabed": Seabed(X + 5e5, Y, SLOPE.depth_m)}, "one coordinate system"),
        (lambda: {"seabed": with_a_hole(3, 4)}, r"no value at 1 of .* \(300, 400\)"),
        (lambda: {"seabed": Seabed(X, Y, -SLOPE.depth_m)}, "not heights"),
        (lambda: {"wind_grid": GRID, "wind": wflo.load_problem("mosetti-b").wind}, "mean_rose"),
        (lambda: {"noise": Noise([[5e5, 6e6]], 105)}, "one coordinate system"),
        (lambda: {"neighbours": Neighbour([[-400, 0]]), "turbine_class": "IA"}, "this near"),
        (
            lambda: {"site": SITE.set_back(shapely.Point(0, 0), 3000, "the barn")},
            "clear of the barn",
        ),
        (lambda: {"turbine": V80.at_density(1225)}, "from 0.5 to 1.7"),
    ],
)
def test_what_does_not_fit_is_refused_with_its_cause(changes, cause):
    with pytest.raises(wflo.InputError, match=cause):
        replace(FLAT, **changes())


def test_a_hole_beside_the_site_does_no_harm():
    problem = replace(FLAT, site=wflo.Site.rectangle(0, 0, 1950, 1500), seabed=with_a_hole(20, 4))
    assert wflo.evaluate(problem, [[1950, 400]]).depth_m == pytest.approx([30])


def test_each_part_changes_the_fingerprint():
    parts = {"wind_grid": GRID, "neighbours": TWO_FARMS, "noise": HOUSES, "seabed": SLOPE}
    parts |= {"turbine": V80.at_density(1.1), "turbulence_by_speed": [[5, 0.2], [15, 0.1]]}
    problems = [FLAT, *(replace(FLAT, **{name: part}) for name, part in parts.items())]
    assert len({problem.fingerprint() for problem in problems}) == len(problems)
