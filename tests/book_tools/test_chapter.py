import json

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from wflo_lib import InputError
from wflo_lib.chapter import figure, finding, save, table


@pytest.fixture(autouse=True)
def results(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("WFLO_RESULTS", raising=False)
    return tmp_path / "results"


def test_the_same_figure_gives_the_same_files(results):
    def draw():
        fig = Figure(figsize=(1, 1))
        fig.subplots().plot([0, 1], "o")
        figure(fig, "line", caption="Two points.", alt="Two points")
        return [(results / name).read_bytes() for name in ("line.png", "line.svg")]

    assert draw() == draw()


def test_a_saved_layout_reads_back_exactly(results):
    layout = np.random.default_rng(0).uniform(0, 6e6, (5, 2))
    save("layouts/one.csv", layout)
    assert np.array_equal(
        np.loadtxt(results / "layouts/one.csv", delimiter=",", skiprows=1), layout
    )


def test_a_table_keeps_an_index_only_if_it_says_something(capsys):
    table(pd.DataFrame({"kW": [1500.0]}, index=["ants"]), "table-2", caption="Power.")
    table(pd.DataFrame({"kW": [2.5]}, index=[17]), "other", caption="More.")
    lines = capsys.readouterr().out.splitlines()
    assert {"**Table 2.** Power.", "| ants | 1,500 |", "| 2.5 |"} <= set(lines)


@pytest.mark.parametrize("path", ["../outside.csv", "/outside.csv", "C:outside.csv"])
def test_nothing_is_saved_outside_the_results(path):
    with pytest.raises(InputError, match="inside the results"):
        save(path, "text")


def test_a_figure_needs_alt_text():
    with pytest.raises(InputError, match="alt text"):
        figure(Figure(), "empty", caption="Nothing.", alt=" ")


def test_a_finding_is_shown_and_saved(results, capsys):
    finding("wakes", "Wakes cost\n    power.", "They take 9%.", headline="It holds.")
    assert capsys.readouterr().out == "**Finding.** Wakes cost power. They take 9%.\n"
    assert json.loads((results / "findings/wakes.json").read_bytes()) == {
        "wording": "Wakes cost power.",
        "figures": "They take 9%.",
        "headline": "It holds.",
    }


def test_a_finding_needs_its_figures():
    with pytest.raises(InputError, match="no text for its figures"):
        finding("wakes", "Wakes cost power.", " ")
