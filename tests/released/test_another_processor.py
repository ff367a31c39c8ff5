"""The second release's study has a Weibull wind, whose old digest depends on the processor."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from wflo_lib._cli import main
from wflo_lib.study import _recognition, open_study

STORED = Path(__file__).with_name("2cbe899")
FLAGS = ["--method", "aco", "annealing", "--goal", "lcoe", "--runs", "2", "--evaluations", "1000"]


@pytest.fixture(autouse=True)
def written_elsewhere(tmp_path, monkeypatch):
    """Work in a copy, whose digest is one that no processor gives."""
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    edit("study/study.json", '"f84a4a', '"000000')


def edit(name, old, new):
    text = Path(name).read_text()
    assert old in text
    Path(name).write_text(text.replace(old, new, 1))


def study(*flags):
    return main(["study", "site/site.toml", "--jobs", "1", "--out", "study", *FLAGS, *flags])


def contents(pattern):
    return {path: path.read_bytes() for path in Path("study").glob(pattern) if path.is_file()}


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "geojson", "yaml"])
def test_its_site_and_layout_score_as_they_did(suffix, capsys):
    assert main(["evaluate", "site/site.toml", f"site/layout.{suffix}", "--json"]) == 0
    score = json.loads(capsys.readouterr().out)
    found = [score[name] for name in ("aep_mwh", "cable_m", "lcoe")]
    assert found == pytest.approx([149_372.35, 8924.8, 57.062], rel=1e-4)


def test_it_is_extended_and_from_then_on_known_by_its_checksums(monkeypatch):
    layouts = contents("layouts/*")
    assert study("--runs", "3") == 0
    assert layouts.items() < contents("layouts/*").items()
    table, stored = open_study("study"), pd.read_csv(STORED / "study/runs.csv")
    assert table.query("seed < 2")["lcoe"].tolist() == pytest.approx(stored["lcoe"], rel=1e-9)
    monkeypatch.setattr("wflo_lib.study._recognition.optimize", None)
    assert len(table) == 6 and study() == 0


def test_its_runs_are_repeated_on_all_the_land_as_they_were_made(monkeypatch):
    """Today's searches keep 120 m from the substation, and one of these runs stands 82 m away."""
    optimize, repeated = _recognition.optimize, []

    def spy(problem, *arguments, **options):
        repeated.append(problem)
        return optimize(problem, *arguments, **options)

    monkeypatch.setattr(_recognition, "optimize", spy)
    assert study() == 0
    for run in pd.read_csv(STORED / "study/runs.csv").itertuples():
        again = optimize(repeated[0], run.turbines, run.method, run.seed, 1000, goal="lcoe")
        stored = np.loadtxt(STORED / "study" / run.layout, delimiter=",", skiprows=1)
        assert again.layout == pytest.approx(stored, abs=1e-3)


@pytest.mark.parametrize(
    "flags",
    [
        ["--spacing", "361"],
        ["--spacing", "300"],
        ["--roughness", "0.051"],
        ["--turbine-class", "IIB"],
        ["--cable-capacity", "6"],
        ["--costs", "offshore"],
    ],
    ids=" ".join,
)
def test_another_setting_is_refused(flags, capsys):
    before = contents("**/*")
    assert study(*flags) == 2
    assert "site has changed" in capsys.readouterr().err and contents("**/*") == before


def test_a_larger_site_is_refused_though_every_layout_scores_as_it_did(capsys):
    edit("site/site.toml", 'exclude = ["wetland.csv"]', "")
    assert study() == 2
    assert "site has changed" in capsys.readouterr().err


def test_with_no_run_to_repeat_the_scores_decide_and_a_note_says_so(capsys):
    for method in "aco", "annealing":
        edit("study/study.json", f'"method": "{method}"', '"method": "a function"')
    command = "study site/site.toml --method random --goal lcoe --runs 1 --turbines 3 --jobs 1"
    command = [*command.split(), "--evaluations", "1000", "--out", "study"]
    assert main([*command, "--roughness", "0.051"]) == 2
    assert main(command) == 0
    assert "score as they did" in capsys.readouterr().err
