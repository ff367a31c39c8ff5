"""The files that a build leaves in results/."""

import json
import re
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from scipy import stats

import wflo_lib as wflo
from wflo_lib._book.publish.source import BookSource
from wflo_lib._cli._verify import verify
from wflo_lib._util.files import source_path


@pytest.fixture
def results(book):
    return book / "results"


@pytest.mark.parametrize("number", range(1, 10))
def test_each_of_the_papers_figures_is_a_png_and_an_svg(results, number):
    with Image.open(results / f"figure-{number}.png") as picture:
        assert picture.width > 400 and np.asarray(picture.convert("L")).std() > 5
    assert ElementTree.parse(results / f"figure-{number}.svg").getroot().tag.endswith("svg")


@pytest.mark.parametrize(
    ("name", "rows"),
    [("table-1", 8), ("table-2", 3), ("table-3", 10), ("table-4", 10), ("claims", 15)],
)
def test_each_table_has_at_least_the_papers_rows(results, name, rows):
    assert len(pd.read_csv(results / f"{name}.csv")) >= rows


def test_each_run_names_a_feasible_layout_that_scores_what_the_row_says(results):
    runs = pd.read_csv(results / "runs.csv")
    assert {"method", "seed", "evaluations"} <= set(runs.columns)
    ants = runs[runs.method == "aco"]
    assert set(zip(ants.problem, ants.turbines)) == {
        ("mosetti-a", 30),
        ("mosetti-b", 40),
        ("mosetti-b", 41),
        ("mosetti-c", 39),
        ("mosetti-c", 40),
    }
    assert ants.budget.str.fullmatch(r"\d+x\d+").all()
    for run in runs.itertuples():
        layout = np.loadtxt(results / run.layout, delimiter=",", skiprows=1)
        score = wflo.evaluate(wflo.load_problem(run.problem), layout)
        assert score.feasible and score.turbines == run.turbines
        assert score.power_kw == pytest.approx(run.power_kw, rel=1e-9)


def test_the_manifest_agrees_with_the_runs(results):
    manifest = json.loads((results / "manifest.json").read_text(encoding="utf-8"))
    used = manifest["chapters"]["10-case-b"]["parameters"]
    runs = pd.read_csv(results / "runs.csv").query("problem == 'mosetti-b' and turbines == 40")
    seeds = runs[runs.budget == f"{used['ants']}x{used['iterations']}"].seed
    assert set(seeds) == set(range(used["seed"], used["seed"] + used["runs"]))
    assert manifest["versions"].keys() >= {"python", "wflo", "numpy", "numba"}


def test_the_chapters_that_ran_with_their_defaults_have_the_expected_results(book):
    """Even a quick build has some, such as that of Table 1."""
    outcome = verify(book)
    assert outcome.differences == [] and "table-1.csv" in outcome.agreeing


def test_each_verdict_on_a_power_follows_from_the_saved_runs(results):
    manifest = json.loads((results / "manifest.json").read_text(encoding="utf-8"))
    used = manifest["chapters"]["12-replication-report"]["parameters"]
    claims = pd.read_csv(results / "claims.csv", index_col="claim")
    farms = pd.read_csv(results / "claim-runs.csv").groupby(["problem", "turbines"])
    assert len(farms) == 5
    for (problem, turbines), runs in farms:
        assert list(runs.seed) == list(range(used["seed"], used["seed"] + used["claim_runs"]))
        layout = np.loadtxt(results / runs.layout.iloc[-1], delimiter=",", skiprows=1)
        score = wflo.evaluate(wflo.load_problem(problem), layout)
        assert score.power_kw == pytest.approx(runs.power_kw.iloc[-1], rel=1e-9)

        claim = claims.loc[f"{problem[-1]}{turbines}: ants' power (kW)"]
        low, high = stats.ttest_1samp(runs.power_kw, 0).confidence_interval()
        assert [claim.low, claim.high] == pytest.approx([low, high], abs=0.01)
        least, most = 0.995 * claim.paper, 1.005 * claim.paper
        assert (claim.verdict == "reproduced") == (least <= low and high <= most)
        assert (claim.verdict == "unexplained gap") == (low > most)


def test_the_pheromones_worth_follows_from_the_saved_runs(results):
    power_kw = pd.read_csv(results / "pheromone-runs.csv").groupby(["problem", "variant"]).power_kw
    worth_kw = pd.read_csv(results / "pheromone-worth.csv", index_col="Case")["Worth (kW)"]
    for case in "ab":
        means = power_kw.mean()[f"mosetti-{case}"]
        difference = means["The paper's ants"] - means["No pheromone"]
        assert worth_kw[case] == pytest.approx(difference, abs=1e-3)


def checked_layout(results, row, side):
    """One side's layout, which must be feasible on the grid's land and score as listed."""
    land = wflo.Site.rectangle(100, 100, 1900, 1900)
    problem = replace(wflo.load_problem(f"mosetti-{row['case']}", direction_step=1), site=land)
    layout = np.loadtxt(results / row[f"{side}_layout"], delimiter=",", skiprows=1)
    score = wflo.evaluate(problem, layout)
    assert score.feasible and score.turbines == {"a": 30, "b": 40, "c": 39}[row["case"]]
    assert score.power_kw == pytest.approx(row[f"{side}_kw"], rel=1e-9)
    return layout


def test_both_sides_of_the_like_for_like_test_have_the_same_land_and_model(results):
    rows = pd.read_csv(results / "like-for-like.csv")
    assert list(rows) == ["case", "search", "grid_kw", "free_kw", "grid_layout", "free_layout"]
    assert list(rows.case + " " + rows.search) == [
        f"{case} {search}" for case in "abc" for search in ("aco", "annealing")
    ]
    for row in rows.to_dict("records"):
        for side in "grid", "free":
            layout = checked_layout(results, row, side)
            assert (layout % 200 == 100).all() == (side == "grid")


def test_each_grids_layout_is_feasible_on_its_own_grid_and_scores_what_the_row_says(results):
    rows = pd.read_csv(results / "grids.csv")
    assert list(rows) == ["case", "grid", "grid_kw", "free_kw", "grid_layout", "free_layout"]
    assert list(rows.query("grid == 'benchmark'").case) == ["a", "b", "c"]
    for row in rows.to_dict("records"):
        checked_layout(results, row, "free")
        layout = checked_layout(results, row, "grid")
        # Undoing the turn or the stagger that the name states gives whole numbers of cells.
        cells = (layout - layout[0]) @ [1, 1j] / 200
        kind, size = re.match(r"([a-z]+)-?(\d*)", row["grid"]).groups()
        if kind == "turned":
            cells *= np.exp(1j * np.radians(int(size)))
        elif kind == "staggered":
            cells -= cells.imag * int(size) / 200
        assert cells == pytest.approx(cells.round(), abs=0.02)  # a name's shift is rounded
    one_wind = rows.query("case == 'a'").set_index("grid").grid_kw
    assert one_wind["staggered-67m"] > 1.03 * one_wind["benchmark"]


def test_only_paper_means_just_the_chapters_with_its_tables_and_figures():
    source = BookSource(source_path())
    numbered = re.compile(r'"(figure|table)-\d"')
    makers = [
        name
        for name in source.chapters
        if any(numbered.search(cell.source) for cell in source.notebook(name).cells)
    ]
    assert source.select(["paper"]) == makers
    assert source.select(["Paper", "1", "case-b"]) == ["01-one-wake", *makers]
