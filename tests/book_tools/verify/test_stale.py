"""The expected results of the paper are those of today's code. These tests need no build."""

import csv
from fnmatch import fnmatchcase

import numpy as np
import pytest

from wflo_lib import load_problem, paper
from wflo_lib._book.publish.source import BookSource
from wflo_lib._book.verify.expected import RENEW, read_expected, stored_files
from wflo_lib._book.verify.origin import code_digest
from wflo_lib._book.verify.renew import defaults
from wflo_lib._util.files import source_path

SOURCE = BookSource(source_path())
EXPECTED = read_expected(SOURCE.root)
FILES = {name: entry for name, (_, entry) in stored_files(EXPECTED).items()}
STALE = f"data/expected.json is stale: build the book, then run `{RENEW}`"


def first_runs():
    """The first run of each method, case, number of turbines and budget in Tables 2 to 4."""
    found = {}
    for name in (name for name in FILES if fnmatchcase(name, "runs/case-[abc].csv")):
        for run in csv.DictReader(FILES[name]["lines"]):
            key = "-".join(run[k] for k in ("problem", "turbines", "method", "evaluations"))
            found.setdefault(key, run)
    return found


def test_every_chapter_has_expected_results_for_its_default_parameters():
    stored = {name: each["parameters"] for name, each in EXPECTED.items()}
    assert stored == {name: defaults(SOURCE, name) for name in SOURCE.chapters}, STALE
    assert {run["problem"][-1] for run in first_runs().values()} == set("abc")


def test_the_chapters_behind_the_paper_s_tables_and_our_findings_are_unchanged():
    chapters = SOURCE.select(["3", "9", "10", "11", "12", "13", "14"])
    stored = {name: EXPECTED.get(name, {}).get("code") for name in chapters}
    assert stored == {name: code_digest(SOURCE.notebook(name)) for name in chapters}, STALE


@pytest.mark.parametrize("key", first_runs())
def test_a_run_repeats_to_the_last_digit(key, tmp_path, monkeypatch):
    monkeypatch.setenv("WFLO_CACHE", str(tmp_path))
    run = first_runs()[key]
    problem, turbines, seeds = (
        load_problem(run["problem"]),
        int(run["turbines"]),
        [int(run["seed"])],
    )
    if run["method"] == "aco":
        rerun = paper.rerun_ants(problem, turbines, seeds, *map(int, run["budget"].split("x")))
    else:
        budget = None if run["method"] == "milp" else int(run["evaluations"])
        rerun = paper.rerun_rival(problem, run["method"], turbines, seeds, budget)
    (again,) = rerun.runs
    assert again.score.power_kw == float(run["power_kw"]), STALE
    layout = np.loadtxt(FILES[run["layout"]]["lines"][1:], delimiter=",")
    assert np.array_equal(again.layout, layout), STALE
