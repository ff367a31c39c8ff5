import statistics
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import wflo_lib as wflo
from wflo_lib import chapter, paper
from wflo_lib.study import Run

PROBLEM = wflo.load_problem("mosetti-b")


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.setenv("WFLO_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("WFLO_RESULTS", str(tmp_path))
    monkeypatch.setenv("WFLO_JOBS", "1")
    yield
    plt.close("all")


@pytest.fixture
def ants():
    return paper.rerun_ants(PROBLEM, 41, [4, 5, 6], ants=10, iterations=5)


@pytest.fixture
def rival():
    return paper.rerun_rival(PROBLEM, "cmrfo", 41, [0], evaluations=60)


def test_the_table_keeps_every_quoted_row_apart_from_ours(ants, rival, tmp_path):
    paper.show_comparison(PROBLEM, [ants, rival], ["biswas-b40"])
    rows = pd.read_csv(tmp_path / "table-3.csv")
    quoted = rows[rows["Whose"] == "quoted"]
    assert list(quoted["Power (kW)"]) == list(paper.quoted_rows("mosetti-b")["power_kw"])

    ours = rows[rows["Whose"] == "ours"].set_index("Method")
    assert list(ours.index) == ["L-SHADE", "CMRFO", "ACO"]
    assert ours.loc["L-SHADE", "Power (kW)"] == pytest.approx(17907.0007, abs=1e-3)
    assert np.isnan(ours.loc["CMRFO", "SD (kW)"])
    kw = [
        wflo.optimize(PROBLEM, 41, seed=s, ants=10, iterations=5).score.power_kw for s in (4, 5, 6)
    ]
    assert list(ours.loc["ACO", ["Power (kW)", "SD (kW)", "Best (kW)"]]) == pytest.approx(
        [statistics.mean(kw), statistics.stdev(kw), max(kw)], abs=5e-4
    )


def test_the_page_shows_the_papers_rows_with_ours_beside_them(ants, rival, monkeypatch):
    shown = {}
    monkeypatch.setattr(chapter, "table", lambda frame, name, **_: shown.update({name: frame}))
    fewer = paper.rerun_ants(PROBLEM, 41, [0], ants=5, iterations=2)
    paper.show_comparison(PROBLEM, [fewer, ants, rival], ["grady-b39", "biswas-b40"])
    rows = shown["table-3"]
    assert list(rows["kW"]) == list(paper.quoted_rows("mosetti-b")["power_kw"])
    assert rows["Our kW"].dropna().to_dict() == pytest.approx(
        {1: 17907.0007, 6: rival.power_kw[0], 9: ants.power_kw.mean()}
    )
    assert rows["Gap (%)"][1] == pytest.approx(100 * 3.0007 / 17904, abs=1e-5)
    assert list(shown["table-3-further"]["Source"]) == ["Grady et al., rescored", "1 run of 5 × 2"]


def test_each_saved_layout_gives_its_listed_power(ants, rival, tmp_path):
    paper.save_runs([ants, rival, ants], "case-b")
    runs = pd.read_csv(tmp_path / "runs" / "case-b.csv", keep_default_na=False)
    assert list(runs["budget"]) == ["10x5", "10x5", "10x5", ""]
    assert list(runs["evaluations"]) == [50, 50, 50, 60]
    for run in runs.itertuples():
        layout = np.loadtxt(tmp_path / run.layout, delimiter=",", skiprows=1)
        assert wflo.evaluate(PROBLEM, layout).power_kw == pytest.approx(run.power_kw, rel=1e-12)


def test_runs_that_are_in_no_table_stay_out_of_the_tables_list(ants, tmp_path):
    paper.save_runs([ants], "claim-runs", in_tables=False)
    assert list(pd.read_csv(tmp_path / "claim-runs.csv")["seed"]) == [4, 5, 6]
    assert not (tmp_path / "runs").exists()


def milp_rerun(problem, layout, monkeypatch):
    """Return the rerun that follows when the solver answers with this layout."""
    layout = np.array(layout, dtype=float)
    score = wflo.evaluate(problem, layout)
    history = wflo.optimizers.History(np.array([1]), np.array([score.power_kw]))
    run = Run(layout, score, history, 1, 0, 0.0, 0.0)
    monkeypatch.setattr(paper._reruns, "shared_runs", lambda *_: [run])
    return paper.rerun_rival(problem, "milp", len(layout)).best


@pytest.mark.parametrize("mirrored", [[], [0, 3, 4], range(10)])
def test_each_of_the_milps_tied_optima_gives_gradys_layout(mirrored, monkeypatch):
    problem = wflo.load_problem("mosetti-a")
    grady = sorted(wflo.published_layout("grady-a30").tolist())
    tied = sorted([x, 2000 - y if x // 200 in mirrored else y] for x, y in grady)
    run = milp_rerun(problem, tied, monkeypatch)
    assert run.layout.tolist() == grady
    assert run.score.power_kw == run.history.power_kw[-1] == pytest.approx(14311.742, abs=1e-3)


def test_a_column_is_not_turned_if_that_changes_the_milps_objective(monkeypatch):
    westerly = replace(PROBLEM, wind=wflo.WindRose([270], [12], [[1]]))
    layout = [[100, 100], [300, 100]]  # turning either column would clear the wake
    assert milp_rerun(westerly, layout, monkeypatch).layout.tolist() == layout


def test_the_sentence_follows_the_numbers(ants, rival):
    assert "below the paper's 18,965 kW" in paper.agreement(ants)
    windier = paper.rerun_ants(wflo.load_problem("mosetti-c", wake="gaussian"), 39, [0], 50, 20)
    assert "in 1 run of 50 × 20," in paper.agreement(windier)
    assert "above the paper's 33,127 kW" in paper.agreement(windier)
    assert "below the reported 18,337 kW" in paper.agreement(rival)
    with pytest.raises(wflo.InputError, match="no row for ACO with 5 turbines"):
        paper.agreement(paper.rerun_ants(PROBLEM, 5, [0], 10, 5))


def test_each_panel_says_whose_layout_it_draws(ants, rival, monkeypatch, tmp_path):
    axes = []
    monkeypatch.setattr(chapter, "figure", lambda fig, name, **words: axes.extend(fig.axes))
    paper.show_layouts(PROBLEM, ["grady-b39", rival, ants], "figure-8", caption="A", alt="B")
    assert [ax.get_title().splitlines()[0] for ax in axes] == [
        "(a) Published by Grady et al.",
        "(b) Our CMRFO variant",
        "(c) Our ACO, best of 3",
    ]
    drawn = axes[2].collections[-1].get_offsets()
    assert wflo.evaluate(PROBLEM, drawn).power_kw == ants.power_kw.max()
    saved = np.loadtxt(tmp_path / "layouts" / "figure-8c.csv", delimiter=",", skiprows=1)
    assert np.array_equal(saved, drawn)


def test_convergence_is_drawn_against_the_row_with_as_many_turbines(ants):
    (ax,) = paper.convergence_figure([ants]).axes
    ours, theirs = ax.lines
    assert ours.get_ydata()[-1] == pytest.approx(ants.power_kw.mean())
    assert theirs.get_ydata()[0] == 18_965


def test_bad_reruns_are_refused():
    with pytest.raises(wflo.InputError, match="at least one seed"):
        paper.rerun_ants(PROBLEM, 40, [], 10, 5)
    with pytest.raises(wflo.InputError, match="unknown rival 'aco'"):
        paper.rerun_rival(PROBLEM, "aco", 40)
