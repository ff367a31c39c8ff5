"""A wake and a goal from a file, Ctrl-C, and outputs that cannot be written."""

import json
import signal
import subprocess
import sys
import time

import numpy as np
import pytest

import wflo_lib as wflo
from wflo_lib._cli import _common, main
from wflo_lib.readers import read_layout

MINE = """
def wake(downwind_m, across_m, diameter_m, ct):
    radius = diameter_m / 2 + 0.04 * downwind_m
    return (abs(across_m) < radius) * (1 - (1 - ct) ** 0.5) * (diameter_m / 2 / radius) ** 2
def broken(downwind_m, across_m, diameter_m, ct):
    return 2.0
def few_and_western(layout, score):
    return -layout[:, 0].max() - 1000 * len(layout)
"""
QUICK = ["optimize", "mosetti-b", "--evaluations", "2000", "--json"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.py").write_text(MINE)


def test_a_wake_from_a_file_is_compiled_and_used(capsys):
    assert main([*QUICK, "--wake", "mine.py:wake", "--out", "out.csv"]) == 0
    out, err = capsys.readouterr()
    same = wflo.load_problem("mosetti-b", wake="jensen-rotor", wake_expansion=0.04)
    expected = wflo.evaluate(same, read_layout("out.csv").positions).power_kw
    assert json.loads(out)["power_kw"] == pytest.approx(expected) and "in Python" not in err
    assert main([*QUICK, "--wake", "mine.py:broken"]) == 2
    assert "returned 2" in capsys.readouterr().err


def test_a_problem_file_never_names_code_to_run(tmp_path, capsys):
    example = wflo.readers.example_path("site.toml")
    files = {"wind": "weibull.csv", "turbine": "turbine.csv", "boundary": "lease.csv"}
    lines = [f"{key} = '{example.with_name(name)}'" for key, name in files.items()]
    lines += ["diameter = 120", "hub_height = 100", "wake = 'mine.py:wake'"]
    (tmp_path / "site.toml").write_text("\n".join(lines))
    assert main(["optimize", "site.toml", "--turbines", "2"]) == 2
    assert "unknown wake model 'mine.py:wake'" in capsys.readouterr().err


def test_a_goal_from_a_file_also_picks_the_count(capsys):
    assert main([*QUICK, "--goal", "mine.py:few_and_western", "--turbines", "3:5"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["turbines"], found["value"]) == (3, -3000)


def test_a_late_failure_to_write_loses_neither_layout_nor_score(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    (tmp_path / "block.py").write_text(
        "import os\ndef goal(layout, score):\n    os.makedirs('out.csv', exist_ok=True)\n"
        "    return score.power_kw\n"
    )
    assert main([*QUICK, "--goal", "block.py:goal", "--out", "out.csv"]) == 1
    out, err = capsys.readouterr()
    (kept,) = tmp_path.glob("wflo-*/layout.csv")
    score = wflo.evaluate(wflo.load_problem("mosetti-b"), read_layout(kept).positions)
    assert str(kept) in err and json.loads(out)["power_kw"] == score.power_kw


def test_the_layout_and_score_come_before_the_picture(monkeypatch, capsys):
    def fail(*_):
        raise OSError("the disk is full")

    monkeypatch.setattr(_common, "_write_plot", fail)
    assert main([*QUICK, "--out", "out.csv", "--plot", "out.png"]) == 1
    assert json.loads(capsys.readouterr().out)["turbines"] == len(read_layout("out.csv").positions)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a signal")
@pytest.mark.parametrize("method", ["aco", "best"])
def test_ctrl_c_saves_the_best_layout_so_far(tmp_path, wait_until, method):
    command = [sys.executable, "-c", "import sys, wflo_lib._cli as c; sys.exit(c.main())"]
    flags = ["--method", method, "--evaluations", "2000000000", "--out", "out.csv", "--json"]
    assert main([*QUICK, "--method", method]) == 0  # compiles
    log = tmp_path / "stderr"
    with (
        log.open("wb") as stderr,
        subprocess.Popen(
            [*command, "optimize", "mosetti-b", *flags],
            stdout=subprocess.PIPE,
            stderr=stderr,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
        ) as process,
    ):
        try:
            wait_until(lambda: b"evaluations" in log.read_bytes(), process)  # the progress bar
            time.sleep(0.5)
            process.send_signal(signal.SIGINT)
            out, _ = process.communicate(timeout=120)
        finally:
            process.kill()
    found, layout = json.loads(out), read_layout("out.csv").positions
    assert process.returncode == 130 and b"unfinished" in log.read_bytes() and found["unfinished"]
    score = wflo.evaluate(wflo.load_problem("mosetti-b"), layout)
    assert score.feasible and np.isclose(score.power_kw, found["power_kw"])
