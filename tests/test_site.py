"""Sites and the projection onto them, against shapely."""

import numpy as np
import pytest
import shapely

import wflo_lib as wflo
from wflo_lib.farm import MovingFarm

UTM = np.array([431_000.3, 6_152_000.7])
NOTCHED = np.array([(0, 0), (1900, 150), (1700, 1800), (900, 600), (100, 1700)])
HOLE = np.array([(300, 200), (600, 250), (400, 600)])
ISLAND = shapely.Polygon(UTM + [(2300, 0), (2900, 100), (2500, 700)])
SHAPE = shapely.union(shapely.Polygon(UTM + NOTCHED, [UTM + HOLE]), ISLAND)
ANGLES = np.linspace(0, 2 * np.pi, 900, endpoint=False)
RAGGED = shapely.Polygon(
    UTM + np.c_[np.cos(ANGLES), np.sin(ANGLES)] * (1200 + 150 * np.sin(9 * ANGLES))[:, None]
).difference(
    shapely.MultiPoint(UTM + np.random.default_rng(0).uniform(-900, 900, (40, 2))).buffer(
        60, quad_segs=3
    )
)
SITES = {
    "ragged": wflo.Site.from_shape(RAGGED),
    "polygons": wflo.Site.from_shape(SHAPE),
    "circle": wflo.Site.circle(900, (50, -20)),
    "square": wflo.Site.rectangle(0, 0, 1600, 1600),
}


def points_around(site, count):
    low, high = np.reshape(site.bounds, (2, 2))
    return np.random.default_rng(0).uniform(low - 400, high + 400, (count, 2))


@pytest.mark.parametrize(("name", "shape"), [("polygons", SHAPE), ("ragged", RAGGED)])
def test_distances_to_concave_land_with_holes_match_shapely(name, shape):
    site, points = SITES[name], points_around(SITES[name], 5000)
    expected = shapely.distance(shape, shapely.points(points))
    assert site.distance_outside(points) == pytest.approx(expected, abs=1e-8)
    assert site.shape.equals(shape)


@pytest.mark.parametrize("seed", range(12))
def test_any_valid_outline_far_from_the_origin_can_be_searched(seed):
    rng = np.random.default_rng(seed)
    angles = np.sort(rng.uniform(0, 2 * np.pi, 200))
    ring = np.c_[np.cos(angles), np.sin(angles)] * rng.uniform(500, 2500, (200, 1))
    shape = shapely.Polygon((ring + (700_000, 9_900_000)).round(1))
    problem = wflo.load_problem(
        "mosetti-b", boundary=wflo.Site.from_shape(shapely.make_valid(shape))
    )
    assert wflo.optimize(problem, 8, evaluations=400).score.feasible


def test_the_limit_on_vertices_counts_the_user_s_own():
    angles = np.linspace(0, 2 * np.pi, 99_999, endpoint=False)
    radius = 3000 + 0.2 * (np.arange(len(angles)) % 2)
    shape = shapely.Polygon(np.c_[np.cos(angles), np.sin(angles)] * radius[:, None])
    problem = wflo.load_problem("mosetti-b", boundary=wflo.Site.from_shape(shape))
    assert wflo.optimize(problem, 5, evaluations=50).score.feasible


@pytest.mark.parametrize("name", SITES)
def test_a_move_is_projected_onto_the_very_nearest_allowed_point(name):
    problem = wflo.load_problem("mosetti-b", boundary=SITES[name])
    layout = wflo.random_layout(problem, 30)
    discs = shapely.buffer(shapely.points(layout[1:]), 200, quad_segs=500)
    allowed = problem.site.shape.difference(shapely.union_all(discs))
    farm = MovingFarm(problem, layout)
    for wish in points_around(problem.site, 300):
        point = farm.project(0, wish)
        assert wflo.evaluate(problem, [point, *layout[1:]]).feasible
        # shapely's circles are polygons, a centimetre inside the true ones.
        nearest = allowed.distance(shapely.Point(wish))
        assert np.hypot(*(point - wish)) == pytest.approx(nearest, abs=0.1)


@pytest.mark.parametrize("method", ["aco", "annealing", "best"])
def test_searches_leave_turbines_strictly_on_the_land(method):
    problem = wflo.load_problem("iea37-16", boundary=SITES["polygons"])
    layout = wflo.optimize(problem, 15, method, evaluations=20_000).layout
    assert shapely.intersects_xy(SHAPE, *layout.T).all()


def test_an_exclusion_zone_is_cut_out():
    site = SITES["square"].without(shapely.box(100, 100, 500, 500))
    assert site.area_m2 == pytest.approx(1600**2 - 400**2)
    assert site.distance_outside([[300, 250]]) == pytest.approx([150])


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: wflo.Site.from_shape(shapely.Polygon([(0, 0), (1, 1), (1, 0), (0, 1)])), "Self"),
        (lambda: SITES["square"].without(shapely.box(-1, -1, 2000, 2000)), "no land"),
        (lambda: wflo.Site.circle(-1), "above zero"),
        (lambda: wflo.Site.rectangle(5, 0, 0, 5), "x_min < x_max"),
    ],
)
def test_a_bad_site_is_refused_with_its_cause(make, cause):
    with pytest.raises(wflo.InputError, match=cause):
        make()


def test_zones_that_meet_at_their_corners_leave_the_land_between_them():
    site = wflo.Site.rectangle(0, 0, 20, 20)
    for corners in (6, 8, 8, 12), (8, 12, 12, 14), (12, 8, 14, 12), (8, 6, 12, 8):
        site = site.without(shapely.box(*corners))
    assert site.shape.is_valid and site.area_m2 == 400 - 4 * 8
    assert site.shape.contains(shapely.Point(10, 10))
