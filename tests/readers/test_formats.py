"""The table of formats, and the wind files of other programs."""

import numpy as np
import pytest
from scipy.special import gamma

import wflo_lib as wflo
from wflo_lib import InputError
from wflo_lib._util.files import source_path
from wflo_lib.readers import _formats, read_site, read_turbine, read_wind


def mean_speed(rose):
    return rose.probability.sum(axis=0) @ rose.speeds_ms


def test_every_format_is_on_the_page_or_has_advice():
    page = source_path("book", "formats.md").read_text(encoding="utf-8")
    for kind in _formats.FORMATS:
        readable = kind.wind or kind.turbine or kind.site or kind.layout or kind.depth
        assert f"`{kind.suffixes[0]}`" in page if readable else kind.advice, kind.name


def test_a_file_for_another_part_is_refused_with_the_formats_that_would_do(file):
    with pytest.raises(InputError, match="WAsP turbine is not supported as a wind file.*.srw"):
        read_wind(file("<xml/>", "a.WTG"))
    with pytest.raises(InputError, match="old Excel.*save it as .xlsx"):
        read_site(file("x", "a.xls"))


SRW = """1,Nowhere,ZZ,none,2020,50,8,0,1,3
Invented, for a test
Temperature,Pressure,Direction,Speed,Temperature,Pressure,Direction,Speed
C,atm,degrees,m/s,C,atm,degrees,m/s
50,50,50,50,110,110,110,110
4,0.99,90,5,4,0.98,270,7
4,0.99,90,6,4,0.98,270,8
4,0.99,90,7,4,0.98,270,12
"""


@pytest.mark.parametrize("name", ["mast.srw", "saved from a spreadsheet.csv"])
@pytest.mark.parametrize(("hub", "height", "mean", "sector"), [(60, 50, 6, 18), (90, 110, 9, 54)])
def test_sam(file, name, hub, height, mean, sector):
    rose = read_wind(file(SRW, name), hub, shear=0.2)
    assert mean_speed(rose) == pytest.approx(mean * (hub / height) ** 0.2)
    assert rose.probability[sector].sum() == pytest.approx(1)


def test_sam_with_a_vane_below_its_anemometer(file):
    text = "id\ntitle\nSpeed,Direction\nm/s,degrees\n80,78\n5,90\n7,180\n"
    assert mean_speed(read_wind(file(text, "mast.srw"), 80)) == 6
    with pytest.raises(InputError, match="line 5: give each column's height"):
        read_wind(file(text.replace("80,78", ",78"), "mast.srw"), 80)


@pytest.mark.parametrize("frequencies", ["25 75", "40 120"])
@pytest.mark.parametrize("scale", [1, 100 / 160])
def test_a_tab_file_of_counts(file, frequencies, scale):
    counts = np.array([[10, 20], [30, 60], [0, 40]]) * scale
    rows = "".join(f"{4 * i + 4} {a} {b}\n" for i, (a, b) in enumerate(counts))
    path = file(f"title\n0 0 70\n2 1 0\n{frequencies}\n{rows}", "a.tab")
    if frequencies == "40 120" and scale != 1:
        with pytest.raises(InputError, match="sum to 160.*--remainder scale"):
            read_wind(path)
    else:
        assert read_wind(path).probability == pytest.approx(counts.T / counts.sum())


def test_a_tab_file_whose_sectors_are_not_whole_can_be_scaled(file):
    path = file("title\n0 0 70\n2 1 0\n50 50\n4 100 500\n8 300 500", "a.tab")
    with pytest.raises(InputError, match="sector 1 sum to 400.*--remainder scale"):
        read_wind(path)
    assert mean_speed(read_wind(path, remainder="scale")) == 4.5
    assert mean_speed(read_wind(path, remainder="scale", speed_unit="mph")) == 4.5 * 0.44704


@pytest.mark.parametrize(
    ("title", "factor", "mean", "warned"),
    [("mast", 2, 8, True), ("mast", 1.1, 4.4, False), ("a created using brightwind", 2, 4, False)],
)
def test_a_speed_factor_that_is_the_bins_width(file, said, title, factor, mean, warned):
    path = file(f"{title}\n0 0 70\n1 {factor} 0\n100\n2 0\n4 500\n6 500", "a.tab")
    assert mean_speed(read_wind(path)) == pytest.approx(mean)
    assert f"speed factor of {factor} on line 3" in (said.warnings if warned else said.notes)[0]
    assert bool(said.warnings) == warned


@pytest.fixture(scope="module")
def atlas(tmp_path_factory):
    """Return a .lib file that windkit wrote, and its A[sector, height, roughness]."""
    from windkit.io.wasp.lib import write_lib

    a = np.array([0, 1, 2, 3])[:, None, None] + [[7, 5, 4], [8, 7, 6], [9, 8.5, 8]]
    frequency = np.array([[0.1, 0.1, 0.4], [0.2, 0.2, 0.3], [0.3, 0.3, 0.2], [0.4, 0.4, 0.1]])
    path = tmp_path_factory.mktemp("atlas") / "point.lib"
    place = {"west_east": 8.0, "south_north": 55.0, "height": 0.0}
    axes = np.array([0, 0.03, 0.3]), np.array([10, 50, 200])
    write_lib(path, a, np.full(a.shape, 2.0), frequency, *axes, place)
    return path, a, frequency


@pytest.mark.parametrize(
    ("hub", "roughness", "heights", "column"),
    [(50, 0.03, [1], 1), (200, 0.0002, [2], 0), (100, 0.3, [1, 2], 2), (50, 2, [1], 2)],
)
def test_a_generalised_climate(atlas, said, hub, roughness, heights, column):
    path, a, frequency = atlas
    rose = read_wind(path, hub, roughness_m=roughness)
    # 100 m is half way from 50 m to 200 m in the logarithm.
    mean = frequency[:, column] @ a[:, heights, column].mean(axis=1) * gamma(1.5)
    assert mean_speed(rose) == pytest.approx(mean, rel=1e-3)
    assert rose.probability.sum(axis=1) == pytest.approx(frequency[:, column])
    assert rose.directions_deg.tolist() == [0, 90, 180, 270] and not said.warnings


def test_a_generalised_climate_takes_the_problems_roughness(atlas, said, file):
    path = atlas[0]
    offshore = wflo.load_problem("mosetti-b", wind=path, roughness=0.0002).wind
    assert mean_speed(offshore) == pytest.approx(mean_speed(read_wind(path, 60, roughness_m=2e-4)))
    spaced = file(path.read_text(encoding="utf-8").replace("\n", "\n \n"), "spaced.lib")
    assert mean_speed(read_wind(spaced, 60)) < 0.8 * mean_speed(offshore)
    assert "0.3 m was assumed: give --roughness" in said.warnings[0]
    with pytest.raises(InputError, match="need 1,800,000,000,900,000,000 values"):
        read_wind(file("title\n1 1000000000 900000000\n0\n10\n1 2 3", "huge.lib"), 60)


OLD_WINDIO = """
site:
  energy_resource:
    wind_resource:
      wind_direction: [0, 180]
      wind_speed: [4, 5, 6]
      sector_probability: {data: [0.25, 0.75], dims: [wind_direction]}
      weibull_a: {data: [8, 10], dims: [wind_direction]}
      weibull_k: {data: 2, dims: []}
      turbulence_intensity: {data: [0.2, 0.1, 0.1], dims: [wind_speed]}
      shear: {alpha: 0.1, h_ref: 35}
wind_farm:
  layouts: {initial_layout: {coordinates: {x: [0], y: [0]}}}
  turbine:
    hub_height: 70
    rotor_diameter: 80
    performance:
      power_curve: {power_wind_speeds: [3, 4, 12, 25], power_values: [-5e3, 66e3, 1.866e6, 2e6]}
      Ct_curve: {Ct_wind_speeds: [3, 25], Ct_values: [0.9, 0.02]}
"""


def test_a_bare_windio_resource(file):
    text = "{wind_direction: [0, 90], wind_speed: [6, 10], time: [2020-01-01, 2020-01-02]}"
    assert mean_speed(read_wind(file(text, "included.yaml"))) == 8
    with pytest.raises(InputError, match="wind_direction is an empty list"):
        read_wind(file(text.replace("0, 90", ""), "included.yaml"))


def test_windio_1(file):
    path = file(OLD_WINDIO, "system.yaml")
    turbine = read_turbine(path)
    assert (*turbine.power_kw([3, 8]), turbine.ct(14)) == pytest.approx((0, 966, 0.46))
    assert mean_speed(read_wind(path, 70)) == pytest.approx(9.5 * gamma(1.5) * 2**0.1, rel=1e-3)
