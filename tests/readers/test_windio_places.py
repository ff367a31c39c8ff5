import numpy as np
import pytest

from wflo_lib import InputError
from wflo_lib._util import notes
from wflo_lib.readers import read_layout, read_site

ROW = "{coordinates: {x: [0, 500], y: [10, 20]}}"
OTHER = "{coordinates: {x: [1], y: [2]}}"


def box(west, east, crs=""):
    crs = f", crs: '{crs}'" if crs else ""
    return f"{{x: [{west}, {east}, {east}, {west}], y: [0, 0, 1000, 1000]{crs}}}"


def system(boundaries, **areas):
    listed = ", ".join(f"{key}: {value}" for key, value in areas.items())
    constraints = f"{{constraints: {{area_constraints: {{{listed}}}}}}}"
    return f"site: {{boundaries: {boundaries}}}\noptimisation: {constraints}"


@pytest.mark.parametrize(
    ("layouts", "is_choice"),
    [
        (f"[{ROW}]", False),
        (ROW, False),
        (f"{{initial_layout: {ROW}}}", False),
        (f"{{optimised: {OTHER}, initial_layout: {ROW}}}", True),
        (f"[{ROW}, {OTHER}]", True),
    ],
)
def test_layouts_in_either_version(file, layouts, is_choice):
    with notes.collected() as said:
        layout = read_layout(file(f"wind_farm: {{layouts: {layouts}}}", "a.yaml"))
    assert layout.positions.tolist() == [[0, 10], [500, 20]] and layout.names is None
    assert any("of its 2 layouts" in note for note in said.notes) == is_choice


def test_the_site_is_the_overlap_of_boundaries_and_parcels(file):
    text = system(
        f"{{polygons: [{box(0, 3000)}]}}",
        parcels=f"{{polygons: [{box(1000, 2000)}, {box(2500, 9000)}, {box(-500, 0)}]}}",
        exclusion_zones=f"{{polygons: [{box(1000, 1100)}]}}",
    )
    assert read_site(file(text, "a.yaml")).area_m2 == (900 + 500) * 1000
    apart = system(f"{{polygons: [{box(0, 900)}]}}", parcels=f"{{polygons: [{box(900, 2000)}]}}")
    with pytest.raises(InputError, match="parcels lie outside"):
        read_site(file(apart, "a.yaml"))


@pytest.mark.parametrize(("west", "share"), [(-900, 1), (0, 0.5)])
def test_a_circle_stays_true_unless_a_parcel_cuts_it(file, west, share):
    circle = "{circle: {center: {x: 0, y: 500}, radius: 400}}"
    site = read_site(file(system(circle, parcels=f"{{polygons: [{box(west, 900)}]}}"), "a.yaml"))
    assert site.area_m2 == pytest.approx(share * np.pi * 400**2, rel=1e-12 if share == 1 else 1e-4)


def test_outlines_may_be_in_different_systems(file):
    zone = "{x: [3, 3.01, 3.01, 3], y: [-1, -1, 1, 1], crs: 'EPSG:4326'}"
    land = box(499_000, 501_000, "EPSG:32631")
    site = read_site(
        file(f"boundaries: {{polygons: {land}}}\nexclusions: {{polygons: [{zone}]}}", "a.yaml")
    )
    assert site.area_m2 == pytest.approx(1e6)


def test_only_a_sites_exclusions_are_taken_as_zones(file):
    text = f"boundaries: {{polygons: [{box(0, 3000)}]}}\nexclusions: {{polygons: [{box(0, 500)}]}}"
    land = file("x,y\n0,0\n2000,0\n2000,1000\n0,1000")
    assert read_site(land, [file(text, "a.yaml")]).area_m2 == 1500 * 1000
