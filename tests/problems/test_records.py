"""Each stored record is strictly feasible, and PyWake confirms the score that is claimed for it."""

import csv

import numpy as np
import pytest
import shapely
from scipy.spatial.distance import pdist

import wflo_lib as wflo
from wflo_lib._util.files import source_path

FOLDER = source_path("data", "records")
SEARCHES = list(csv.DictReader((FOLDER / "searches.csv").read_text("utf-8").splitlines()))
KEPT = {row["record"]: row for row in SEARCHES if row["kept"] == "true"}
RADIUS_M = {"iea37-16": 1300, "iea37-36": 2000, "iea37-64": 3000}


def test_each_stored_layout_is_the_best_of_its_listed_searches():
    assert {path.stem for path in FOLDER.glob("*.csv")} == {"searches", *KEPT}
    assert all(float(row["power_kw"]) <= float(KEPT[row["record"]]["power_kw"]) for row in SEARCHES)


@pytest.mark.parametrize("name", KEPT)
def test_a_record_is_strictly_feasible_and_pywake_confirms_it(name, pywake_power_kw):
    row, layout = KEPT[name], wflo.record_layout(name)
    problem = wflo.load_problem(row["problem"], direction_step=1 if row["direction_step"] else None)
    assert len(layout) == int(row["turbines"])
    assert pdist(layout).min() >= problem.spacing_m
    if problem.name in RADIUS_M:
        assert np.hypot(*layout.T).max() <= RADIUS_M[problem.name]
    else:
        assert shapely.intersects_xy(problem.site.shape, *layout.T).all()
    ours = wflo.evaluate(problem, layout).power_kw
    assert ours == pytest.approx(float(row["power_kw"]), abs=1e-3)
    assert ours == pytest.approx(pywake_power_kw(problem, layout).sum(), rel=1e-9)


def test_the_command_for_case_a_finds_a_layout_with_no_loss():
    row = KEPT["mosetti-a-30"]
    problem = wflo.load_problem("mosetti-a")
    result = wflo.optimize(problem, 30, "best", int(row["seed"]), int(row["evaluations"]))
    assert result.score.power_kw == pytest.approx(30 * 0.3 * 12**3, rel=1e-12)


@pytest.mark.parametrize(
    ("name", "polished_mwh"),
    [("iea37-16-16", 424_131.95), ("iea37-36-36", 885_182.82), ("iea37-64-64", 1_560_165.09)],
)
def test_the_iea_records_are_on_their_peaks(name, polished_mwh):
    problem = wflo.load_problem(KEPT[name]["problem"])
    assert wflo.evaluate(problem, wflo.record_layout(name)).aep_mwh >= polished_mwh
