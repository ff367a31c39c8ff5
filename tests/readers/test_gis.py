"""KML, shapefiles and GeoPackages; and that no file of any format reaches the network."""

import json
import socketserver
import sqlite3
import threading
import zipfile
from contextlib import closing, suppress

import numpy as np
import pyogrio
import pyproj
import pytest
import shapely

from wflo_lib import InputError
from wflo_lib._util import notes
from wflo_lib.readers import read_layout, read_site

CRS = "EPSG:32632"
X, Y = 420_000, 6_140_000
LEASE = shapely.box(X, Y, X + 3000, Y + 2000)
POND = shapely.box(X + 500, Y + 500, X + 1000, Y + 1000)
ISLET = shapely.box(X + 4000, Y, X + 5000, Y + 1000)
TURBINES = np.array([[X + 100, Y + 100], [X + 2000, Y + 1500.5]])


def converted(shape, crs):
    convert = pyproj.Transformer.from_crs(CRS, crs, always_xy=True)
    return shapely.transform(shape, convert.transform, interleaved=False)


def save(path, shapes, crs=CRS, layer=None, **columns):
    pyogrio.raw.write(
        path,
        shapely.to_wkb(converted(np.array(shapes), crs)),
        [
            np.array(values, dtype=object if str in map(type, values) else float)
            for values in columns.values()
        ],
        list(columns),
        geometry_type=shapes[0].geom_type,
        crs=crs,
        layer=layer,
        driver="KML" if path.suffix == ".kml" else None,
    )
    return path


def zipped(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return path


def placemark(name, shape, extra=""):
    corners = shapely.get_coordinates(converted(shape, 4326)).tolist()
    text = "<coordinates>" + "\n".join(f"{x}, {y},12" for x, y in corners) + "</coordinates>"
    if shape.geom_type == "Polygon":
        text = f"<outerBoundaryIs><LinearRing>{text}</LinearRing></outerBoundaryIs>"
    kind = shape.geom_type
    return f"<Placemark><name>{name}</name>{extra}<{kind}>{text}</{kind}></Placemark>"


def folder(name, *contents):
    return f"<Folder><name>{name}</name>{''.join(contents)}</Folder>"


def kml(*contents):
    return f"<?xml version='1.0'?><kml xsi:x=''><Document>{''.join(contents)}</Document></kml>"


@pytest.mark.parametrize(
    ("suffix", "crs"),
    [("kml", "EPSG:4326"), ("shp", CRS), ("shp", "EPSG:31467"), ("gpkg", "EPSG:3857")],
)
def test_what_gdal_writes_is_read(tmp_path, suffix, crs):
    land = shapely.MultiPolygon([LEASE - POND, ISLET])
    site = read_site(save(tmp_path / f"a.{suffix}", [land], crs), crs=CRS)
    assert shapely.hausdorff_distance(site.shape, land) < 0.02
    assert site.area_m2 == pytest.approx(land.area, rel=1e-5)
    points = save(tmp_path / f"farm.{suffix}", shapely.points(TURBINES), crs, Name=["Å1", "Total"])
    layout = read_layout(points)
    assert layout.names == ("Å1", "Total")
    assert np.hypot(*np.diff(layout.positions, axis=0)[0]) == pytest.approx(2360.4, rel=1e-3)


def test_a_shapefile_as_it_is_passed_around(tmp_path):
    save(tmp_path / "a.shp", [LEASE, POND], kind=["", "exclusion"])
    parts = {part.suffix: part.read_bytes() for part in tmp_path.iterdir()}
    archive = {f"GIS/Lease{suffix.upper()}": content for suffix, content in parts.items()}
    archive["__MACOSX/GIS/._Lease.shp"] = b"shadow"
    (odd := tmp_path / "new! #1").mkdir()
    for suffix in ".shp", ".dbf", ".prj":  # with no index
        (odd / f"LEASE{suffix.upper()}").write_bytes(parts[suffix])
    for path in zipped(tmp_path / "a.zip", archive), odd / "LEASE.SHP":
        site = read_site(path)
        assert site.crs == CRS and site.shape.equals(LEASE - POND)


def test_a_shapefile_with_no_system(tmp_path, caplog):
    for name, crs in ("metres", CRS), ("degrees", "EPSG:4326"):
        save(tmp_path / f"{name}.shp", [LEASE], crs).with_suffix(".prj").unlink()
        assert read_site(tmp_path / f"{name}.shp").area_m2 == pytest.approx(LEASE.area)
    assert "as longitudes and latitudes, since no .prj" in caplog.text
    (tmp_path / "metres.prj").write_text("PROJCS[half a")
    with pytest.raises(InputError, match="--crs"):
        read_site(tmp_path / "metres.shp")
    assert read_site(tmp_path / "metres.shp", crs=CRS).shape.equals(LEASE)


def test_a_local_grid_has_a_unit_but_no_place(tmp_path):
    path = save(tmp_path / "a.shp", [LEASE])
    path.with_suffix(".prj").write_text('LOCAL_CS["Works grid",UNIT["foot",0.3048]]')
    site = read_site(path)
    assert site.crs is None and site.area_m2 == pytest.approx(LEASE.area * 0.3048**2)


@pytest.fixture(params=["gpkg", "zip", "kml", "kmz"])
def project(request, tmp_path):
    layers = {
        "Lease": [LEASE],
        "ponds": [POND],
        "masts": [shapely.Point(X, Y)],
        "turbines": shapely.points(TURBINES),
    }
    path = tmp_path / f"project.{request.param}"
    text = kml(*(folder(k, *(placemark("", s) for s in shapes)) for k, shapes in layers.items()))
    if request.param == "kmz":
        return zipped(path, {"doc.kml": text, "files/icon.png": b""})
    if request.param == "kml":
        path.write_text(text)
        return path
    for (name, shapes), crs in zip(layers.items(), [CRS, "EPSG:4326"] * 2):
        save(path if request.param == "gpkg" else tmp_path / f"{name}.shp", shapes, crs, name)
    if request.param == "zip":
        zipped(path, {part.name: part.read_bytes() for part in tmp_path.iterdir()})
    return path


def test_layers_are_chosen_by_name(project):
    with pytest.raises(InputError, match=f"within another.*{project.name}#(Lease|ponds)"):
        read_site(project)
    with pytest.raises(InputError, match="nothing is named 'roads'.*'ponds'"):
        read_site(f"{project}#roads")
    with pytest.raises(InputError, match="no area to exclude.*choose a layer"):
        read_site(f"{project}#lease", [project])
    site = read_site(f"{project}#lease", [f"{project}#pond*"])
    assert site.area_m2 == pytest.approx(LEASE.area - POND.area)
    with notes.collected() as said:
        assert read_layout(project).positions == pytest.approx(TURBINES, abs=1e-3)
    assert any("took those in 'turbines'" in note for note in said.notes)
    with notes.collected() as said:
        assert len(read_layout(f"{project}#*").positions) == 3
    assert "took 'masts' as turbines" in said.warnings[0]


def test_several_layers_are_never_joined_in_silence(file):
    path = file(kml(folder("A", placemark("", LEASE)), folder("B", placemark("", ISLET))), "a.kml")
    for choice, warnings in ("", 1), ("#*", 0):
        with notes.collected() as said:
            assert read_site(f"{path}{choice}").area_m2 == pytest.approx(7e6)
        assert len(said.warnings) == warnings
    pins = (folder(name, placemark("", shapely.Point(X, Y))) for name in ("Plan A", "Plan B"))
    with pytest.raises(InputError, match="choose a layer, as in b.kml#Plan A"):
        read_layout(file(kml(*pins), "b.kml"))


@pytest.mark.parametrize(
    "zone",
    [
        placemark("Exclusion", POND),
        folder("No-go areas", placemark("Pond", POND)),
        placemark(
            "",
            POND,
            "<ExtendedData><Data name='Kind'><value>exclusion</value></Data></ExtendedData>",
        ),
        placemark("No go", POND.exterior),
    ],
    ids=["name", "folder", "data", "ring"],
)
def test_exclusions_in_kml(file, zone):
    text = kml(folder("Exclusion study", placemark("Lease", LEASE), zone, "<Placemark/>"))
    assert read_site(file(text, "a.kml")).area_m2 == pytest.approx(LEASE.area - POND.area)


def test_thousands_of_folders_are_one_reading(file):
    pin = "<Placemark><Point><coordinates>8,55</coordinates></Point></Placemark>"
    text = kml(*(folder(i, pin) for i in range(3000)), placemark("Lease", LEASE))
    assert read_site(file(text, "a.kml")).area_m2 == pytest.approx(LEASE.area)


def test_a_registers_facts_are_checked_in_a_map_file_too(tmp_path):
    path = save(tmp_path / "a.gpkg", shapely.points(TURBINES), case_id=[7, 8], t_hh=[80, 95])
    with pytest.raises(InputError, match="80 and 95.*--hub-height"):
        read_layout(path)
    assert read_layout(path, hub_height_m=90).names == ("7", "8")


@pytest.mark.parametrize(
    ("content", "suffix", "message"),
    [
        (kml(), "kml", "no placemark"),
        (kml(placemark("A", LEASE))[:-20], "kml", "not valid KML"),
        (kml(placemark("A", LEASE)).replace(", 55", ", N55"), "kml", "'A' has the coordinates"),
        ("<!DOCTYPE kml [<!ENTITY a 'aa'>]><kml>&a;</kml>", "kml", "entities"),
        ("<Folder>" * 5000, "kml", "nested more than"),
        ("no archive", "kmz", "cannot unzip"),
        ("no database", "gpkg", "not a GeoPackage"),
        ((9994).to_bytes(4, "big") + bytes(20), "shp", "damaged"),
        ("x", "dbf", "give the .shp file"),
    ],
    ids=lambda value: value if len(value) < 30 else "",
)
def test_refusals(file, content, suffix, message):
    with pytest.raises(InputError, match=f"a.{suffix}.*{message}"):
        read_site(file(content, f"a.{suffix}"))


def test_an_archive_is_not_unpacked_past_the_limit(tmp_path):
    with pytest.raises(InputError, match="bytes when unpacked"):
        read_site(zipped(tmp_path / "a.kmz", {"doc.kml": bytes(50_000_001)}))


@pytest.fixture
def server():
    """Yield the address of a server of our own, and fail if anything calls it."""
    calls = []
    with socketserver.TCPServer(("127.0.0.1", 0), lambda *call: calls.append(call)) as listener:
        thread = threading.Thread(target=listener.serve_forever, args=[0.01])
        thread.start()
        yield f"http://127.0.0.1:{listener.server_address[1]}"
        listener.shutdown()
        thread.join()
    assert not calls


def test_no_file_is_let_pass_for_one_that_names_a_server(tmp_path, file, server):
    pointer = (
        "<OGRVRTDataSource><OGRVRTLayer name='a'>"
        f"<SrcDataSource>/vsicurl/{server}/a.geojson</SrcDataSource>"
        "</OGRVRTLayer></OGRVRTDataSource>"
    )
    paths = [file(pointer, f"a.{suffix}") for suffix in ("kml", "shp", "gpkg")]
    paths += [zipped(tmp_path / "a.zip", {"a.shp": pointer}), f"{server}/a.gpkg"]
    paths += [file(f"boundaries: !include {server}/a.nc", "a.yaml")]
    for path in paths:
        with pytest.raises(InputError):
            read_site(path)


def test_links_are_not_followed(file, server):
    link = f"<NetworkLink><Link><href>{server}/more.kml</href></Link></NetworkLink>"
    with pytest.raises(InputError, match="only links"):
        read_site(file(kml(link), "a.kml"))
    styled = placemark("Lease", LEASE, f"<styleUrl>{server}/style.kml#a</styleUrl>")
    with notes.collected() as said:
        assert read_site(file(kml(link, styled), "a.kml")).area_m2 == pytest.approx(LEASE.area)
    assert "links to other files are not followed" in said.warnings[0]

    def linked(href):
        crs = {"type": "link", "properties": {"href": f"{server}/{href}", "type": "proj4"}}
        return file(json.dumps(LEASE.__geo_interface__ | {"crs": crs}), "a.geojson")

    assert read_site(linked("ref/epsg/32632/proj4/")).crs == CRS
    with pytest.raises(InputError, match="link, which is not followed.*--crs"):
        read_site(linked("ours.prj"))
    assert read_site(linked("ours.prj"), crs=CRS).shape.equals(LEASE)


def test_proj_fetches_no_grid_even_if_it_is_allowed_to(file, server):
    crs = f"+proj=utm +zone=32 +ellps=intl +nadgrids={server}/shift.tif +type=crs"
    before = pyproj.network.is_network_enabled()
    pyproj.network.set_network_enabled(True)
    try:
        with suppress(InputError):
            read_site(file(json.dumps(LEASE.__geo_interface__ | {"crs": crs}), "a.geojson"))
        assert pyproj.network.is_network_enabled()
    finally:
        pyproj.network.set_network_enabled(before)


def test_a_geopackages_programs_are_not_run(tmp_path):
    path = save(save(tmp_path / "a.gpkg", [LEASE], layer="lease"), [ISLET], layer="endless")
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.executescript(
            """DROP TABLE endless; CREATE VIEW endless AS WITH RECURSIVE n(fid, geom) AS
            (SELECT 1, NULL UNION ALL SELECT fid + 1, NULL FROM n) SELECT * FROM n WHERE fid < 0"""
        )
        before = path.read_bytes()
        with notes.collected() as said:
            assert read_site(path).shape.equals(LEASE)
        assert "'endless'" in said.warnings[0] and path.read_bytes() == before
        database.execute("CREATE VIRTUAL TABLE remote USING fts4(a)")
    with pytest.raises(InputError, match="other sources"):
        read_site(path)
