"""Problem files, and whole problems against other tools."""

import inspect
import json
import shutil

import numpy as np
import pytest

import wflo_lib as wflo
from wflo_lib import InputError, readers
from wflo_lib._cli import main
from wflo_lib._problems.options import FLAGS, OPTIONS
from wflo_lib._util.files import source_path
from wflo_lib.readers import _limits, example_path
from wflo_lib.readers._windio import document


@pytest.fixture
def toml(tmp_path):
    """Return a function that copies the example site, with one change to its problem file."""

    def changed(old="", new=""):
        shutil.copytree(example_path("site.toml").parent, tmp_path / "my site", dirs_exist_ok=True)
        path = tmp_path / "my site" / "site.toml"
        path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8-sig")
        return path

    return changed


def test_a_problem_file_says_what_the_keywords_say(toml):
    from_file = wflo.load_problem(toml('"lease.csv"', r"'..\my site\lease.csv'"))
    from_keywords = wflo.load_problem(
        wind=example_path("mast.csv"), wind_height=60, shear=0.17,
        turbine=example_path("turbine.csv"), diameter=120, hub_height=100,
        boundary=example_path("lease.csv"), exclude=example_path("wetland.csv"), roughness=0.05,
    )  # fmt: skip
    layout = readers.read_layout(example_path("rows.csv"))
    assert wflo.evaluate(from_file, layout).aep_mwh == wflo.evaluate(from_keywords, layout).aep_mwh
    assert from_file.site.shape.equals(from_keywords.site.shape)


def test_every_flag_is_a_documented_keyword():
    assert set(inspect.signature(wflo.load_problem).parameters) == {"problem", *FLAGS}
    assert all(name in wflo.load_problem.__doc__ for name in FLAGS)


def test_a_taller_hub_shears_the_wind_again(toml):
    winds = [wflo.load_problem(toml(), hub_height=z).wind for z in (100, 150)]
    low, high = (wind.probability.sum(axis=0) @ wind.speeds_ms for wind in winds)
    assert high / low == pytest.approx(1.5**0.17, rel=1e-4)


def test_another_turbine_does_not_inherit_the_diameter(toml):
    with pytest.raises(InputError, match="--diameter"):
        wflo.load_problem(toml(), turbine=example_path("turbine.csv"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("version = 1", "version = 2", "version is 2"),
        ("spacing", "spaceing", "did you mean 'spacing'"),
        ("spacing = 360", 'spacing = "3D"', "spacing must be a number"),
        ("turbines = 14", "turbines = true", "turbines must be a whole number"),
        ("turbines = 14", "turbines 14", "not valid TOML.*line 15"),
        ("mast.csv", "lost.csv", "lost.csv: no such file"),
        ('wind = "mast.csv"', "", "has no wind"),
        pytest.param("spacing", "a." * 100_000 + "b", "limit of 5,000 full stops", id="dotted"),
        ("0.17", "17", "shear exponent of 17 is implausible"),
    ],
)
def test_a_faulty_problem_file(toml, old, new, message):
    with pytest.raises(InputError, match=message):
        wflo.load_problem(toml(old, new))


def test_horns_rev_from_three_csv_files_and_a_layout(file, capsys):
    from py_wake.deficit_models import NOJDeficit
    from py_wake.deficit_models.utils import ct2a_mom1d
    from py_wake.examples.data import hornsrev1 as farm
    from py_wake.superposition_models import SquaredSum
    from py_wake.wind_farm_models import PropagateDownwind

    def table(name, header, *columns):
        rows = "".join(f"{','.join(map(repr, row))}\n" for row in np.c_[columns].tolist())
        return str(file(f"{header}\n{rows}", name))

    site, (x, y) = farm.Hornsrev1Site(), np.array([farm.wt_x, farm.wt_y], dtype=float)
    sectors = [
        site.ds[key].values[:12] for key in ("wd", "Sector_frequency", "Weibull_A", "Weibull_k")
    ]
    corners = np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) * [np.ptp(x), np.ptp(y)] + [
        x.min(),
        y.min(),
    ]
    status = main(
        ["evaluate", "mosetti-b", table("layout.csv", "x,y", x, y), "--json",
         "--wind", table("wind.csv", "direction,frequency,weibull_a,weibull_k", *sectors),
         "--turbine", table("v80.csv", "speed,power_w,ct", farm.power_curve, farm.ct_curve[:, 1]),
         "--boundary", table("site.csv", "x,y", corners), "--diameter", "80", "--hub-height", "70",
         "--wake", "jensen-area", "--wake-expansion", "0.04"]
    )  # fmt: skip
    ours = json.loads(capsys.readouterr().out)
    model = PropagateDownwind(site, farm.V80(), NOJDeficit(k=0.04, ct2a=ct2a_mom1d), SquaredSum())
    assert status == 0 and ours["feasible"]
    assert ours["aep_mwh"] == pytest.approx(1000 * model.aep(x, y), rel=0.003)


@pytest.fixture(scope="module")
def systems(windio_examples):
    with document.parsing_once():
        yield windio_examples / "plant" / "wind_energy_system"


@pytest.mark.parametrize(("study", "turbines"), [("1_2", 16), ("3", 25), ("4", 81)])
def test_windios_case_studies_load_and_optimise(systems, study, turbines):
    problem = wflo.load_problem(systems / f"IEA37_case_study_{study}_wind_energy_system.yaml")
    score = wflo.optimize(problem, evaluations=400).score
    assert score.feasible and score.turbines == turbines
    if study == "1_2":  # the benchmark's published value
        assert wflo.evaluate(problem, problem.layout).aep_mwh == pytest.approx(366_941.57, rel=1e-6)
    if study == "4":
        benchmark = wflo.load_problem("iea37-cs4")
        assert problem.wind.probability == pytest.approx(benchmark.wind.probability, rel=1e-3)
        assert problem.site.shape.equals(benchmark.site.shape)


def test_another_wake_model_is_refused_unless_it_is_replaced(systems):
    with pytest.raises(InputError, match="not supported: .*SelfSimilarity.*ceps = 0.23.*--wake"):
        wflo.load_problem(systems / "flow_example_timeseries.yaml")
    assert wflo.load_problem(systems / "flow_example_timeseries.yaml", wake="jensen").turbines == 25


READERS = {
    "plant_energy_resource": readers.read_wind,
    "plant_energy_site": readers.read_site,
    "plant_energy_turbine": readers.read_turbine,
    "plant_wind_farm": readers.read_layout,
    "wind_energy_system": wflo.load_problem,
}
REFUSED = {
    "GriddedResource": "gridded",
    "WTResource": "for each turbine",
    "timeseries_vertical": "several heights",
    "multiple_types": "mixed turbine types",
    "flow_example_timeseries": "wake model",
}


def agrees_with_its_file(read, content):
    """Check one telling figure against the file's own numbers."""
    if isinstance(read, wflo.Problem):
        return agrees_with_its_file(read.wind, content["site"]["energy_resource"])
    if isinstance(read, wflo.WindRose):
        from scipy.special import gamma

        data = {
            key: np.array(value["data"] if isinstance(value, dict) else value)
            for key, value in content["wind_resource"].items()
        }
        if "time" in data:
            mean = data["wind_speed"].mean()
        elif "weibull_a" in data:
            mean = data["weibull_a"] * gamma(1 + 1 / data["weibull_k"]) @ data["sector_probability"]
        else:
            by_sector = (data["probability"] * data["wind_speed"]).T
            mean = (by_sector * data.get("sector_probability", 1)).sum()
        return read.probability.sum(axis=0) @ read.speeds_ms == pytest.approx(mean, rel=1e-3)
    if isinstance(read, wflo.Site):
        edge = content["boundaries"]
        east = max(max(p["x"]) for p in edge["polygons"]) if "polygons" in edge else 1300
        return read.bounds[2] == east and len(read.outlines()) == len(edge.get("polygons", [0]))
    if isinstance(read, wflo.Turbine):
        rated_kw = content["performance"].get("rated_power", 15e6) / 1000
        # The 15 MW turbine gives Cp and no generator's efficiency, so its power is the shaft's.
        return rated_kw <= read.power_kw(15) < 1.1 * rated_kw
    return read.positions[:, 0].tolist() == content["layouts"][0]["coordinates"]["x"]


@pytest.mark.parametrize("folder", READERS)
def test_every_windio_example_is_read_right_or_refused_by_name(windio_examples, systems, folder):
    paths = sorted((windio_examples / "plant" / folder).glob("*.yaml"))
    assert paths
    for path in paths:
        reason = next((why for start, why in REFUSED.items() if path.name.startswith(start)), None)
        if reason:
            with pytest.raises(InputError, match=f"{path.name}.*{reason}.*not supported"):
                READERS[folder](path)
        else:
            assert agrees_with_its_file(READERS[folder](path), document.load(path)), path.name


def test_every_other_example_file_is_refused_by_name(windio_examples, pywake_examples):
    paths = [*windio_examples.rglob("*.nc"), *pywake_examples.rglob("*.*")]
    paths = [
        path for path in paths if path.is_file() and path.suffix not in (".py", ".pyc", ".wtg")
    ]
    paths.append(min((windio_examples / "turbine").glob("*.yaml"), key=lambda p: p.stat().st_size))
    for path in paths:
        with pytest.raises(InputError, match="not supported"):
            readers.read_turbine(path) if "turbine" in path.parts else readers.read_wind(path)
    assert len(paths) > 100


def test_windio_exclusions_and_faults(file):
    text = """
boundaries: {polygons: [{x: [0, 2000, 2000, 0], y: [0, 0, 2000, 2000]}]}
exclusions: {circle: {center: {x: 1000, y: 1000}, radius: 500}}
"""
    ring = np.vstack(readers.read_site(file(text, "site.yaml")).outlines()[1:])
    middles = (ring[1:] + ring[:-1]) / 2
    assert 500 - 1e-9 <= np.hypot(*(middles - 1000).T).min() < 500.2
    faults = {
        "boundaries: {polygons: [{x: [0, 1, 2]}]}": "key 'y' is missing",
        "boundaries: 5": "schema",
        "boundaries: !include 2.yaml": "includes itself",
        "boundaries: !include lost.yaml": "cannot read .*lost.yaml",
        "boundaries: [": "not valid windIO YAML",
    }
    for i, (text, message) in enumerate(faults.items()):
        with pytest.raises(InputError, match=message):
            readers.read_site(file(text, f"{i}.yaml"))


def test_the_reference_page_is_in_step():
    page = source_path("book", "formats.md").read_text(encoding="utf-8")
    assert example_path("site.toml").read_text(encoding="utf-8") in page
    assert all(f"`{key}`" in page for key in OPTIONS)
    for limit in "TURBINES", "ROSE_CELLS", "VERTICES", "CURVE_POINTS", "ROWS", "COLUMNS":
        assert f"| {getattr(_limits, limit):,} |" in page
