"""Depths from every format, against a plane that each of them samples."""

import json

import numpy as np
import pyproj
import pytest
import rasterio
import shapely
import xarray

import wflo_lib as wflo
from wflo_lib import InputError
from wflo_lib.readers._depth.read import read_depth

UTM, CORNER = "EPSG:32631", np.array([500_000, 5_700_000])
SITE = wflo.Site.from_shape(shapely.box(*CORNER, *CORNER + (2000, 1500)), UTM)
PLACES = CORNER + np.array([[0, 0], [1234, 567], [2000, 1500], [77, 1400]])
X, Y = CORNER[0] + np.arange(-3000, 5001, 100.0), CORNER[1] + np.arange(5000, -3001, -100.0)
LON, LAT = np.arange(2.95, 3.08, 0.002), np.arange(51.49, 51.42, -0.001)
TO_UTM = pyproj.Transformer.from_crs("EPSG:4326", UTM, always_xy=True).transform


def plane(x, y):
    return 50 + (x - CORNER[0]) / 200 + (y - CORNER[1]) / 500


DEPTHS, ON_GLOBE = plane(*np.meshgrid(X, Y)), plane(*TO_UTM(*np.meshgrid(LON, LAT)))


def check(path, site=SITE):
    seabed = read_depth(path, site)
    assert seabed.at(PLACES) == pytest.approx(plane(*PLACES.T), abs=0.011)
    return seabed


def raster(path, values, x=X, y=Y, crs=UTM, scale=1, **options):
    dx, dy = x[1] - x[0], y[1] - y[0]
    place = rasterio.Affine(dx, 0, x[0] - dx / 2, 0, dy, y[0] - dy / 2)
    size = {"width": len(x), "height": len(y), "count": 1, "dtype": values.dtype}
    with rasterio.open(path, "w", crs=crs, transform=place, **size, **options) as data:
        data.write(values, 1)
        if scale != 1:
            data.scales = [scale]
    return path


def table(file, heading, *columns):
    rows = np.column_stack([np.ravel(column) for column in columns])
    return file("\n".join([heading, *(",".join(map(str, row)) for row in rows.tolist())]))


@pytest.mark.parametrize("name", ["depth.tif", "depth.asc"])
def test_only_a_raster_s_window_is_kept(tmp_path, name):
    seabed = check(raster(tmp_path / name, DEPTHS))
    assert (seabed.x_m[[0, -1]] - CORNER[0]).tolist() == [-500, 2500]


def test_heights_in_whole_centimetres_are_read_as_depths(tmp_path, said):
    check(raster(tmp_path / "a.tif", (-100 * DEPTHS).round().astype("int16"), scale=0.01))
    assert "read as depths" in said.notes[0]


def test_a_coast_beside_the_site_does_not_decide_the_sign(tmp_path):
    is_land = (abs(X - CORNER[0] - 1000) > 1100) | (abs(Y - CORNER[1] - 750) > 850)[:, None]
    check(raster(tmp_path / "a.tif", np.where(is_land, 80, -DEPTHS)))


def test_a_raster_in_degrees_is_resampled(tmp_path):
    path = raster(tmp_path / "a.tif", ON_GLOBE, LON, LAT, "EPSG:4326")
    check(path)
    with pytest.raises(InputError, match="place on Earth is unknown"):
        read_depth(path, wflo.Site.from_shape(SITE.shape))


@pytest.mark.parametrize(("value", "declared"), [(-5, -5), (-9999, None), (np.nan, None)])
def test_no_data_is_a_hole(tmp_path, value, declared):
    values = np.where((X == 500_500) & (Y == 5_700_300)[:, None], value, DEPTHS)
    path = raster(tmp_path / "a.tif", values, nodata=declared)
    with pytest.raises(InputError, match=r"no value at 1 of .*\(500500, 5700300\)"):
        wflo.load_problem("horns-rev", boundary=SITE, depth=path)


@pytest.mark.parametrize(
    "data",
    [
        xarray.Dataset({"depth": (("y", "x"), DEPTHS)}, {"x": X, "y": Y}),
        xarray.Dataset({"d": (("x", "y"), DEPTHS.T / 0.3048, {"units": "ft"})}, {"x": X, "y": Y}),
        xarray.Dataset(
            {"elevation": (("lat", "lon"), -ON_GLOBE), "count": (("lat", "lon"), 0 * ON_GLOBE)},
            {"lon": LON, "lat": LAT},
        ),
        xarray.Dataset(
            {key: (("j", "i"), v) for key, v in zip("xyz", [*np.meshgrid(X, Y), DEPTHS])}
        ),
    ],
    ids=["plain", "feet", "degrees", "own coordinates"],
)
def test_netcdf(tmp_path, file, data):
    data.to_netcdf(tmp_path / "sea.nc")
    check(tmp_path / "sea.nc")
    check(file("bathymetry: !include sea.nc", "site.yaml"))


def test_tables_and_windio_gridded_or_scattered(file, said):
    check(table(file, "lon,lat,elevation", *np.meshgrid(LON, LAT), -ON_GLOBE))
    check(table(file, "", *np.meshgrid(X, Y), DEPTHS))
    assert "scattered" not in " ".join(said.notes)
    x, y = (CORNER + np.random.default_rng(0).uniform(-900, 2900, (400, 2))).T
    check(table(file, "easting,northing,water depth (ft)", x, y, plane(x, y) / 0.3048))
    lists = {"coordinates": {"x": x.tolist(), "y": y.tolist()}, "depth": plane(x, y).tolist()}
    check(file(json.dumps({"bathymetry": lists}), "site.yaml"))
    assert "scattered" in " ".join(said.notes)


def test_the_greatest_depth_closes_the_deeper_water(tmp_path):
    path = raster(tmp_path / "a.tif", DEPTHS)
    site = wflo.load_problem("horns-rev", boundary=SITE, depth=path, max_depth=53).site
    assert site.area_m2 == pytest.approx(600 * 1500 / 2, rel=1e-3)


def test_what_is_no_seabed_for_the_site_is_refused(tmp_path, file):
    for path, cause in [
        (raster(tmp_path / "far.tif", DEPTHS, X + 1e5), "miss the site.*one coordinate system"),
        (raster(tmp_path / "none.tif", np.nan * DEPTHS), "no depth at any point"),
        (
            file("x,y,elevation\n5e5,57e5,9\n503e3,57e5,9\n5e5,5703e3,9", "hill.csv"),
            "above the water",
        ),
        (file("ncols 2\nnrows", "cut.asc"), "not readable as a grid"),
        (file("x,y,depth\n1,2,3", "table.tif"), "not readable as a grid"),
        (table(file, "x,y,depth", X[30:40], 0 * X[:10] + CORNER[1], X[:10] / 1e4), "in a line"),
    ]:
        with pytest.raises(InputError, match=f"{path.name}.*{cause}"):
            read_depth(path, SITE)
