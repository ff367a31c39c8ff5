import csv
import json

import numpy as np
import openpyxl
import pyproj
import pytest

import wflo_lib as wflo
from wflo_lib import InputError
from wflo_lib._util import notes
from wflo_lib.readers import check_writable, example_path, read_layout, read_turbine, write_layout

NAMES = ("=1+1", "<b>Å & Ø</b>", '@a, "b"', "007", "1e3", "'-x", "# 4", "Summit", "a;=1", "b;'-1")
POINTS = np.random.default_rng(0).uniform(0, 2000, (len(NAMES), 2)) + [470_000, 6_050_000]


@pytest.fixture(scope="module")
def problem():
    return wflo.load_problem(example_path("site.toml"), crs="EPSG:32630")


@pytest.mark.parametrize(
    ("name", "lonlat", "error_m"),
    [("a.csv", False, 0), ("a.yaml", False, 0), ("a.xlsx", False, 1e-8), ("a.geojson", False, 1e-7),
     ("a.csv", True, 1e-7), ("a.xlsx", True, 1e-7)],
)  # fmt: skip
def test_a_layout_reads_back_with_its_names(tmp_path, problem, name, lonlat, error_m):
    write_layout(tmp_path / name, POINTS, problem, NAMES, lonlat)
    back = read_layout(tmp_path / name, problem)
    assert abs(back.positions - POINTS).max() <= error_m
    assert back.names == NAMES


def test_a_name_is_never_a_formula(tmp_path):
    for name in "a.csv", "a.xlsx":
        write_layout(tmp_path / name, POINTS, names=NAMES)
    with (tmp_path / "a.csv").open(encoding="utf-8") as stream:
        parts = [part for row in csv.DictReader(stream) for part in row["name"].split(";")]
    assert not any(part[0] in "=+-@" for part in parts)
    cell = openpyxl.load_workbook(tmp_path / "a.xlsx").active["C2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_geojson_is_in_longitude_and_latitude(tmp_path, problem):
    write_layout(tmp_path / "a.geojson", POINTS, problem)
    first = json.loads((tmp_path / "a.geojson").read_bytes())["features"][0]["geometry"]
    expected = pyproj.Proj(proj="utm", zone=30, ellps="WGS84")(*POINTS[0], inverse=True)
    assert first["coordinates"] == pytest.approx(expected, abs=1e-10)


def test_geojson_of_a_site_with_no_place_stays_in_metres(tmp_path):
    write_layout(tmp_path / "a.geojson", [[0, 0], [200, 50]], wflo.load_problem("mosetti-a"))
    assert read_layout(tmp_path / "a.geojson").positions.tolist() == [[0, 0], [200, 50]]


@pytest.mark.parametrize("name", ["mosetti-b", "iea37-16", example_path("site.toml")])
def test_windio_passes_its_own_validator(tmp_path, name):
    import windIO

    problem = wflo.load_problem(name)
    write_layout(tmp_path / "farm.yaml", POINTS, problem, NAMES)
    windIO.validate(tmp_path / "farm.yaml", "plant/wind_farm")
    speeds = np.linspace(5, 25, 77)
    back = read_turbine(tmp_path / "farm.yaml").power_kw(speeds)
    assert back == pytest.approx(problem.turbine.power_kw(speeds), rel=1e-2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,y\n7.81,55.48\n7.82,55.49", "look like degrees"),
        ("lon,lat\n7.81,55.48\n7.82,55.49", "place on Earth is unknown"),
        ("x (deg),y (deg)\n7.81,55.48", "place on Earth is unknown"),
        ("x,y,turbine type\n0,0,V80\n400,0,V90", "mixed turbine types"),
        ("x,y,type\n0,0,V80\n400,0,V90", "mixed turbine types"),
        ("x,y,Hub height (m)\n0,0,70\n400,0,90", "mixed turbine types"),
    ],
)
def test_refusals(file, text, message):
    with pytest.raises(InputError, match=message):
        read_layout(file(text), wflo.load_problem("mosetti-b"))


def test_turbines_on_top_of_each_other_are_read(file):
    assert read_layout(file("x,y\n50,50\n51,50\n50,50")).positions.shape == (3, 2)


def test_a_file_that_cannot_be_written_is_refused_early(file, tmp_path):
    old = file("kept")
    for path, lonlat in (old, True), (old / "a.csv", False), (tmp_path, False), ("a.doc", False):
        with pytest.raises(InputError):
            check_writable(path, wflo.load_problem("mosetti-b"), lonlat)
    with pytest.raises(InputError, match=f"1 names for {len(NAMES)}"):
        write_layout(old, POINTS, names=["A"])
    assert old.read_bytes() == b"kept"


def test_turbines_named_like_a_total_are_kept(file):
    for text in (
        "name,x,y\nTotal,0,0\nA,400,0\nMean,900,50",
        "x,y,name\n0,0,Total\n400,0,A\n900,50,Mean",
    ):
        assert read_layout(file(text)).names == ("Total", "A", "Mean")


def test_a_register_of_turbines(file, problem):
    lon, lat = pyproj.Proj("EPSG:32630")(*POINTS[:3].T, inverse=True)
    lines = [
        f"{i},{hub},{x},{y}" for i, (hub, x, y) in enumerate(zip([100, -9999, 100.0], lon, lat))
    ]
    layout = read_layout(file("\n".join(["case_id,t_hh,xlong,ylat", *lines])), problem)
    assert layout.positions == pytest.approx(POINTS[:3], abs=1e-6)
    assert layout.names == ("0", "1", "2")


def test_heights_that_are_not_the_problems_are_warned_of(file):
    problem = wflo.load_problem("mosetti-b")  # its hub is at 60 m
    mixed = file("x,y,Hub height (m)\n0,0,60\n400,0,90")
    with pytest.raises(InputError, match="--hub-height"):
        read_layout(mixed, problem)
    with notes.collected() as said:
        assert len(read_layout(mixed, problem, hub_height_m=60).positions) == 2
        read_layout(file("x,y,Hub height (m)\n0,0,60.0\n400,0,60"), problem)
        read_layout(file("x,y,Diameter\n0,0,126\n400,0,126"), problem)
    assert len(said.warnings) == 2
    assert "60 to 90 m, but all are scored at 60 m" in said.warnings[0]
    assert "diameter of 126 m, but all are scored at 40 m" in said.warnings[1]


def test_a_layout_far_from_its_site_is_warned_of(file, problem):
    with notes.collected() as said:
        for points in POINTS, POINTS[:, ::-1]:
            read_layout(file("x,y\n" + "".join(f"{x},{y}\n" for x, y in points)), problem)
    assert len(said.warnings) == 1 and "if x and y were swapped" in said.warnings[0]


def test_a_substation_is_no_turbine(file):
    features = [
        {"type": "Feature", "geometry": {"type": "Point", "coordinates": [i, 500]}, "properties": p}
        for i, p in enumerate([{"kind": "Substation"}, {"type": "turbine"}])
    ]
    path = file(json.dumps({"type": "FeatureCollection", "features": features}), "a.geojson")
    assert read_layout(path).positions.tolist() == [[1, 500]]
