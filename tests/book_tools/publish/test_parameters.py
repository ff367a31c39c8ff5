import pytest
from nbformat.v4 import new_code_cell, new_notebook

from wflo_lib import InputError
from wflo_lib._book.publish.parameters import Parameter, declared, resolve_values

CELL = """\
runs = 10  # runs; each from its own seed; quick: 2
seed = 0
rate = 0.5  # ρ
label = "é # b"  # a name
counts = [10, 20]  # farms; quick: [10]
plot = True
"""


def read(text):
    cell = new_code_cell(text, metadata={"tags": ["parameters"]})
    return declared("chapter", new_notebook(cells=[cell]))


def test_a_line_gives_the_default_the_meaning_and_the_quick_value():
    assert read(CELL)[0] == Parameter("runs", 10, 2, "runs; each from its own seed")
    assert read(CELL)[3] == Parameter("label", "é # b", "é # b", "a name")


@pytest.mark.parametrize("text", ["runs = 2 * n", "import os", "runs = 1  # x; quick: few"])
def test_a_line_of_another_form_is_refused(text):
    with pytest.raises(InputError, match="chapter: each parameter must read"):
        read(text)


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("runs", "1e3", 1000),
        ("seed", "0", 0),
        ("rate", "1", 1.0),
        ("label", "12", "12"),
        ("counts", "5,6", [5, 6]),
        ("counts", "5", [5]),
        ("plot", "false", False),
    ],
)
def test_a_given_value_takes_the_kind_of_the_default_and_beats_the_profile(name, text, value):
    settled = resolve_values({"chapter": read(CELL)}, "quick", {name: text})["chapter"][name]
    assert repr(settled) == repr(value)


@pytest.mark.parametrize(
    "setting",
    ["runs=0", "runs=2.5", "runs=many", "runs=true", "seed=-1", "rate=nan", "rate=1e999"]
    + ["counts=[]", "counts=[0]", "plot=2"],
)
def test_a_value_of_the_wrong_kind_is_refused(setting):
    name, text = setting.split("=")
    with pytest.raises(InputError, match=f"parameter '{name}' must be"):
        resolve_values({"chapter": read(CELL)}, "paper", {name: text})
