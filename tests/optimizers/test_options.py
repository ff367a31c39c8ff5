"""Each option of a method has a type, and what does not fit is refused before anything is made."""

import json

import numpy as np
import pytest

import wflo_lib as wflo
from wflo_lib._cli import main
from wflo_lib.optimizers._methods import METHODS, checked_options, options_of
from wflo_lib.study import open_study, run_study

B = wflo.load_problem("mosetti-b")
EVERY_OPTION = [(method, name) for method in METHODS for name in options_of(method)]
SMALL = {"runs": 1, "turbines": 5, "evaluations": 50, "jobs": 1}


@pytest.mark.parametrize(("method", "name"), EVERY_OPTION)
def test_every_option_takes_its_default_and_refuses_nonsense(method, name, tmp_path):
    default = {name: options_of(method)[name].default}
    assert checked_options(method, default) == default
    for value in "maybe", -3, float("nan"), [1, 2, 3]:
        with pytest.raises(wflo.InputError, match=f"{name}|layout"):
            wflo.optimize(B, method=method, **{name: value})
        with pytest.raises(wflo.InputError, match=f"{name}|layout"):
            run_study(B, (method, {name: value}), out=tmp_path / "study", **SMALL)
    assert not (tmp_path / "study").exists()


def test_no_and_off_are_off(tmp_path):
    on, off = (wflo.optimize(B, evaluations=400, pheromone=each).layout for each in (True, False))
    assert (on != off).any()
    assert (wflo.optimize(B, evaluations=400, pheromone="no").layout == off).all()
    out = tmp_path / "layout.csv"
    for word, expected in ("no", off), ("OFF", off), ("0", off), ("yes", on):
        line = f"optimize mosetti-b --evaluations 400 --method aco,pheromone={word} --out"
        assert main([*line.split(), str(out)]) == 0
        assert (np.loadtxt(out, delimiter=",", skiprows=1) == expected).all()


@pytest.mark.parametrize("command", ["optimize", "report", "study --runs 1"])
@pytest.mark.parametrize(
    ("method", "cause"),
    [
        ("aco,goal=lcoe", "as --goal"),
        ("aco,turbines=5", "as --turbines"),
        ("aco,seed=1", "as --seed"),
        ("aco,progress=1", "no option 'progress'"),
        ("aco,ants=true", "whole number"),
        ("aco,ants=2,ants=3", "twice"),
        ("aco,start=first.csv", "--start"),
        ("annealing,min_step_m=9,max_step_m=.5", "more than max_step_m"),
        ("ga,population=9", "at least 10"),
    ],
)
def test_the_commands_refuse_before_they_write(command, method, cause, tmp_path, capsys):
    flags = ["mosetti-b", "--method", method, "--out", str(tmp_path / "out")]
    assert main([*command.split(), *flags]) == 2
    assert cause in capsys.readouterr().err and not list(tmp_path.iterdir())


def stored_with(folder, method, name, value, as_stored):
    """Make a study, and write its option down as the first releases did."""
    run_study(B, {"mine": (method, {name: value})}, out=folder, **SMALL)
    content = json.loads((folder / "study.json").read_text())
    content["settings"]["methods"]["mine"]["options"][name] = as_stored
    (folder / "study.json").write_text(json.dumps(content))


@pytest.mark.parametrize(
    ("method", "name", "value", "as_stored"),
    [
        ("aco", "pheromone", 0, "0"),
        ("aco", "pheromone", "yes", "'yes'"),
        ("acor", "spread", 1, "1"),
    ],
)
def test_a_stored_study_with_options_resumes(method, name, value, as_stored, tmp_path):
    stored_with(tmp_path, method, name, value, as_stored)
    more = SMALL | {"runs": 2}
    assert len(run_study(B, {"mine": (method, {name: value})}, out=tmp_path, **more)) == 2


def test_runs_that_took_no_for_yes_are_not_mixed_with_true_ones(tmp_path, caplog):
    stored_with(tmp_path, "aco", "pheromone", True, "'no'")
    with pytest.raises(wflo.InputError, match="mine had pheromone on"):
        run_study(B, {"mine": ("aco", {"pheromone": "no"})}, out=tmp_path, **SMALL)
    run_study(B, {"off": ("aco", {"pheromone": "no"})}, out=tmp_path, **SMALL)
    assert len(open_study(tmp_path)) == 2
    assert caplog.text.count("mine had pheromone on") == 2
