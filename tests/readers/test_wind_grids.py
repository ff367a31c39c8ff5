"""Wind grids and the air's density, from files."""

import json

import numpy as np
import pytest

import wflo_lib as wflo
from wflo_lib import InputError, readers

TURBINE = wflo.load_problem("horns-rev").turbine  # with its hub at 70 m
SITE = wflo.Site.rectangle(0, 0, 1000, 1000)
SHARES = np.array([100, 200, 450, 250])


def scales(x, y, height=70):
    """Return A × 10 for each sector. It is linear in x and y, so interpolation is exact."""
    return np.round((70 + x / 50 + y / 100 + 5 * np.arange(4)) * (height / 70) ** 0.25)


def point(x, y, height=70, shares=SHARES, name="Grid point"):
    sectors = "".join(f"{f:4}{a:4.0f}{220:5}" for f, a in zip(shares, scales(x, y, height)))
    return (
        f"{name:10}{x:10.1f}{y:10.1f}{12.5:8.1f}{height:5.1f} 8.00 2.200{1234.5:15.4E}  4{sectors}"
    )


def points(steps=(0, 500, 1000), **keywords):
    return [point(x, y, **keywords) for y in steps for x in steps]


@pytest.fixture
def load(file):
    def load(lines, name="wind.wrg", header="3 3 0 0 500", **keywords):
        path = file("\n".join([header] * name.endswith(".wrg") + lines) + "\n", name)
        return wflo.load_problem(**{"wind": path, "turbine": TURBINE, "boundary": SITE} | keywords)

    return load


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("wind.wrg", points()),
        ("wind.rsf", points()[::-1]),
        ("wind.wrg", [f"{line}  \r" for line in points(name="Høvsøre")]),
        ("wind.wrg", ["\t".join(line.split()) for line in points(name="P")]),
    ],
    ids=["wrg", "rsf", "padded", "tabs"],
)
def test_a_grid_is_read_with_x_first(load, name, lines):
    frequency, a, k = load(lines, name).wind_grid.sectors_at([750, 200])
    assert frequency == pytest.approx(SHARES / 1000) and k == pytest.approx([2.2] * 4)
    assert a == pytest.approx(scales(750, 200) / 10)


def test_fields_that_touch_are_read_by_their_widths(load):
    lines = points(height=100, shares=[1000, 0, 0, 0])
    assert "12.5100.0" in lines[0] and "  41000" in lines[0]
    grid = load(lines, shear=0).wind_grid
    assert grid.frequency[0, 0].tolist() == [1, 0, 0, 0] and grid.a[0, 0, 0] == pytest.approx(7.7)


@pytest.mark.parametrize(
    ("heights", "keywords", "note"),
    [
        ([120], {"shear": 0.25}, "multiplied by 0.8739"),
        ([40, 120], {}, "interpolated between 40 and 120"),
        ([20, 30, 50], {}, "took 50 m"),
    ],
)
def test_a_grid_is_brought_to_the_hub(load, said, heights, keywords, note):
    lines = [line for height in heights for line in points(height=height)]
    grid = load(lines, "wind.rsf", **keywords).wind_grid
    assert grid.a[1, 2] == pytest.approx(scales(500, 1000) / 10, rel=0.008)
    assert note in " ".join(said.notes)


def test_a_grid_is_cropped_to_the_site_and_its_neighbours(load):
    lines = points(range(-2000, 5001, 500))
    assert load(lines).wind_grid.x_m.tolist() == [-500, 0, 500, 1000, 1500]
    assert load(lines, neighbours=[[3900, 0]]).wind_grid.x_m[-1] == 4000


@pytest.mark.parametrize("hole", [[], [point(1000, 1000, shares=[0] * 4)]], ids=["absent", "zeros"])
def test_a_hole_is_refused_only_on_the_site(load, hole):
    lines = points()[:-1] + hole
    with pytest.raises(InputError, match=r"no value at 1 of .*\(1000, 1000\)"):
        load(lines)
    assert load(lines, boundary=wflo.Site.rectangle(0, 0, 1000, 700)).wind_grid.holes.sum() == 1


@pytest.mark.parametrize(
    ("lines", "keywords", "cause"),
    [
        ([*points()[:1], "never read"], {"header": "2000 2000 0 0 5"}, "limit is 3,000,000"),
        ([*points()[:-1], point(1000, 1000)[:-20]], {}, "line 10 is cut short"),
        ([*points()[:-1], point(1000, 1000).replace("450", "***")], {}, "line 10: could not"),
        ([*points(), point(0, 0)], {}, r"\(0, 0\) is there twice"),
        ([point(13 * i * i, 997 - 71 * i) for i in range(9)], {}, "single places"),
        (points(shares=[100] * 4), {}, "sum to 0.4 at"),
        (points((0, 400)), {}, "misses 64% of the site"),
        (points((9000, 9500)), {}, "x 8750 to 9750.*one coordinate system"),
        (["direction,speed"], {}, "not a point of a wind resource grid"),
    ],
)
def test_a_faulty_grid_is_refused_with_its_cause(load, lines, keywords, cause):
    with pytest.raises(InputError, match=cause):
        load(lines, **keywords)


def test_an_rsf_past_the_limit_is_refused_before_it_is_parsed(load, monkeypatch):
    monkeypatch.setattr("wflo_lib.readers._wind.wrg.MAX_POINTS", 50)
    with pytest.raises(InputError, match="limit of 50 points"):
        load([point(0, 0), *["never read"] * 70], "wind.rsf")


def test_one_point_is_a_plain_rose(load):
    problem = load([point(0, 0)], header="1 1 0 0 1", direction_step=90)
    assert problem.wind_grid is None
    assert problem.wind.probability.sum(axis=1) == pytest.approx(SHARES / 1000)


@pytest.mark.parametrize("included", [False, True])
def test_windio_s_grid_is_the_same_as_a_wrg(load, tmp_path, included):
    xs, ys = [0, 500, 1000], [1000, 500, 0]
    a = [[(scales(x, y) / 10).tolist() for x in xs] for y in ys]
    axes = {"x": xs, "y": ys, "wind_direction": [0, 90, 180, 270]}
    fields = {
        "sector_probability": (["wind_direction"], (SHARES / 1000).tolist()),
        "weibull_a": (["y", "x", "wind_direction"], a),
        "weibull_k": ([], 2.2),
    }
    text = json.dumps(axes | {key: {"dims": d, "data": v} for key, (d, v) in fields.items()})
    if included:
        import xarray

        xarray.Dataset(fields, axes).to_netcdf(tmp_path / "grid.nc")
    problem = load([f"wind_resource: {'!include grid.nc' if included else text}"], "wind.yaml")
    assert problem.fingerprint() == load(points()).fingerprint()


@pytest.mark.filterwarnings("ignore:invalid value:RuntimeWarning")  # FLORIS's edge at -0.5 m/s
def test_the_reader_and_the_rule_are_floris_s(load, tmp_path):
    """FLORIS's own weighting of our turbines' powers, by its roses, gives our energy."""
    floris = pytest.importorskip("floris")
    steps = 0, 500, 1000
    lines = [point(x, y, shares=np.roll(SHARES, (x + 2 * y) // 500)) for x in steps for y in steps]
    problem = load(lines, direction_step=90)
    layout = np.array([[100.0, 130], [700, 130], [700, 880]])
    ours = wflo.evaluate(problem, layout).turbine_power_kw
    theirs = floris.WindRoseWRG(tmp_path / "wind.wrg", wind_speeds=np.arange(41.0))
    tables = np.array([theirs.get_wind_rose_at_point(*xy).freq_table for xy in layout])
    expected = np.zeros(3)
    for i, direction in enumerate(range(0, 360, 90)):
        for speed in range(3, 26):
            one = wflo.WindRose([direction], [speed], [[1.0]])
            plain = wflo.Problem(
                name="", site=SITE, wind=one, turbine=TURBINE, spacing_m=1, wake=problem.wake
            )
            expected += wflo.farm.reference_power_kw(plain, layout) * tables[:, i, speed]
    # FLORIS keeps whole the bins that straddle cut-in and cut-out, and we split them.
    assert ours == pytest.approx(expected, rel=1e-3)


def record(file, headings, *air):
    rng = np.random.default_rng(0)
    rows = [
        f"2025-01-01 {hour:02}:00,{5 + 6 * rng.random():.1f},{15 * hour},{air[hour % len(air)]}"
        for hour in range(24)
    ]
    path = file("\n".join([f"time,speed,direction,{headings}", *rows]))
    return {"wind": path, "turbine": TURBINE, "boundary": SITE}


@pytest.mark.parametrize(
    ("headings", "air"),
    [
        ("pressure,temperature", ["800,10"]),
        ("pressure,temperature", ["80000,283.15", "-999,283.15", "80000,"]),
        ("pressure,temperature", ["80,50"]),
        ("sp,t2m", ["80000,283.15"]),
        ("Pressure (bar),Temp (°F)", ["0.8,50"]),
        ("pressure [mmHg],air temperature [degC]", ["600.05,10"]),
        ("pressure_0m,pressure_80m,temperature_2m,temperature_80m", ["900,800,30,10"]),
        ("air density (kg/m³)", ["0.98427"]),
    ],
)
def test_measured_air_is_the_gas_law_in_any_unit(file, said, headings, air):
    parts = record(file, headings, *air)
    turbine = wflo.load_problem(**parts, air_density="measured").turbine
    assert turbine.air_density_kg_m3 == pytest.approx(80_000 / (287.05 * 283.15), rel=1e-5)
    assert "thinner" not in " ".join(said.warnings)
    assert wflo.load_problem(**parts).turbine is TURBINE
    assert "0.984 kg/m³, 20% thinner" in " ".join(said.warnings)


def test_in_thin_air_a_record_s_energy_is_the_sum_over_its_readings(file):
    parts = record(file, "density", "1.0")
    speeds = np.loadtxt(parts["wind"], delimiter=",", skiprows=1, usecols=1)
    wind = (problem := wflo.load_problem(**parts, air_density="measured")).wind
    binned_kw = wind.probability.sum(axis=0) @ problem.turbine.power_kw(wind.speeds_ms)
    assert binned_kw == pytest.approx(TURBINE.power_kw(speeds / 1.225 ** (1 / 3)).mean())


def test_usual_air_draws_no_warning(file, said):
    wflo.load_problem(**record(file, "pressure,temperature", "1010,9"))
    assert "density" not in " ".join(said.warnings)


@pytest.mark.parametrize(
    ("headings", "air", "cause"),
    [
        ("pressure", "800", "no pressure and temperature"),
        ("pressure (Pa),temperature", "800,10", "not from 50,000 to 110,000 Pa, when read in pa"),
        ("pressure,temperature", "8,10", "in any usual unit"),
    ],
)
def test_air_that_cannot_be_measured_is_refused_only_when_it_is_asked_for(
    file, headings, air, cause
):
    parts = record(file, headings, air)
    wflo.load_problem(**parts)
    with pytest.raises(InputError, match=cause):
        wflo.load_problem(**parts, air_density="measured")


def test_curves_for_thin_air_are_not_thinned_again(file):
    path = file(
        "rotor_diameter: 80\nhub_height: 70\npower_thrust_table: {ref_air_density: 1.1, "
        "wind_speed: [4, 12, 25], power: [66, 1866, 2000], thrust_coefficient: [0.8, 0.7, 0.1]}",
        "turbine.yaml",
    )
    problem = wflo.load_problem("horns-rev", turbine=path, air_density=1.1)
    assert problem.turbine.power_kw(8) == pytest.approx(readers.read_turbine(path).power_kw(8))
