import json
from dataclasses import replace
from html.parser import HTMLParser

import numpy as np
import pytest

import wflo_lib as wflo
from wflo_lib.playground import Case, page

CASE_A = wflo.load_problem("mosetti-a")
START = [[0, 0]]


class Tags(HTMLParser):
    def __init__(self, markup):
        super().__init__()
        self.found = []
        self.feed(markup)

    def handle_starttag(self, tag, attrs):
        self.found.append((tag, dict(attrs)))


def first_case(markup):
    return json.loads(Tags(markup).found[0][1]["data-settings"])["cases"][0]


@pytest.mark.parametrize(("wake", "radius_m"), [("jensen", 27.88), ("jensen-rotor", 20)])
def test_the_constants_are_the_problems(wake, radius_m):
    problem = replace(CASE_A, wake=wake, wake_expansion=0.05, spacing_m=123)
    case = first_case(page([Case("a", problem, {})], START))
    assert case["wake"] == pytest.approx({"a": 0.3268, "radiusM": radius_m, "alpha": 0.05}, 1e-4)
    assert case["spacingM"] == 123


def test_there_are_levels_only_if_they_are_asked_for():
    for options, count in ({}, 0), ({"levels": True}, 6):
        markup = page([Case("a", CASE_A, {})], START, **options)
        assert len(json.loads(Tags(markup).found[0][1]["data-settings"])["levels"]) == count


def test_a_label_stays_text():
    label = "\"'></script><img src=x> $script"
    markup = page([Case(label, CASE_A, {label: START})], START)
    assert "img" not in [tag for tag, _ in Tags(markup).found]
    assert first_case(markup)["title"] == first_case(markup)["layouts"][0]["label"] == label


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"wake": "gaussian"}, "no gaussian wake"),
        ({"site": wflo.Site.circle(1000)}, "rectangular"),
        (
            {
                "turbine": wflo.Turbine.tabulated(
                    [4, 25], [0, 900], [0.8, 0.1], diameter_m=40, hub_height_m=60
                )
            },
            "constant thrust",
        ),
    ],
)
def test_a_model_that_the_page_lacks_is_refused(change, cause):
    with pytest.raises(wflo.InputError, match=cause):
        page([Case("a", replace(CASE_A, **change), {})], START)


@pytest.mark.parametrize(
    ("cases", "start", "cause"),
    [
        ([], START, "at least one case"),
        ([Case("a", CASE_A, {"tight": [[0, 0], [0, 10]]})], START, "'tight'.*infeasible"),
        ([Case("a", CASE_A, {})], np.zeros((151, 2)), "not 151"),
    ],
)
def test_bad_input_is_refused(cases, start, cause):
    with pytest.raises(wflo.InputError, match=cause):
        page(cases, start)
