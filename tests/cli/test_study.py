import subprocess
import sys

import pandas as pd
import pytest

import wflo_lib as wflo
from wflo_lib._cli import main
from wflo_lib.readers import read_layout
from wflo_lib.study import open_study

# Each run marks its seed. From the fourth on they stall, for as long as the file "hold" is there.
PLUG_IN = """
import os, time

def marked(objective, rng):
    os.makedirs("marks", exist_ok=True)
    layout = objective.random_layout(rng)
    objective(layout)
    while os.path.exists("hold") and len(os.listdir("marks")) >= 3:
        time.sleep(0.05)
    with open(f"marks/{rng.bit_generator.seed_seq.entropy}", "a") as mark:
        mark.write("x")
    return layout

def east(layout, score):
    return layout[:, 0].sum() - score.power_kw

def cone(downwind_m, across_m, diameter_m, ct):
    return 0.3 * (abs(across_m) < diameter_m + 0.1 * downwind_m)

def broken(objective, rng):
    return 1 / 0
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path.copy())
    (tmp_path / "mine.py").write_text(PLUG_IN)
    return tmp_path


def command(*more):
    return ["study", "mosetti-b", "--evaluations", "50", "--out", "out", "--jobs", "1", *more]


@pytest.mark.parametrize("jobs", ["1", "2"])
@pytest.mark.usefixtures("no_pictures")
def test_a_killed_study_resumes_and_repeats_no_finished_run(folder, wait_until, jobs):
    arguments = command("--method", "mine.py:marked", "--runs", "8", "--jobs", jobs)
    program = [sys.executable, "-c", "import wflo_lib._cli as cli; cli.main()", *arguments]
    (folder / "hold").touch()
    with subprocess.Popen(program) as process:
        try:
            wait_until(lambda: len(list(folder.glob("out/layouts/*.csv"))) >= 3, process)
        finally:
            process.kill()
    saved = {path: path.read_bytes() for path in folder.glob("out/runs/*.npz")}
    assert 3 <= len(saved) < 8
    (folder / "hold").unlink()

    assert main([*arguments, "--jobs", "1"]) == 0
    assert all(path.read_bytes() == content for path, content in saved.items())
    seeds = [path.stem.rpartition("seed")[2] for path in saved]
    assert [(folder / "marks" / seed).read_text() for seed in seeds] == ["x"] * len(saved)
    assert main([*arguments, "--jobs", "1", "--out", "unbroken"]) == 0
    assert (folder / "out/runs.csv").read_bytes() == (folder / "unbroken/runs.csv").read_bytes()


@pytest.mark.usefixtures("no_pictures")
def test_a_sweep_over_problems_names_the_least_cost_of_energy(capsys):
    arguments = command("--method", "aco,pheromone=False", "--runs", "1", "--turbines", "4:6")
    arguments.insert(2, "mosetti-c")
    assert main(arguments) == 0
    runs = pd.read_csv("out/runs.csv")
    assert runs["turbines"].tolist() == [4, 5, 6] * 2
    least = runs["turbines"][runs["coe"][3:].idxmin()]
    assert f"on mosetti-c: with {least} turbines" in capsys.readouterr().out


def test_a_failing_run_is_named_and_sets_the_status(capsys):
    assert main(command("--method", "mine.py:broken", "--method", "aco", "--runs", "1")) == 1
    assert "broken on mosetti-b, 40 turbines, seed 0: ZeroDivision" in capsys.readouterr().err
    assert pd.read_csv("out/runs.csv")["power_kw"].notna().tolist() == [False, True]


def test_a_study_is_by_its_goal_throughout(folder, capsys):
    flags = ["--method", "aco", "random", "--goal", "mine.py:east", "--turbines", "4:5"]
    assert main(command(*flags, "--runs", "2")) == 0
    assert "Best mean goal of aco on mosetti-b: with 5 turbines" in capsys.readouterr().out
    runs, problem = open_study("out"), wflo.load_problem("mosetti-b")
    for row in runs.itertuples():
        layout = read_layout(folder / "out" / row.layout).positions
        assert row.value == layout[:, 0].sum() - wflo.evaluate(problem, layout).power_kw
    means = runs.groupby(["turbines", "method"])["value"].mean()
    for name in "summary.csv", "convergence.csv":
        written = pd.read_csv(f"out/{name}").groupby(["turbines", "method"])["mean_value"].last()
        assert written.tolist() == pytest.approx(means.tolist())
    differences = [means[n, "random"] - means[n, "aco"] for n in (4, 5)]
    assert pd.read_csv("out/comparisons.csv")["difference"].tolist() == pytest.approx(differences)

    assert main(command(*flags, "--runs", "3", "--goal", "energy")) == 2
    assert "the goal: east then, energy now" in capsys.readouterr().err
    (folder / "mine.py").write_text(PLUG_IN.replace("- score", "+ score"))
    assert main(command(*flags, "--runs", "3")) == 2
    assert "the goal east has changed" in capsys.readouterr().err
    assert open_study("out").equals(runs)


@pytest.mark.usefixtures("no_pictures")
def test_a_wake_and_a_goal_of_ones_own_reach_the_workers_and_resume(folder):
    flags = ["--method", "aco", "--goal", "mine.py:east", "--wake", "mine.py:cone"]
    assert main(command(*flags, "--runs", "2", "--jobs", "2")) == 0
    saved = {path: path.read_bytes() for path in folder.glob("out/runs/*")}
    assert main(command(*flags, "--runs", "3")) == 0
    assert all(path.read_bytes() == content for path, content in saved.items())
    assert main(command(*flags, "--runs", "3", "--out", "alone")) == 0
    assert (folder / "out/runs.csv").read_bytes() == (folder / "alone/runs.csv").read_bytes()
    (folder / "mine.py").write_text(PLUG_IN.replace("0.3 *", "0.4 *"))
    assert main(command(*flags, "--runs", "3")) == 2


def test_an_edited_plug_in_is_not_mixed_with_the_old_one(folder, capsys):
    arguments = command("--method", "mine.py:marked", "--runs", "1")
    assert main(arguments) == 0
    (folder / "mine.py").write_text(PLUG_IN.replace("return layout", "return layout[::-1]"))
    assert main(arguments) == 2
    assert "marked has changed" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("method", "named"),
    [
        ("mine.py", "name the function"),
        ("mine.py:absent", "no function called 'absent'"),
        ("absent.py:f", "cannot read absent.py"),
        ("bad.py:f", "bad.py, line 2: NameError"),
        ("aco,ants", "option=value"),
        ("ants", "choose from aco"),
    ],
)
def test_a_bad_method_is_named(folder, capsys, method, named):
    (folder / "bad.py").write_text("x = 1\ny\n")
    assert main(command("--method", method, "--runs", "1")) == 2
    assert named in capsys.readouterr().err
    assert not (folder / "out").exists()
