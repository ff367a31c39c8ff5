import dataclasses
import json
import os
import shutil
import threading

import numpy as np
import pandas as pd
import pytest
from filelock import FileLock

import wflo_lib as wflo
from wflo_lib.readers import read_layout
from wflo_lib.study import _identity, open_study, run_study

SETTINGS = {
    "problems": "mosetti-b",
    "methods": ["aco", "random"],
    "turbines": 12,
    "runs": 2,
    "evaluations": 60,
    "jobs": 1,
}


def study(out, **changes):
    return run_study(**SETTINGS | changes, out=out)


def contents(folder, *patterns):
    paths = (path for pattern in patterns or ["**/*"] for path in folder.glob(pattern))
    return {path.relative_to(folder): path.read_bytes() for path in paths if path.is_file()}


def results(folder):
    return contents(folder, "runs.csv", "summary.csv", "co*.csv", "layouts/*")


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plain")
    study(folder)
    return folder


def test_every_combination_is_run_and_every_figure_can_be_checked(tmp_path):
    table = study(tmp_path, problems=["mosetti-b", "mosetti-c"], turbines=[10, 11], seed=5)
    assert len(table.drop_duplicates(["problem", "method", "turbines", "seed"])) == 16
    assert set(table["seed"]) == {5, 6}
    assert set(table["evaluations"]) == {60}
    for row in pd.read_csv(tmp_path / "runs.csv", converters={"power_kw": float}).itertuples():
        score = wflo.evaluate(wflo.load_problem(row.problem), read_layout(tmp_path / row.layout))
        assert (score.power_kw, score.turbines, score.feasible) == (
            row.power_kw,
            row.turbines,
            True,
        )
    keys = ["problem", "method", "turbines"]
    means = table.groupby(keys)["power_kw"].mean().tolist()
    for name in "summary.csv", "convergence.csv":
        written = pd.read_csv(tmp_path / name).groupby(keys)["mean_kw"].last()
        assert written.tolist() == pytest.approx(means)
    assert len(pd.read_csv(tmp_path / "comparisons.csv")) == 4
    assert len(list(tmp_path.glob("convergence_*.png"))) == 4


def test_two_processes_give_the_bytes_that_one_does(plain, tmp_path):
    study(tmp_path, jobs=2)
    assert results(tmp_path) == results(plain)


def test_a_dask_cluster_gives_the_same_bytes(plain, tmp_path):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        study(tmp_path, scheduler=cluster.scheduler_address)
        assert cluster.scheduler.n_tasks == 4
    assert results(tmp_path) == results(plain)


def test_an_address_that_is_none_is_refused_before_the_folder_is_made(tmp_path):
    with pytest.raises(wflo.InputError, match="Dask"):
        study(tmp_path / "new", scheduler="nonsense://127.0.0.1")
    assert not (tmp_path / "new").exists()


def test_failing_runs_are_reported_and_the_method_can_be_mended_in_place(tmp_path):
    def broken(objective, rng):
        raise KeyError("oops")

    def crowded(objective, rng):
        return [[0, 0]] * objective.turbines

    methods = {"a": broken, "b": crowded, "c": "random"}
    with pytest.warns(RuntimeWarning, match="4 of 6 runs failed"):
        table = study(tmp_path, methods=methods).set_index(["method", "seed"])
    assert table.loc[("a", 0), "error"] == "KeyError: 'oops'"
    assert "infeasible" in table.loc[("b", 1), "error"]
    assert table["power_kw"].notna().tolist() == [False] * 4 + [True] * 2
    assert pd.read_csv(tmp_path / "summary.csv")["failed"].tolist() == [2, 2, 0]
    kept = contents(tmp_path, "runs/*")
    mended = study(tmp_path, methods=methods | {"a": "aco", "b": "aco"})
    assert mended["power_kw"].notna().all()
    assert kept.items() < contents(tmp_path, "runs/*").items()


def test_a_run_that_breaks_the_pool_takes_no_other_with_it(tmp_path):
    lock = threading.Lock()
    methods = {
        "crash": lambda objective, rng: os._exit(3),
        "unsendable": lambda objective, rng: lock,
        "random": "random",
    }
    with pytest.warns(RuntimeWarning, match="2 of 3"):
        crash, unsendable, sound = study(tmp_path, methods=methods, runs=1, jobs=2)["error"]
    assert "crashed" in crash
    assert "pickled" in unsendable
    assert sound == ""


def test_a_study_in_which_nothing_finished_may_be_corrected(tmp_path):
    with pytest.warns(RuntimeWarning, match="1 of 1"):
        table = study(tmp_path, methods="aco", runs=1, turbines=400)
    assert "cannot place 400" in table["error"][0]
    assert study(tmp_path)["power_kw"].notna().all()


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"evaluations": 61}, "evaluations: 60 then, 61 now"),
        ({"goal": lambda layout, score: 1.0}, "the goal: energy then"),
        ({"problems": "mosetti-c"}, "mosetti-b then, mosetti-c now"),
        ({"methods": [("aco", {"ants": 5}), "random"]}, "aco has changed"),
        ({"problems": wflo.load_problem("mosetti-b", wake="gaussian")}, "mosetti-b has changed"),
    ],
)
def test_other_settings_are_refused_and_nothing_is_touched(plain, change, named):
    before = contents(plain)
    with pytest.raises(wflo.InputError, match=named):
        study(plain, **change)
    assert contents(plain) == before


@pytest.fixture
def copy(plain, tmp_path):
    return shutil.copytree(plain, tmp_path / "copy")


@pytest.mark.usefixtures("no_pictures")
def test_a_study_grown_step_by_step_is_the_one_made_at_once(copy, tmp_path):
    whole = {
        "problems": ["mosetti-a", "mosetti-b"],
        "methods": ["aco", "annealing", "random"],
        "turbines": [11, 12],
        "runs": 3,
    }
    for step in {"seed": 2, "runs": 1}, {"methods": "annealing"}, whole:
        kept = contents(copy, "runs/*")
        table = study(copy, **step)
        assert kept.items() < contents(copy, "runs/*").items()
    study(tmp_path / "at-once", **whole)
    assert results(copy) == results(tmp_path / "at-once")
    assert contents(copy, "study.json") == contents(tmp_path / "at-once", "study.json")
    pd.testing.assert_frame_equal(open_study(copy), table)


def test_asking_for_fewer_gives_those_and_loses_nothing(plain, copy, caplog):
    table = study(copy, methods="random", runs=1)
    assert table[["method", "seed"]].to_numpy().tolist() == [["random", 0]]
    assert "3 other runs" in caplog.text
    assert contents(copy) == contents(plain)


def test_another_release_joins_and_is_named(copy, monkeypatch, caplog):
    monkeypatch.setattr(_identity, "library_on_disk", lambda: "another")
    with pytest.raises(wflo.InputError, match="restart Python"):
        study(copy)
    monkeypatch.setattr(_identity, "LIBRARY", "another")
    table = study(copy, runs=3)
    assert table["release"].str.endswith("+another").tolist() == [False, False, True] * 2
    caplog.clear()
    assert open_study(copy)["release"].equals(table["release"])
    assert "2 releases" in caplog.text


def test_a_corrected_score_reaches_the_runs_made_before_it(copy, monkeypatch):
    def corrected(problem, layout):
        return dataclasses.replace(wflo.evaluate(problem, layout), power_kw=7.0)

    monkeypatch.setattr("wflo_lib.study._run.evaluate", corrected)
    study(copy, runs=1)
    assert open_study(copy)["power_kw"].tolist() == [7.0] * 4


def test_a_function_outlasts_an_upgrade_of_a_package_that_it_uses(tmp_path, monkeypatch):
    def mine(objective, rng):
        return np.array(objective.random_layout(rng))

    study(tmp_path, methods=mine, runs=1)
    monkeypatch.setattr(np, "__version__", "99")
    assert len(study(tmp_path, methods=mine)) == 2


@pytest.mark.parametrize("lost", ["runs.csv", "runs/*", "layouts/*"])
def test_a_study_with_damaged_files_opens_and_is_mended(plain, copy, lost):
    for path in copy.glob(lost):
        path.write_bytes(b"\xff;spoilt") if "runs" in lost else path.unlink()
    columns = pd.read_csv(plain / "runs.csv").columns
    pd.testing.assert_frame_equal(open_study(copy)[columns], open_study(plain)[columns])
    study(copy)
    assert results(copy) == results(plain)


def test_a_folder_that_is_no_study_does_not_open(tmp_path):
    with pytest.raises(wflo.InputError, match="is no study"):
        open_study(tmp_path / "absent")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("name", "text", "named"),
    [
        ("runs.csv", "mine", "holds files"),
        ("study.json", "{", "damaged"),
        ("study.json", json.dumps({"format": 2}), "format 2"),
    ],
)
def test_a_foreign_folder_is_left_alone(tmp_path, name, text, named):
    (tmp_path / name).write_text(text)
    with pytest.raises(wflo.InputError, match=named):
        study(tmp_path)
    assert list(contents(tmp_path).values()) == [text.encode()]


def test_a_folder_in_use_is_refused(tmp_path):
    with FileLock(tmp_path / ".lock"), pytest.raises(wflo.InputError, match="another study"):
        study(tmp_path)


@pytest.mark.parametrize(
    "change",
    [
        {"methods": "ant"},
        {"methods": []},
        {"methods": ["aco", "aco"]},
        {"methods": ("aco", {"bees": 3})},
        {"runs": 0},
        {"runs": 10**9},
        {"evaluations": 0},
        {"turbines": []},
        {"jobs": 0},
        {"goal": "beauty"},
    ],
)
def test_a_bad_design_is_refused_before_the_folder_is_made(tmp_path, change):
    with pytest.raises(wflo.InputError):
        study(tmp_path / "new", **change)
    assert not (tmp_path / "new").exists()


def test_labels_stay_text_and_stay_apart(tmp_path):
    problem = dataclasses.replace(wflo.load_problem("mosetti-b"), name="../$x^$")
    methods = {"=1+1": "aco", "A": "aco", "a": "random"}
    table = study(tmp_path / "out", problems=problem, methods=methods, runs=1)
    assert pd.read_csv(tmp_path / "out/runs.csv")["method"].tolist() == ["'=1+1", "A", "a"]
    assert table["layout"].str.lower().nunique() == 3
    assert [path.name for path in tmp_path.iterdir()] == ["out"]
