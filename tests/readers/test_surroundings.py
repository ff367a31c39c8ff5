"""Setbacks, dwellings and neighbours: from files, flags and the problem file."""

import json
import runpy
import shutil

import numpy as np
import pytest
import shapely

import wflo_lib as wflo
from wflo_lib import InputError
from wflo_lib._cli import main
from wflo_lib.readers import example_path, read_layout

ONSHORE = example_path("onshore/site.toml")
FIELD = wflo.Site.rectangle(0, 0, 2000, 2000)
BEND = [(300, 300), (1500, 400), (1400, 1500), (500, 1400)]
ROWS = [f"{x},{y}" for x, y in BEND]
LINE, POINTS, AREA = shapely.LineString(BEND), shapely.MultiPoint(BEND), shapely.Polygon(BEND)
SLIP = shapely.LineString(BEND[:3]) | shapely.Point(BEND[3])


def load(**keywords):
    return wflo.load_problem("horns-rev", **{"boundary": FIELD} | keywords)


def table(heading, *extra):
    return "\n".join([heading, *(",".join(cells) for cells in zip(ROWS, *extra))])


def geojson(shape, **properties):
    geometry = shapely.geometry.mapping(shape)
    return json.dumps({"type": "Feature", "geometry": geometry, "properties": properties})


@pytest.mark.parametrize(
    ("name", "text", "shape", "is_guessed"),
    [
        ("a.csv", table("x,y,kind", ["line", "", "", ""]), LINE, False),
        ("a.csv", table("x,y,kind", ["Line", "line", "LINE", "line"]), LINE, False),
        ("a.csv", table("x,y,kind", ["line"] * 3 + ["lien"]), SLIP, True),
        ("a.csv", table("x,y,road", "AAAA"), LINE, False),
        ("a.csv", table("x,y,kind", ["point"] * 4), POINTS, False),
        ("a.csv", table("x,y,limit_dba", ["40"] * 4), POINTS, False),
        ("a.csv", table("x,y,polygon", "AAAA"), AREA, False),
        ("a.csv", f"{table('x,y')}\n{ROWS[0]}", AREA, False),
        ("a.csv", table("x,y"), AREA, True),
        ("houses.csv", table("x,y"), POINTS, True),
        ("a.csv", "x,y\n300,300\n1500,400", shapely.LineString(BEND[:2]), True),
        ("a.geojson", geojson(LINE), LINE, False),
        ("a.geojson", geojson(POINTS), POINTS, False),
        ("a.geojson", geojson(AREA), AREA, False),
        ("a.geojson", geojson(FIELD.shape), FIELD.shape.boundary, True),
    ],
)
def test_a_setback_is_from_the_file_s_shapes(file, said, name, text, shape, is_guessed):
    site = load(setback=(file(text, name), 100)).site
    assert site.shape.symmetric_difference(FIELD.shape - shape.buffer(100)).area < 3000
    assert site.before_setbacks.area_m2 == 4e6 and not site.zones
    assert bool(said.warnings) == is_guessed


def test_setbacks_add_up_and_leave_exclusions_closed_to_cables(file, said):
    zone = file("x,y\n0,1900\n100,1900\n100,2000\n0,2000", "zone.csv")
    corner = shapely.box(1900, 0, 2000, 100)
    site = load(setback=[(file(table("x,y")), 0), (corner, 0)], exclude=zone).site
    assert site.area_m2 == pytest.approx(4e6 - AREA.area - 2e4)
    assert site.before_setbacks.area_m2 == pytest.approx(4e6 - 1e4) and not said.warnings


def test_places_in_degrees_are_brought_to_the_site(file):
    site = wflo.Site.from_shape(shapely.box(499e3, 6094e3, 501e3, 6096e3), "EPSG:32632")
    path = file(geojson(shapely.Point(9, 55), name="Mill", limit_dba=38), "a.geojson")
    problem = load(boundary=site, setback=(path, 300), dwellings=path, sound_power=105)
    place = [500_000, 6_094_791.4]  # on the zone's central meridian
    assert problem.noise.dwellings[0] == pytest.approx(place, abs=0.1)
    assert problem.site.distance_outside([place]) == pytest.approx([300], abs=1.5)
    assert (problem.noise.names, problem.noise.limit_dba.tolist()) == (("Mill",), [38])


@pytest.mark.parametrize("heading", ["limit_dba", "Noise limit (dB(A))", "limit dB(A)"])
def test_a_dwelling_s_own_limit_wins(file, heading):
    houses = file(table(f"x,y,{heading}", ["45", "", "37.5", ""]))
    noise = load(dwellings=houses, sound_power=104, noise_limit=40).noise
    assert noise.limit_dba.tolist() == [45, 40, 37.5, 40]
    with pytest.raises(InputError, match="dwelling 2 has no limit_dba"):
        load(dwellings=houses, sound_power=104)


@pytest.mark.parametrize(
    "text",
    [
        "frequency_hz,level_dba\n1000,99.5\n500,100",
        "Frequency (kHz);Sound power level dB(A)\n0,5;100\n1;99,5",
        "Band [Hz],LwA [dB]\n500,100\n1k,99.5",
    ],
)
def test_sound_power_in_bands(file, said, text):
    noise = load(dwellings=BEND, sound_power=file(text), noise_limit=40).noise
    assert noise.frequencies_hz.tolist() == [500, 1000]
    assert noise.sound_power_dba.tolist() == [100, 99.5] and not said.warnings


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"dwellings": BEND}, "give --sound-power"),
        ({"sound_power": 105}, "give --dwellings"),
        ({"noise_limit": 40}, "give --dwellings"),
        ({"max_depth": 40}, "give --depth"),
        ({"setback": "road.csv"}, "a file and then a distance"),
        ({"setback": (150, "road.csv")}, "a file and then a distance"),
        ({"setback": (LINE, -1)}, "a setback"),
        ({"air_density": "thin"}, "a figure in kg/m³, or measured"),
        ({"air_density": "measured"}, "no pressure and temperature"),
    ],
)
def test_a_missing_companion_or_a_wrong_value_is_named(keywords, cause):
    with pytest.raises(InputError, match=cause):
        load(**keywords)


def test_figures_that_cannot_be_meant_draw_warnings(file, said):
    costs = "capex_per_kw = 3000\nopex_per_kw_year = 90\nfixed_charge_rate = 0.07\n"
    costs = file(f"{costs}foundation_per_m = 60", "costs.toml")
    load(dwellings=BEND, sound_power=45, noise_limit=105, costs=costs)
    for phrase in "sound power of 45", "limit of 105", "no depth to act on", "= 60 is implausible":
        assert phrase in " ".join(said.warnings)


def test_neighbours_are_of_our_type_at_the_sizes_that_their_file_gives(file):
    text = "x,y,name,hub_height,diameter\n-900,0,A,,\n-900,500,B,100,\n-900,999,C,100,160\n"
    problem = load(neighbours=file(f"{text}-990,0,Substation,,"))
    plain, tall, large = problem.neighbours
    assert plain.turbine is None and plain.layout.tolist() == [[-900, 0]]
    assert (tall.turbine.diameter_m, tall.turbine.hub_height_m) == (80, 100)
    assert large.turbine.power_kw(9) == pytest.approx(4 * problem.turbine.power_kw(9))
    assert large.turbine.ct(9) == problem.turbine.ct(9)


@pytest.fixture
def onshore(tmp_path):
    return shutil.copytree(ONSHORE.parent, tmp_path / "site") / "site.toml"


def test_a_problem_file_names_the_neighbours_turbine(onshore):
    onshore.with_name("old.csv").write_text("x,y\n479000,6061000")
    keys = 'neighbours = "old.csv"\nneighbour_turbine = "turbine.csv"\n'
    onshore.write_text(f"{onshore.read_text()}{keys}neighbour_diameter = 110\n")
    with pytest.raises(InputError, match="needs neighbour_diameter and neighbour_hub_height"):
        wflo.load_problem(onshore)
    onshore.write_text(f"{onshore.read_text()}neighbour_hub_height = 80\n")
    theirs = wflo.load_problem(onshore).neighbours[0].turbine
    assert (theirs.diameter_m, theirs.hub_height_m, theirs.air_density_kg_m3) == (110, 80, 1.2)


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("road.csv", []),
        ("houses.csv", []),
        ("sound-power.csv", []),
        ("new.csv", ["--setback", "new.csv", "50", "--sound-power", "104"]),
        ("new.csv", ["--neighbours", "new.csv", "--air-density", "1.1"]),
    ],
)
def test_no_input_is_written_over(onshore, monkeypatch, capsys, name, flags):
    monkeypatch.chdir(onshore.parent)
    onshore.with_name("new.csv").write_text("x,y\n479000,6061000")
    assert main(["optimize", "site.toml", "--out", name, *flags]) == 2
    assert "would overwrite an input" in capsys.readouterr().err


def test_the_onshore_files_are_those_that_the_script_makes():
    for name, lines in runpy.run_path(str(example_path("make.py")))["onshore"]().items():
        assert example_path(f"onshore/{name}").read_text().splitlines() == lines


def test_one_report_lays_out_the_onshore_example(tmp_path, said):
    assert main(["report", str(ONSHORE), "--out", str(tmp_path), "--evaluations", "20000"]) == 0
    problem, layout = wflo.load_problem(ONSHORE), read_layout(tmp_path / "layout.csv").positions
    score = wflo.evaluate(problem, layout)
    road = shapely.LineString(read_layout(ONSHORE.with_name("road.csv")).positions)
    assert score.feasible and not said.warnings
    assert -0.2 < (score.noise_dba - problem.noise.limit_dba).max() <= 0
    assert shapely.distance(road, shapely.points(layout)).min() >= 180
    anywhere = np.vstack([wflo.random_layout(problem, 5, seed) for seed in range(20)])
    speed_ms = problem.wind_grid.mean_speed_ms
    assert speed_ms(layout).mean() > 1.05 * speed_ms(anywhere).mean()
    assert any(road.crosses(shapely.LineString(path)) for path in score.cables.paths)
