"""What `figure` takes and refuses. tests/book/test_figures.py tries the figures in a browser."""

import json
from dataclasses import replace

import pytest
from bs4 import BeautifulSoup

import wflo_lib as wflo
from wflo_lib.playground import figure

CASE_A, IEA = wflo.load_problem("mosetti-a"), wflo.load_problem("iea37-16")
PAIR = [[800, 1000], [1200, 1000]]


def settings(markup):
    """Read them as a browser does, which takes neither NaN nor Infinity."""
    text = BeautifulSoup(markup, "html.parser").div["data-settings"]
    return json.loads(text, parse_constant=pytest.fail)


@pytest.mark.parametrize(
    ("kind", "problem", "layout", "cause"),
    [
        ("rose", CASE_A, None, "choose from wake, projection, lattice, farm"),
        ("wake", CASE_A, PAIR, "takes no layout"),
        ("farm", CASE_A, None, "needs a layout"),
        ("wake", IEA, None, "has no .* wake"),
        ("projection", CASE_A, [[0, 0], [0, 10]], "the site and the spacing"),
        ("farm", CASE_A, [[0, 0]] * 151, "not 151"),
        ("lattice", CASE_A, [[0, 0]], "turned by 0.5°"),
    ],
)
def test_what_a_figure_cannot_show_is_refused(kind, problem, layout, cause):
    with pytest.raises(wflo.InputError, match=cause):
        figure(kind, problem, layout)


@pytest.mark.parametrize("alpha", [0.04, 0.2])
def test_the_sliders_open_at_the_problems_own_wake(alpha):
    found = settings(figure("wake", wflo.load_problem("mosetti-a", wake_expansion=alpha)))
    ground = found["grounds"][found["opening"]["ground"]]
    assert ground["alpha"] == alpha == pytest.approx(wflo.wakes.entrainment(60, ground["z0"]))


def test_a_lattice_turns_in_a_users_own_wake():
    def tube(downwind_m, across_m, diameter_m, ct):
        return 0.5 if abs(across_m) < diameter_m else 0.0

    turns = settings(figure("lattice", wflo.load_problem("mosetti-a", wake=tube), PAIR))["turns"]
    assert turns[0]["lossPercent"] == [0, 0]
    # A quarter turn clockwise takes the eastern turbine south, where it keeps 0.5³ of its power.
    assert turns[-1]["lossPercent"] == [0, pytest.approx(87.5, abs=0.5)]


def test_a_problems_name_stays_text():
    name = '"></div><script>alert(1)</script> $kind'
    markup = figure("farm", replace(CASE_A, name=name), PAIR)
    assert settings(markup)["problem"]["name"] == name
    assert markup.count("<script>") == 1
