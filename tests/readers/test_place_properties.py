"""Seeded property tests of the readers of sites and layouts."""

import json
import zipfile
from contextlib import suppress

import numpy as np
import pyogrio
import pyproj
import pytest
import shapely
import yaml
from hypothesis import given
from hypothesis import strategies as st

from wflo_lib import InputError
from wflo_lib.readers import read_layout, read_site, write_layout
from wflo_lib.readers._windio import includes

KEYS = (
    "type features geometry geometries coordinates properties crs name code kind site boundaries "
    "exclusions polygons circle center radius x y z layouts turbine_identifiers turbine_types"
)
WORDS = (
    "Feature FeatureCollection GeometryCollection Point Polygon MultiPolygon exclusion EPSG:4326"
)
SCALARS = st.none() | st.booleans() | st.integers(-(10**20), 10**20) | st.floats(allow_nan=False)


def trees(leaves, keys):
    return st.recursive(
        leaves,
        lambda inner: st.lists(inner, max_size=4) | st.dictionaries(keys, inner, max_size=4),
        max_leaves=12,
    )


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("properties")


def save(folder, ring, suffix):
    """Save an outline in longitude and latitude."""
    path, closed = folder / f"site.{suffix}", [*ring.tolist(), ring[0].tolist()]
    path.unlink(missing_ok=True)
    pairs = [f"{x!r},{y!r}" for x, y in closed]
    kml = (
        "<kml><Placemark><Polygon><outerBoundaryIs><LinearRing><coordinates>"
        f"{' '.join(pairs)}</coordinates></LinearRing></outerBoundaryIs></Polygon>"
        "</Placemark></kml>"
    )
    x, y = ring.T.tolist()
    texts = {
        "csv": "\n".join(["lon,lat", *pairs]),
        "geojson": json.dumps({"type": "Polygon", "coordinates": [closed]}),
        "yaml": yaml.dump({"boundaries": {"polygons": [{"x": x, "y": y, "crs": "EPSG:4326"}]}}),
        "kml": kml,
    }
    if suffix in texts:
        path.write_text(texts[suffix])
    elif suffix == "kmz":
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr(zipfile.ZipInfo("doc.kml"), kml)
    else:
        shapes = shapely.to_wkb([shapely.Polygon(ring)])
        pyogrio.raw.write(path, shapes, [], [], geometry_type="Polygon", crs="EPSG:4326")
    return path


SUFFIXES = "csv", "geojson", "yaml", "kml", "kmz", "shp", "gpkg"


@given(
    st.floats(-179.8, 179.8),
    st.floats(-75, 75),
    st.lists(st.floats(0.005, 0.05), min_size=3, max_size=12),
)
def test_an_outline_is_the_same_in_every_format_and_has_its_true_area(folder, lon, lat, radii):
    angles = np.linspace(0, 2 * np.pi, len(radii), endpoint=False)
    ring = [lon, lat] + np.c_[radii] * np.c_[np.cos(angles), np.sin(angles)]
    true_m2 = pyproj.Geod(ellps="WGS84").polygon_area_perimeter(*ring.T)[0]
    areas = [read_site(save(folder, ring, suffix)).area_m2 for suffix in SUFFIXES]
    assert areas == pytest.approx([areas[0]] * len(areas), rel=1e-7)
    assert areas[0] == pytest.approx(true_m2, rel=3e-3)  # UTM's scale, squared


@pytest.mark.parametrize("suffix", SUFFIXES[1:])
@given(st.lists(st.tuples(st.floats(0, 1, exclude_max=True), st.binary(max_size=3)), max_size=3))
def test_a_damaged_file_is_read_or_refused(folder, suffix, edits):
    path = save(folder, np.array([[8, 55], [8.1, 55], [8, 55.1]]), suffix)
    content = bytearray(path.read_bytes())
    for place, patch in edits:
        at = int(place * len(content))
        content[at : at + max(len(patch), 1)] = patch
    path.write_bytes(content)
    with suppress(InputError):
        assert 0 < read_site(path).area_m2 < np.inf


@pytest.mark.parametrize("suffix", ["geojson", "yaml"])
@given(
    st.sampled_from(KEYS.split()),
    trees(SCALARS | st.sampled_from(WORDS.split()), st.sampled_from(KEYS.split())),
)
def test_any_value_under_any_key_is_read_or_refused(folder, suffix, key, value):
    corners = {"x": [0, 900, 0], "y": [0, 0, 900], "z": [0], "crs": None}
    ring = [[0, 0], [900, 0], [0, 900], [0, 0]]
    shapes = [{"type": "Polygon", "coordinates": [ring]}, {"type": "Point", "coordinates": ring[1]}]
    document = {
        "type": "FeatureCollection",
        "crs": None,
        "features": [
            {"type": "Feature", "geometry": s, "properties": {"kind": ""}} for s in shapes
        ],
        "boundaries": {"polygons": [corners]},
        "exclusions": {"circle": {"center": {"x": 0, "y": 0}, "radius": 50}},
        "layouts": [{"coordinates": corners, "turbine_identifiers": [1, 2, 3]}],
    }
    changed = json.loads(
        json.dumps(document), object_hook=lambda d: d | {key: value} if key in d else d
    )
    (path := folder / f"any.{suffix}").write_text(json.dumps(changed))
    with suppress(InputError):
        assert 0 < read_site(path).area_m2 < np.inf
    with suppress(InputError):
        assert np.isfinite(read_layout(path).positions).all()


# libyaml wants quotes around text that starts with : or ? inside brackets.
TEXT = st.text().filter(lambda text: not text.startswith((":", "?", "<<")))


@given(trees(SCALARS | TEXT, TEXT), st.sampled_from([True, False]))
def test_yaml_reads_back_what_another_library_wrote(folder, value, flow):
    from ruamel.yaml import YAML

    writer = YAML(typ="safe", pure=True)
    writer.default_flow_style, writer.allow_unicode, writer.width = flow, False, 10**6
    writer.dump({"a": value, "again": value}, path := folder / "tree.yaml")
    assert includes.load(path) == {"a": value, "again": value}


@pytest.mark.parametrize("suffix", ["csv", "geojson", "yaml"])
@given(
    st.lists(
        st.tuples(
            st.floats(1e3, 1e7),
            st.floats(-1e7, 1e7),
            st.text(st.characters(categories="LNPS"), min_size=1),
        ),
        min_size=1,
        max_size=6,
    )
)
def test_a_layout_reads_back_as_it_was_written(folder, suffix, turbines):
    points, names = [[x, y] for x, y, _ in turbines], tuple(name for *_, name in turbines)
    write_layout(path := folder / f"layout.{suffix}", points, names=names)
    back = read_layout(path)
    assert back.positions.tolist() == points and back.names == names
