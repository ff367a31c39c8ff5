import pickle

import numpy as np
import pyproj
import pytest
import shapely

import wflo_lib as wflo
from wflo_lib._problems import north
from wflo_lib._util import notes

GLOBE = pyproj.Geod(ellps="WGS84")
BASE = wflo.load_problem("mosetti-a")
GRIDS = {
    "UTM, at its edge": ("EPSG:32632", 6.1, 62),
    "UTM, in the south": ("EPSG:32756", 150.2, -35),
    "equal-area, skewed": ("EPSG:3035", -8.5, 53.5),
    "northing first": ("EPSG:31467", 7.6, 52),
    "west and south": ("EPSG:2046", 15.9, -23),
    "south and west, mirrored": ("EPSG:5513", 13, 50),
    "west and north, mirrored": ("+proj=utm +zone=33 +axis=wnu +type=crs", 13, 60),
    "Antarctic": ("EPSG:3031", 110, -71),
    "Arctic": ("EPSG:3413", 150, 70),
    "grads from Paris": ("EPSG:27572", -3.5, 48.2),
    "with heights": ("EPSG:7405", -6.5, 58),
}


def on_grid(crs, lon, lat):
    return np.array(pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform(lon, lat)).T


def site_at(crs, lon, lat):
    return wflo.Site.from_shape(shapely.Point(on_grid(crs, lon, lat)).buffer(1000, 2), crs)


@pytest.mark.parametrize(("crs", "lon", "lat"), GRIDS.values(), ids=GRIDS)
def test_bearings_agree_with_geodesics(crs, lon, lat):
    bearings = np.arange(0.0, 360, 20)
    ends = GLOBE.fwd(*np.broadcast_arrays(lon, lat, bearings, 100.0))[:2]
    steps = on_grid(crs, *ends) - on_grid(crs, lon, lat)
    compass = north.compass_of(site_at(crs, lon, lat))
    error = compass.to_grid(bearings) - np.degrees(np.arctan2(*steps.T))
    assert abs((error + 180) % 360 - 180).max() < 0.01
    assert compass.to_true(compass.to_grid(bearings[1:])) == pytest.approx(bearings[1:])


@pytest.mark.parametrize(("crs", "lon", "lat"), GRIDS.values(), ids=GRIDS)
def test_a_farm_makes_the_same_power_on_any_grid(tmp_path, crs, lon, lat):
    # The first turbine wakes the second fully, and the others in part or not at all.
    bearings, distances = np.array([0, 70, 75, 290, 110.0]), np.array([0, 400, 800, 500, 600.0])
    places = GLOBE.fwd(*np.broadcast_arrays(lon, lat, bearings, distances))[:2]
    corners = GLOBE.fwd(*np.broadcast_arrays(lon, lat, np.arange(0.0, 360, 90), 1500.0))[:2]
    np.savetxt(
        tmp_path / "site.csv", on_grid(crs, *corners), "%.3f", ",", header="x,y", comments=""
    )
    settings = {"wind": wflo.WindRose([250], [12], [[1]]), "wake": "gaussian"}
    problem = wflo.load_problem("mosetti-a", boundary=tmp_path / "site.csv", crs=crs, **settings)
    flat = distances[:, None] * np.c_[np.sin(np.radians(bearings)), np.cos(np.radians(bearings))]
    expected = wflo.evaluate(wflo.load_problem("mosetti-a", **settings), flat).turbine_power_kw
    score = wflo.evaluate(problem, on_grid(crs, *places))
    assert problem.site.crs == crs and score.feasible
    assert expected[1] < 0.8 * expected[0]
    assert score.turbine_power_kw == pytest.approx(expected, rel=3e-3)


@pytest.mark.parametrize(
    ("grid", "northerly", "easterly"),
    [
        ("equal-area, skewed", 0, 90),
        ("northing first", 0, 90),
        ("Antarctic", 0, 90),
        ("west and south", 180, 270),
        ("south and west, mirrored", 270, 180),
        ("west and north, mirrored", 0, 270),
    ],
)
def test_grid_north_is_along_the_axis_that_the_system_says(grid, northerly, easterly):
    rose = north.aligned(
        wflo.WindRose([0, 90], [8], [[0.75], [0.25]]), site_at(*GRIDS[grid]), "grid"
    )
    assert dict(zip(rose.probability[:, 0], rose.directions_deg)) == {
        0.75: northerly,
        0.25: easterly,
    }


def test_north_is_a_key_and_a_keyword(tmp_path):
    (tmp_path / "site.csv").write_text(
        "lon,lat\n-8.52,53.49\n-8.48,53.49\n-8.48,53.51\n-8.52,53.51"
    )
    (tmp_path / "wind.csv").write_text("direction,speed,probability\n270,9,1")
    (tmp_path / "site.toml").write_text(
        'wind = "wind.csv"\nboundary = "site.csv"\ncrs = "EPSG:3035"\nnorth = "grid"'
    )
    path, turbine = tmp_path / "site.toml", BASE.turbine
    assert wflo.load_problem(path, turbine=turbine).wind.directions_deg.tolist() == [270]
    with notes.collected() as said:
        true = wflo.load_problem(path, turbine=turbine, north="true")
    step = on_grid("EPSG:3035", -8.501, 53.5) - on_grid("EPSG:3035", -8.5, 53.5)
    assert true.wind.directions_deg == pytest.approx(
        [np.degrees(np.arctan2(*step)) % 360], abs=0.02
    )
    assert any("--north grid" in note for note in said.notes) and not said.warnings
    with pytest.raises(wflo.InputError, match="true, grid"):
        wflo.load_problem(path, turbine=turbine, north="magnetic")


def test_a_rose_is_never_turned_twice():
    wind, site = wflo.load_problem("mosetti-c").wind, site_at(*GRIDS["equal-area, skewed"])
    turned = pickle.loads(pickle.dumps(north.aligned(wind, site)))
    assert north.aligned(turned, site) is turned
    moved = north.aligned(turned, site_at(*GRIDS["south and west, mirrored"]))
    back = north.aligned(moved, BASE.site)
    assert back.directions_deg.tolist() == wind.directions_deg.tolist()
    assert back.probability.tolist() == wind.probability.tolist()


def test_sectors_keep_their_width_on_a_skewed_grid():
    wind = wflo.WindRose([0, 30, 180], [8], [[0.5], [0.25], [0.25]])
    turned = north.aligned(wind, site_at(*GRIDS["equal-area, skewed"]))
    spread = north.as_measured(turned.refined(1))
    assert spread.directions_deg == pytest.approx(wind.refined(1).directions_deg, abs=0.15)


def test_a_site_on_its_central_meridian_is_the_same_problem_as_ever():
    assert north.aligned(BASE.wind, site_at("EPSG:32631", 3.015, 54.15)) is BASE.wind


def test_a_site_by_a_pole_is_warned_of():
    with notes.collected() as said:
        north.aligned(BASE.wind, site_at("EPSG:32701", -177.5, -89.95))
        north.aligned(BASE.wind, site_at("EPSG:3031", 110, -71))
    assert len(said.warnings) == 1 and "--north grid" in said.warnings[0]
