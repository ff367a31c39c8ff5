import numpy as np
import pytest
import windIO
import xarray

from wflo_lib import InputError
from wflo_lib.readers import read_layout, read_site, read_wind
from wflo_lib.readers._windio import includes

SQUARE = "boundaries: {polygons: [{x: [0, 900, 900, 0], y: [0, 0, 900, 900]}]}\n"


def test_values_are_those_that_windio_reads(file):
    file("[1, 2]", "part.yaml")
    path = file(
        """%YAML 1.2
---
numbers: [1e3, 5.7E+06, -.5, 1., +7, 010, 0x1F, 0o17, 1_000, .inf, !!float 3]
words: [no, on, 1.2.3, 1e, '12', "true", True, null, ~, !!str 5, 12:30, EPSG:32632]
empty:
base: &base {a: 1, b: 2}
other: &other {b: 3, c: 4}
merged: {<<: [*base, *other], a: 0}
0: !include part.yaml
text: >
  two
  lines
""",
        "a.yaml",
    )
    assert includes.load(path) == windIO.load_yaml(path)


def test_windios_own_examples_are_read_as_it_reads_them(windio_examples):
    folder = windio_examples / "plant"
    paths = [*folder.glob("plant_wind_farm/*.yaml"), *folder.glob("wind_energy_system/*1_2*.yaml")]
    assert len(paths) > 3
    for path in paths:
        assert includes.load(path) == windIO.load_yaml(path), path.name


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_any_encoding(file, encoding):
    text = f"name: Sønderå\n{SQUARE}".replace("\n", "\r\n")
    assert read_site(file(text.encode(encoding), "a.yaml")).area_m2 == 900**2


def test_includes_are_relative_to_their_own_file(tmp_path, file):
    (tmp_path / "parts").mkdir()
    file("[0, 400]", "parts/x.yml")
    file("coordinates: {x: !include x.yml, y: [5, 5]}", "parts/layout.yaml")
    path = file("layouts: !include parts\\layout.yaml\nBathymetry: !include absent.nc", "a.yaml")
    assert read_layout(path).positions.tolist() == [[0, 5], [400, 5]]


def test_netcdf_is_included(tmp_path, file):
    values = {"sector_probability": [0.25, 0.75], "weibull_a": [8, 9], "weibull_k": [2, 2]}
    data = {key: ("wind_direction", value) for key, value in values.items()}
    xarray.Dataset(data, {"wind_direction": [0, 180]}).to_netcdf(tmp_path / "wind.nc")
    wind = read_wind(file("wind_resource: !include wind.nc", "a.yaml"))
    assert wind.probability.sum(axis=1) == pytest.approx([0.25, 0.75])
    file("no such data", "wind.nc")
    with pytest.raises(InputError, match="wind.nc.*not readable as NetCDF"):
        read_wind(tmp_path / "a.yaml")


def doubling(file, kind):
    """Return YAML in which the alias *big stands for 2⁴⁰ numbers."""
    if kind == "includes":
        file("[1, 2]", "0.yaml")
        for i in range(1, 40):
            file(f"[!include {i - 1}.yaml , !include ./{i - 1}.yaml ]", f"{i}.yaml")
        return "a: &big !include 39.yaml\n"
    lines = [f"a{i}: &a{i} [*a{i - 1}, *a{i - 1}]\n" for i in range(1, 40)]
    return "a0: &a0 [1, 2]\n" + "".join(lines) + "b: &big [*a39, *a39]\n"


@pytest.mark.parametrize("kind", ["includes", "aliases"])
def test_repeats_cost_nothing_unless_they_are_used(file, kind):
    start = doubling(file, kind)
    assert read_site(file(start + SQUARE, "a.yaml")).area_m2 == 900**2
    with pytest.raises(InputError, match="repeat more than the limit"):
        read_layout(
            file(
                f"{start}layouts: {{coordinates: {{x: [0], y: [0]}}, turbine_identifiers: [*big]}}",
                "a.yaml",
            )
        )
    with pytest.raises(InputError):
        read_site(file(start + "boundaries: {polygons: [{x: *big, y: *big}]}", "a.yaml"))


def test_a_polygon_repeated_by_an_alias_meets_the_limit_on_vertices(file):
    angles = np.linspace(0, 6, 2000)
    x, y = ((900 * f(angles)).round(2).tolist() for f in (np.cos, np.sin))
    text = f"a: &a {{x: {x}, y: {y}}}\nboundaries: {{polygons: [{'*a, ' * 5000}]}}"
    with pytest.raises(InputError, match="100,000 vertices"):
        read_site(file(text, "a.yaml"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: " + "[" * 500, "nested more than 100"),
        ("a: " + "[" * 100_000, "nest"),
        ("a: &a [*a]", "line 1: define the alias"),
        ("a: 1\nb: 2\na: 3", "line 3: the key 'a' is given twice"),
        ("? [1]\n: 2", "a key must be"),
        ("a: {<<: 5}", "merged"),
        ("a: 1\n---\nb: 2", "several YAML documents"),
        ("a: !!python/object/apply:print [1]", "has no 'boundaries'"),
        ("a: !env HOME", "tag !env"),
        ("a: !include data.csv", "name a .yaml or .nc"),
        ("a:\n\t- 1", "not valid windIO YAML.*line 2"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(file, text, message):
    with pytest.raises(InputError, match=message):
        read_site(file(text, "a.yaml"))
