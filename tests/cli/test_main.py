"""What all the commands share, and `wflo examples`."""

import io
import json
import shutil
import sys

import pytest

from wflo_lib._cli import main
from wflo_lib.readers import example_path


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_example_site_works_where_it_is_copied(capsys):
    scores = []
    assert main(["examples", "example"]) == 0
    for site in "example/site.toml", str(example_path("site.toml")):
        capsys.readouterr()
        assert main(["evaluate", site, "example/rows.csv", "--json"]) == 0
        scores.append(json.loads(capsys.readouterr().out))
    assert scores[0] == scores[1]


@pytest.mark.parametrize(("folder", "word"), [("a", "a/site.toml"), ("a b", '"a b/site.toml"')])
def test_examples_prints_a_command_that_any_shell_understands(capsys, folder, word):
    assert main(["examples", folder]) == 0
    assert f"wflo report {word} --out" in capsys.readouterr().out


def test_examples_overwrites_nothing(tmp_path, capsys):
    (tmp_path / "turbine.csv").write_text("mine")
    assert main(["examples", "."]) == 2
    assert "already holds turbine.csv" in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


@pytest.mark.parametrize(
    ("command", "status"),
    [
        ("examples Łeba-2", 0),
        ("evaluate Łeba/site.toml Łeba/rows.csv", 0),
        ("evaluate Łeba/site.toml Łeba/absent-Łeba.csv", 2),
        ("study Łeba/site.toml --method random --runs 1 --evaluations 2 --jobs 1 --out out", 0),
    ],
)
def test_a_name_outside_the_consoles_encoding_is_spelt_out(monkeypatch, command, status):
    site = shutil.copytree(example_path("site.toml").parent, "Łeba", copy_function=shutil.copyfile)
    text = example_path("site.toml").read_text().replace("Synthetic example site", "Łeba")
    with open(f"{site}/site.toml", "w", encoding="utf-8") as file:
        file.write(text)
    console = io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)
    monkeypatch.setattr(sys, "stdout", console)
    monkeypatch.setattr(sys, "stderr", console)
    assert main(command.split()) == status
    assert b"\\u0141eba" in console.buffer.getvalue()
