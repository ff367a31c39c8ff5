"""Substations and masts among a layout's points: they are left out, and cables run to the first."""

import json

import numpy as np
import openpyxl
import pyproj
import pytest
import shapely

import wflo_lib as wflo
from wflo_lib import InputError
from wflo_lib._cli import _problem, make_parser
from wflo_lib.cables import CableType, Network
from wflo_lib.readers import read_layout, write_layout

TURBINES = [[200, 300], [700, 300], [1200, 300], [1700, 300]]
SUBSTATION = (900, 1100)


def table(header, other, turbine="T{}"):
    """Return a table whose first row is at the substation's place, and the rest the turbines."""
    rows = [f"{turbine.format(i, i)},{x},{y}" for i, (x, y) in enumerate(TURBINES, 1)]
    return "\n".join([f"{header},x,y", f"{other},900,1100", *rows])


def cabled(*arguments):
    """Return the problem that a command would work on."""
    args = make_parser().parse_args([*map(str, arguments), "--cable-capacity", "2"])
    return _problem.problem_from(args)


@pytest.mark.parametrize(
    "text",
    [
        table("name,kind", "A,substation", "T{},turbine"),
        table("name,Type", "A,Offshore Substation", "T{},Wind turbine"),
        table("name,type", "A,OSS", "T{},V90"),
        table("name,model,type", "A,,SS", "T{},V90,WTG"),
        table("name,Asset type", "A,OSP", "T{},WTG"),
        table("name,category", "A,Substations", "T{},"),
        table("name,is_substation", "A,1", "T{},0"),
        table("name,description", "A,Substation", "B{},On the ridge"),
        table("id,substation_id,string", "hub,hub,", "t{},hub,0"),
        table("id,substation_id,string", "0,0,", "{},0,0"),
        table("id,substation_id", "Z01,Z01", "A0{},Z01"),
        table("name", "OSS1", "OSS1-A0{}"),
        *(
            table("name", name)
            for name in [
                *("Substation", "OSS", "oss2", "HF_OSS", "Sub-station (proposed)", "OSS Alpha"),
                *("Heath farm substation", "Substation 33/132 kV", "Umspannwerk", "MainSubstation"),
            ]
        ),
    ],
)
def test_a_tables_substation_is_left_out_and_used(file, said, text):
    path = file(text)
    assert read_layout(path).positions.tolist() == TURBINES
    assert "left out 1 point" in said.notes[-1] and not said.warnings
    assert cabled("evaluate", "mosetti-b", path).substation == SUBSTATION


@pytest.mark.parametrize(
    "text",
    [
        *(table("name", name) for name in ["Met mast", "Mast 2", "MetMast_80m", "LiDAR north"]),
        table("name,type", "E1,electrolyzer", "T{},turbine"),
        table("name,kind", "Farm,house", "T{},turbine"),
    ],
)
def test_other_equipment_is_left_out_and_is_no_substation(file, said, text):
    assert read_layout(path := file(text)).positions.tolist() == TURBINES
    assert "left out 1 point" in said.notes[-1]
    with pytest.raises(InputError, match="give --substation"):
        cabled("evaluate", "mosetti-b", path)


@pytest.mark.parametrize(
    ("text", "warned"),
    [
        (table("name", "T5 (by the substation)"), False),
        (table("name", "Mastholm"), False),
        (table("name", "Moss 5", "Moss {}"), False),
        (table("name", "Mast 5", "Mast {}"), False),
        (table("name", "Mast Hill 5", "Mast Hill {}"), False),
        (table("name", "OSS2-B01", "OSS1-A0{}"), False),
        (table("name,asset", "E,OSS2-B01", "D,OSS1-A0{}"), False),
        (table("name,type", "T5,MM82", "T{},MM82"), False),
        (table("name,type", "T5,platform", "T{},platform"), False),
        (table("name,kind", "Substation,turbine", "T{},turbine"), False),
        (table("name,substation", "T5,OSS2", "T{},OSS1"), False),
        (table("id,substation_id", "5,1", "{},1"), False),
        (table("id,substation_id,string", "5,1,2", "{},1,1"), False),
        (table("name", "Mast Hill"), True),
        (table("name", "Near the substation"), True),
        (table("name", "MM1"), True),
        (table("name,kind", "A,shed", "T{},turbine"), True),
    ],
)
def test_a_turbine_is_kept_and_a_doubt_is_warned_of(file, said, text, warned):
    assert read_layout(file(text)).positions.tolist() == [[*SUBSTATION], *TURBINES]
    assert bool(said.warnings) == warned


def test_a_guess_from_a_name_is_warned_of(file, said):
    assert read_layout(file(table("name", "Substation Heath"))).names == ("T1", "T2", "T3", "T4")
    assert "left out 'Substation Heath'" in said.warnings[0]


def test_kinds_that_are_not_understood_are_listed(file, said):
    assert len(read_layout(file(table("name,kind", "A,S", "B{},T"))).positions) == 5
    assert "of kind 'S', 'T' as turbines" in said.notes[0]


def test_a_file_with_no_turbine_is_refused(file):
    with pytest.raises(InputError, match="none of its points is a turbine"):
        read_layout(file("name,x,y\nSubstation,0,0\nMet mast,500,0"))


@pytest.fixture(scope="module")
def lease(tmp_path_factory):
    """Return the arguments for a site with a place on Earth, and five points on it in degrees."""
    path = tmp_path_factory.mktemp("lease") / "lease.csv"
    path.write_text("x,y\n400000,6e6\n402000,6e6\n402000,6002000\n400000,6002000")
    points = np.array([SUBSTATION, *TURBINES]) + [400_000, 6e6]
    lonlat = np.transpose(pyproj.Proj("EPSG:32631")(*points.T, inverse=True))
    return ["--boundary", path, "--crs", "EPSG:32631"], points, lonlat


def save_map(path, lonlat, names, layers):
    if path.suffix == ".xlsx":
        book = openpyxl.Workbook()
        for row in [("name", "lon", "lat"), *zip(names, *lonlat.T)]:
            book.active.append(row)
        book.save(path)
    elif path.suffix == ".kml":
        pins = [
            f"<Folder><name>{layer}</name><Placemark><name>{name}</name><Point><coordinates>"
            f"{lon},{lat}</coordinates></Point></Placemark></Folder>"
            for name, layer, (lon, lat) in zip(names, layers, lonlat)
        ]
        path.write_text(f"<kml>{''.join(pins)}</kml>")
    else:
        raw = pytest.importorskip("pyogrio").raw
        for layer in dict.fromkeys(layers):
            rows = np.array(layers) == layer
            shapes, labels = shapely.points(lonlat[rows]), np.array(names, dtype=object)[rows]
            options = {"layer": layer, "geometry_type": "Point", "crs": "EPSG:4326"}
            raw.write(str(path), shapely.to_wkb(shapes), [labels], ["Name"], **options)


@pytest.mark.parametrize(
    ("suffix", "name", "layer"),
    [
        *((suffix, "Substation", "farm") for suffix in (".xlsx", ".kml", ".geojson", ".shp")),
        *((suffix, "Z", "Substations") for suffix in (".kml", ".gpkg")),
    ],
)
def test_every_format(tmp_path, lease, suffix, name, layer):
    flags, points, lonlat = lease
    save_map(path := tmp_path / f"farm{suffix}", lonlat, [name, *"ABCD"], [layer, *["farm"] * 4])
    problem = cabled("evaluate", "mosetti-b", path, *flags)
    assert problem.substation == pytest.approx(points[0], abs=1e-4)
    assert read_layout(path, problem).positions == pytest.approx(points[1:], abs=1e-4)


def test_openstreetmaps_tags(file):
    tags = [{"power": "substation"}, {"power": "generator"}, {"man_made": "mast"}]
    features = [
        {"type": "Feature", "geometry": {"type": "Point", "coordinates": [i, 500]}, "properties": p}
        for i, p in enumerate(tags)
    ]
    path = file(json.dumps({"type": "FeatureCollection", "features": features}), "a.geojson")
    assert read_layout(path).positions.tolist() == [[1, 500]]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".geojson", ".yaml"])
def test_a_written_substation_is_read_back(tmp_path, suffix):
    courses = tuple(np.array([point, SUBSTATION], dtype=float) for point in TURBINES)
    star = Network(np.full(4, -1), courses, (CableType(2),), SUBSTATION)
    write_layout(path := tmp_path / f"a{suffix}", TURBINES, cables=star)
    assert cabled("evaluate", "mosetti-b", path).substation == SUBSTATION
    assert read_layout(path).positions.tolist() == TURBINES


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".geojson"])
def test_a_written_turbine_is_read_back_whatever_its_name(tmp_path, suffix):
    write_layout(path := tmp_path / f"a{suffix}", TURBINES, names=["Met mast", "OSS", "C", "D"])
    assert read_layout(path).positions.tolist() == TURBINES


@pytest.mark.parametrize(
    "command",
    ["optimize --start", "tradeoff --out a --start", "report --out a --layout"],
)
def test_each_command_takes_its_layouts_substation(file, command):
    name, *flags = command.split()
    assert cabled(name, "mosetti-b", *flags, file(table("name", "OSS"))).substation == SUBSTATION


def test_a_problem_files_layout_gives_way_to_the_commands_and_both_to_the_flag(file, said):
    file("direction,speed,probability\n270,10,1", "wind.csv")
    file("speed,power,ct\n3,0,.8\n8,700,.8\n13,2000,.4\n25,2000,.1", "curve.csv")
    file("x,y\n0,0\n2000,0\n2000,2000\n0,2000", "site.csv")
    own, other = file(table("name", "OSS"), "own.csv"), file("name,x,y\nA,50,50\nOSS,600,700")
    keys = "wind='wind.csv' turbine='curve.csv' boundary='site.csv' layout='own.csv' diameter=80"
    path = file("\n".join([*keys.split(), "hub_height=70"]), "site.toml")
    assert wflo.load_problem(path).substation is None
    problem = wflo.load_problem(path, cable_capacity=2)
    assert (problem.substation, problem.turbines) == (SUBSTATION, 4)
    assert cabled("evaluate", path, other).substation == (600, 700)
    assert cabled("evaluate", path, own, "--substation", 900, 1500).substation == (900, 1500)
    assert "400 m from its own" in said.notes[-1]


def test_of_several_substations_the_one_on_the_site_is_taken_or_the_user_chooses(file):
    text = table("name", "OSS 1")
    ashore = file(f"{text}\nOnshore substation,40000,0")
    assert cabled("evaluate", "mosetti-b", ashore).substation == SUBSTATION
    with pytest.raises(InputError, match="2 substations.*900.0 1100.0 or --substation 50.0 60.0"):
        cabled("evaluate", "mosetti-b", file(f"{text}\nOSS 2,50,60"))
