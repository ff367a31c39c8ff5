"""Degrees and minutes, tables with two systems, and polygons that may not be land."""

import json

import numpy as np
import pyproj
import pytest
import shapely

import wflo_lib as wflo
from wflo_lib import InputError
from wflo_lib.readers import read_exclusion, read_layout, read_site

UTM = pyproj.Proj("EPSG:32630")
CORNERS = np.array([[-3.3, 54.1], [-3.22, 54.1], [-3.22, 54.16], [-3.3, 54.16]])
INSIDE = np.array([[-3.28123, 54.11456], [-3.25789, 54.12012], [-3.24345, 54.14678]])


def csv_of(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in np.column_stack(columns))])


def projected(lonlat, crs="EPSG:32630"):
    return np.transpose(pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform(*lonlat.T))


@pytest.fixture(scope="module")
def problem():
    site = wflo.Site.from_shape(shapely.Polygon(projected(CORNERS)), "EPSG:32630")
    return wflo.load_problem("mosetti-b", boundary=site)


@pytest.mark.parametrize(
    "text",
    [
        "lat,lon\n54°07.500'N,3°15.600'W",
        "lat,lon\n54°07'30\"N,003°15'36.0\"W",
        "lat,lon\n54° 7′ 30″ N,3º 15’ 36” W",
        "lat,lon\nN 54 07 30,W 003 15 36",
        "lat,lon\n54:07:30,-3:15:36",
        "lat,lon\n54d07m30s,3d15m36sW",
        "lat,lon\n54-07.5n,3-15.6w",
        "lat,lon\n54.125° N,3.26W",
        "lat;lon\n54°07,5'N;3°15'36,0''W",
        "Latitude (DMS),Longitude (DMS)\n54 07 30 N,3 15 36 W",
        "latitude,longitude,lat,lon\n54°07'N,3°15'W,54.125,-3.26",
        "lat_deg,lat_min,lon_deg,lon_min\n54,7.5,-3,15.6",
        "Lat deg,Lat min,Lat sec,N/S,Lon deg,Lon min,Lon sec,E/W\n54,7,30,N,3,15,36,W",
    ],
)
def test_degrees_and_minutes(file, problem, said, text):
    assert read_layout(file(text), problem).positions[0] == pytest.approx(
        UTM(-3.26, 54.125), abs=1e-3
    )
    assert not said.warnings


@pytest.mark.parametrize("row", ["0°30'S,-0°15'", "0d30m00S,0 15 W", "-0.5,-0.25"])
def test_the_sign_of_less_than_a_degree(file, row):
    expected = pyproj.Proj("EPSG:32730")(-0.25, -0.5)
    assert read_layout(file(f"lat,lon\n{row}")).positions[0] == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lon,lat\n54°07'N,3°15'W", "is not E or W; check the order"),
        ("lat,lon\n54°67'N,3°15'W", "line 2: latitude .* 60 or more"),
        ("lat,lon\n54.5°07'N,3°15'W", "after a fraction"),
        ("lat,lon\n54°07'N,-3°15'W", "hemisphere twice"),
        ("lat,lon\n54°07'N,3°15'O", "not a number or an angle"),
        ("lat,lon\n54°07'N,00015.6W", "not a number or an angle"),
        ("lat (dms),lon (dms)\n54.0730,-3.1536", "heading of degrees and minutes"),
        ("lat,lat_min,lon,lon_min\n54,75,3,15", "minutes 75 must be from 0"),
    ],
)
def test_a_doubtful_angle_is_refused(file, text, message):
    with pytest.raises(InputError, match=message):
        read_layout(file(text))


@pytest.mark.parametrize("crs", ["EPSG:3857", "EPSG:27700", "EPSG:32631", "EPSG:4326"])
def test_the_pair_that_lies_on_the_site_is_taken(file, problem, said, crs):
    path = file(csv_of("X,Y,Longitude,Latitude", projected(INSIDE, crs), INSIDE))
    assert read_layout(path, problem).positions == pytest.approx(projected(INSIDE), abs=1e-6)
    lost_m2 = problem.site.area_m2 - read_exclusion(path, problem.site).area_m2
    assert lost_m2 == pytest.approx(shapely.Polygon(projected(INSIDE)).area)
    assert "took the longitudes and latitudes" in said.notes[0] and not said.warnings


@pytest.mark.parametrize(
    ("lonlat", "warned"),
    [
        (INSIDE, False),
        (INSIDE.round(2), False),
        (INSIDE[:, ::-1], False),
        (np.tile([-3.26123, 54.13456], (3, 1)), False),
        (INSIDE + [0, 0.002], True),
    ],
    ids=["the same", "rounded", "swapped", "the farm's", "elsewhere on the site"],
)
def test_x_and_y_on_the_site_are_kept(file, problem, said, lonlat, warned):
    xy = projected(INSIDE).round()
    path = file(csv_of("x,y,lon,lat", xy, lonlat))
    assert read_layout(path, problem).positions.tolist() == xy.tolist()
    assert bool(said.warnings) == warned


@pytest.mark.parametrize(
    ("crs", "named", "taken"),
    [
        ("EPSG:3857", None, "EPSG:32630"),
        ("EPSG:32630", None, None),
        ("EPSG:32630", "EPSG:32630", "EPSG:32630"),
        ("EPSG:27700", "EPSG:32630", "EPSG:32630"),
    ],
)
def test_a_boundary_with_both_pairs_has_its_true_area(file, problem, crs, named, taken):
    site = read_site(file(csv_of("x,y,lon,lat", projected(CORNERS, crs), CORNERS)), crs=named)
    assert site.crs == taken and site.area_m2 == pytest.approx(problem.site.area_m2)


def two_squares(file, x, properties):
    """Return a file with a lease from 0 to 2,000 m, and a square of 1,000 m that starts at x."""
    shapes = (
        (shapely.box(0, 0, 2000, 2000), {"name": "Lease"}),
        (shapely.box(x, 0, x + 1000, 1000), properties),
    )
    features = [
        {"type": "Feature", "geometry": shape.__geo_interface__, "properties": properties}
        for shape, properties in shapes
    ]
    return file(json.dumps({"type": "FeatureCollection", "features": features}), "site.geojson")


@pytest.mark.parametrize(
    ("x", "properties", "area_km2", "warning"),
    [
        (1500, {"name": "Pond"}, 4.5, "'Pond' overlaps 'Lease' by 50 hectares"),
        (1500, {"name": "Road setback"}, 4.5, "'Road setback' overlaps 'Lease'"),
        (1500, {}, 4.5, "polygon 2 overlaps 'Lease'"),
        (3000, {"name": "House buffer"}, 5, "took 'House buffer' as land"),
        (1500, {"name": "Road setback", "kind": "exclusion"}, 3.5, None),
        (1500, {"name": "Road setback", "kind": "land"}, 4.5, None),
        (1999, {"name": "East field"}, 4.999, None),
        (2000, {"name": "East field"}, 5, None),
    ],
)
def test_a_polygon_that_may_be_a_zone_is_warned_of(file, said, x, properties, area_km2, warning):
    assert read_site(two_squares(file, x, properties)).area_m2 == pytest.approx(area_km2 * 1e6)
    assert len(said.warnings) == bool(warning)
    assert all(warning in text and '"kind": "exclusion"' in text for text in said.warnings)
