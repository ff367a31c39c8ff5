"""Each command on a site that varies, and what refuses one."""

import csv
import html
import json
import re
from dataclasses import replace

import numpy as np
import pytest
import shapely

import wflo_lib as wflo
from wflo_lib import playground
from wflo_lib._book.marking import maps
from wflo_lib._cli import main
from wflo_lib.readers import example_path, read_layout, read_turbine, write_layout
from wflo_lib.surroundings import Neighbour, Noise, Seabed

ONSHORE = example_path("site.toml").parent / "onshore"
QUIET = [[482_200, 6_061_300], [482_600, 6_061_000], [480_600, 6_060_700]]
LOUD = [[483_250, 6_061_500], *QUIET[1:]]
FLAGS = ["--depth", "depth.csv", "--max-depth", "50", "--neighbours", "theirs.csv"]
SITE = [str(ONSHORE / "site.toml"), *FLAGS, "--costs", "costs.toml", "--direction-step", "10"]


@pytest.fixture
def problem(tmp_path, monkeypatch):
    """The onshore example, flooded and given a neighbour, so that it has every feature."""
    monkeypatch.chdir(tmp_path)
    nodes = [(x, y) for x in (479_000, 484_000) for y in (6_059_000, 6_063_000)]
    rows = "".join(f"{x},{y},{(x - 478_000) / 100}\n" for x, y in nodes)
    (tmp_path / "depth.csv").write_text(f"x,y,depth\n{rows}")
    costs = (ONSHORE / "costs.toml").read_text(encoding="utf-8")
    (tmp_path / "costs.toml").write_text(f"{costs}foundation_per_m = 20000\n")
    write_layout("theirs.csv", [[479_300, 6_060_300], [479_300, 6_060_800]])
    write_layout("quiet.csv", QUIET)
    write_layout("loud.csv", LOUD)
    files = {"depth": "depth.csv", "neighbours": "theirs.csv", "costs": "costs.toml"}
    return wflo.load_problem(SITE[0], max_depth=50, direction_step=10, **files)


def rows_of(path):
    with path.open(encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def test_evaluate_gives_each_figure_and_names_the_loud_dwelling(problem, capsys):
    assert main(["evaluate", *SITE, "loud.csv", "--json"]) == 0
    shown, score = json.loads(capsys.readouterr().out), wflo.evaluate(problem, LOUD)
    assert shown["depth_m"] == pytest.approx([52.5, 46, 26])
    assert shown["noise_dba"] == score.noise_dba.tolist() and len(shown["noise_dba"]) == 5
    assert shown["lost_to_neighbours_mwh"] == score.lost_to_neighbours_mwh > 0
    assert shown["taken_from_neighbours_mwh"] == score.taken_from_neighbours_mwh > 0

    assert main(["evaluate", *SITE, "loud.csv"]) == 0
    text = capsys.readouterr().out
    assert f"{score.noise_dba[0]:.2f} dB(A) at dwelling 1 (Hill Foot); limit 40" in text
    assert "- dwelling 1 (Hill Foot) gets" in text and "- turbine 1 stands in 52.5 m" in text
    assert "26.0 to 52.5 m, 41.5 on average; foundations cost 2,490,000" in text
    assert "Air density  1.2 kg/m3" in text and "MWh taken from them" in text


def test_a_report_s_figures_and_limits_follow_the_problem(problem, tmp_path):
    assert main(["report", *SITE, "--layout", "quiet.csv", "--out", "out"]) == 0
    page = html.unescape((tmp_path / "out/report.html").read_text(encoding="utf-8"))
    for heading in "The wind over the site", "Noise", "Neighbours", "Depth":
        assert f"<h2>{heading}</h2>" in page
    assert "no terrain model" in page and "Foundations</td><td>159,600</td>" in page
    assert "the setbacks, the noise limit and the spacing" in page and "depth.csv" in page
    for untrue in "One wind for", "not modelled", "not corrected for", "flicker, noise":
        assert untrue not in page
    assert "1 piece with 0 holes" in page
    costs = re.findall(r"<td>([\d,]+)</td><td>([\d.]+)</td></tr>", page.split("A MWh")[-1])
    sold_mwh = float(re.search(r"leaves ([\d,]+) MWh", page)[1].replace(",", ""))
    yearly, lcoe = (float(cell.replace(",", "")) for cell in costs[4])
    assert yearly / sold_mwh == pytest.approx(lcoe, abs=0.01)

    alone = replace(problem, neighbours=None, wind=problem.wind.refined(1))
    for row, place in zip(rows_of(tmp_path / "out/turbines.csv"), QUIET, strict=True):
        kept = float(row["aep_mwh"]) / wflo.evaluate(alone, [place]).aep_mwh
        assert float(row["wake_loss_percent"]) == pytest.approx(100 * (1 - kept))
        assert float(row["depth_m"]) == pytest.approx((place[0] - 478_000) / 100)


def test_a_study_and_a_front_keep_the_rules_and_list_the_figures(problem, tmp_path):
    search = [*SITE, "--turbines", "3", "--evaluations", "600"]
    study = ["--method", "annealing", "--runs", "1", "--jobs", "1", "--out", "study"]
    assert main(["study", *search, *study]) == 0
    assert main(["tradeoff", *search, "--points", "2", "--out", "front"]) == 0
    for folder, table, prefix in ("study", "runs.csv", ""), ("front", "front.csv", "worst_"):
        row = rows_of(tmp_path / folder / table)[0]
        score = wflo.evaluate(problem, read_layout(tmp_path / folder / row["layout"]).positions)
        assert score.feasible
        assert float(row[f"{prefix}noise_dba"]) == pytest.approx(score.noise_dba.max())
        assert float(row[f"{prefix}depth_m"]) == pytest.approx(score.depth_m.max())
        assert float(row["lost_to_neighbours_mwh"]) == pytest.approx(score.lost_to_neighbours_mwh)


def test_marking_sets_a_loud_layout_aside(problem, tmp_path):
    write_layout("class/ann.csv", QUIET)
    write_layout("class/bob.csv", [[482_500, 6_060_100], *QUIET[1:]])
    assert main(["mark", *SITE, "class", "--turbines", "3", "--out", "marked"]) == 0
    ann, bob = rows_of(next((tmp_path / "marked").glob("*.csv")))
    assert (ann["status"], bob["status"]) == ("ranked", "infeasible")
    assert "dwelling 3 (Mill House)" in bob["reason"]
    assert float(ann["lcoe"]) == pytest.approx(wflo.evaluate(problem, QUIET).lcoe)


PLAIN = wflo.load_problem("mosetti-a")
BARN = replace(PLAIN, site=PLAIN.site.set_back(shapely.Point(1000, 1000), 300))


def test_a_marked_map_crosses_only_the_turbines_within_a_setback():
    dots, crosses = maps.turbines(BARN, np.array([[1300.1, 1000], [700.1, 1000], [0, 0]]))
    assert (dots.count("M"), crosses.count("M")) == (2, 1)


def test_a_windio_farm_holds_the_turbine_in_standard_air(tmp_path):
    standard = wflo.load_problem("horns-rev")
    thin = replace(standard, turbine=standard.turbine.at_density(1.0))
    write_layout(tmp_path / "farm.yaml", standard.layout, thin)
    speeds = np.arange(3.5, 25)
    written = read_turbine(tmp_path / "farm.yaml")
    assert written.power_kw(speeds) == pytest.approx(standard.turbine.power_kw(speeds))


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"site": BARN.site}, "setbacks"),
        ({"neighbours": Neighbour([[-900, 0]])}, "neighbours"),
        ({"noise": Noise([[-900, 0]], 105)}, "noise"),
        ({"seabed": Seabed([0, 2000], [0, 2000], np.ones((2, 2)))}, "seabed"),
    ],
)
def test_the_playground_refuses_by_name(changes, named):
    with pytest.raises(wflo.InputError, match=f"has no {named}"):
        playground.page([playground.Case("", replace(PLAIN, **changes), {})], [[0, 0]])
