"""`wflo mark`, on folders such as a course platform hands over."""

import csv
import math
import os
import pickle
import shutil
import zipfile
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest

from wflo_lib import load_problem, published_layout, random_layout, record_layout
from wflo_lib._book.marking import safe_reading, submissions
from wflo_lib._cli import main
from wflo_lib.readers import example_path, read_layout, write_layout

FREE_KW = 0.3 * 12**3
# In case a's north wind, no turbine of an east-west row is in a wake.
ROW = [[100 + 300 * i, 700.25] for i in range(4)]
posix = pytest.mark.skipif(os.name != "posix", reason="needs links, pipes or any name")


@pytest.fixture(autouse=True)
def empty_class(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("class").mkdir()


def hand_in(name, content):
    path = Path("class", name)
    path.parent.mkdir(parents=True, exist_ok=True)
    if isinstance(content, str | bytes):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    else:
        write_layout(path, content)
    return path


def mark(problem="mosetti-a", *flags, out="out"):
    assert main(["mark", problem, "class", "--out", out, *flags]) == 0
    with open(f"{out}/marks.csv", encoding="utf-8-sig", newline="") as file:
        return {row["entry"]: row for row in csv.DictReader(file)}


def column(rows, key):
    return {name: row[key] for name, row in rows.items()}


class Page(HTMLParser):
    def __init__(self):
        super().__init__()
        self.tags, self.attributes, self.text = [], [], ""
        self.feed(Path("out/leaderboard.html").read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.text += data


def test_a_fixed_number_is_ranked_by_energy_and_meets_the_published_score():
    example = load_problem("iea37-16").layout
    hand_in("example.csv", example)
    hand_in("record.csv", record_layout("iea37-16-16"))
    hand_in("more.csv", [*example, [300, 200]])
    rows = mark("iea37-16")
    assert list(column(rows, "rank").items()) == [
        ("record.csv", "1"),
        ("example.csv", "2"),
        ("more.csv", ""),
    ]
    assert float(rows["example.csv"]["aep_mwh"]) == pytest.approx(366941.57, abs=0.01)
    assert rows["more.csv"]["reason"] == "the number of turbines is 17, and must be 16"
    assert "the problem's own layout" in rows["example.csv"]["copies"]
    assert "the book's iea37-16-16" in rows["record.csv"]["copies"]
    assert "366,941.6" in Page().text
    assert Page().tags.count("use") == 3


@pytest.mark.parametrize(
    ("flags", "ranks"),
    [
        ([], ["1", "2", "3"]),
        (["--goal", "energy"], ["2", "3", "1"]),
        (["--turbines", "4"], ["1", "", ""]),
        (["--turbines", "2:4"], ["1", "2", ""]),
        (["--goal", "mine.py:fewest"], ["2", "1", "3"]),
    ],
)
def test_a_free_number_is_ranked_by_the_cost_of_energy(flags, ranks):
    Path("mine.py").write_text("def fewest(layout, score):\n    return -len(layout)\n")
    layouts = {"four.csv": ROW, "two.csv": ROW[:2], "waked.csv": [*ROW, [100, 400]]}
    for name, layout in layouts.items():
        hand_in(name, layout)
    rows = mark("mosetti-a", *flags)
    assert [rows[name]["rank"] for name in layouts] == ranks
    coe = (2 / 3 + math.exp(-0.00174 * 4**2) / 3) / FREE_KW
    assert float(rows["four.csv"]["coe"]) == pytest.approx(coe)
    assert "no true 1° version" in Page().text


def test_with_costs_a_free_number_is_ranked_by_the_lcoe():
    hand_in("four.csv", ROW)
    hand_in("two.csv", ROW[:2])
    Path("costs.toml").write_text(
        "capex_per_kw = 1000\nopex_per_kw_year = 0\nfixed_charge_rate = 0.1\n"
    )
    rows = mark("mosetti-a", "--costs", "costs.toml")
    # With no wakes and no discount, size makes no difference.
    assert column(rows, "rank") == {"four.csv": "1", "two.csv": "1"}
    assert float(rows["two.csv"]["lcoe"]) == pytest.approx(100 / 8.76)


def test_the_score_at_one_degree_has_its_own_ranks():
    hand_in("coarse.csv", record_layout("mosetti-b-40"))
    hand_in("fine.csv", record_layout("mosetti-b-40-fine"))
    hand_in("biswas.csv", published_layout("biswas-b40"))
    rows = mark("mosetti-b")
    assert (rows["coarse.csv"]["rank"], rows["fine.csv"]["rank_1deg"]) == ("1", "1")
    assert float(rows["biswas.csv"]["power_kw"]) == pytest.approx(17907.0007, abs=1e-3)
    assert float(rows["biswas.csv"]["power_kw_1deg"]) == pytest.approx(17517.8355, abs=1e-3)
    rows = mark("mosetti-b", "--direction-step", "1")
    assert column(rows, "power_kw") == column(rows, "power_kw_1deg")
    assert "there is no second score" in Page().text


def test_every_way_to_save_a_layout_ties():
    lines = [f"{x},{y}" for x, y in ROW]
    text = "\n".join(["x,y", *lines, ""])
    for name in "a.xlsx", "b.GeoJSON", "c.YAML", "d.txt", "e":
        hand_in(name, ROW[::-1])
    hand_in("Ada_1_assignsubmission_file_/mosetti-a-4 (1).csv", text)
    hand_in("f.CSV", text.replace(",", ";").replace(".", ",").encode("utf-16"))
    hand_in("g.tsv", ("Zoë's farm\r\n\r\n" + text.replace(",", "\t")).encode("cp1252"))
    hand_in("h.dat", "\n".join(lines).replace(",", " "))
    hand_in("last.csv", ROW[:3])
    rows = mark()
    assert rows.pop("last.csv")["rank"] == "10"
    for row in rows.values():
        assert (row["rank"], float(row["power_kw"])) == ("1", pytest.approx(4 * FREE_KW))
    assert "cp1252" in rows["g.tsv"]["notes"]


def test_a_map_s_files_are_one_entry_and_the_problem_s_are_none():
    import pyogrio.raw
    import shapely

    shutil.copytree(example_path("site.toml").parent, "class/site", copy_function=shutil.copyfile)
    shutil.rmtree("class/site/onshore")
    for name in "make.py", "weibull.csv", "rows.csv":
        Path("class/site", name).unlink(missing_ok=True)
    points = shapely.to_wkb(shapely.points(read_layout(example_path("rows.csv")).positions))
    for name in "ada.shp", "bo.gpkg":
        pyogrio.raw.write(f"class/{name}", points, [], [], geometry_type="Point", crs="EPSG:32632")
    with zipfile.ZipFile("class/cy.zip", "w") as archive:
        for part in Path("class").glob("ada.*"):
            archive.write(part)
    rows = mark("class/site/site.toml", "--crs", "EPSG:32632")
    assert column(rows, "rank") == {"ada.shp": "1", "bo.gpkg": "1", "cy.zip": "1"}
    assert "the book's example rows.csv" in rows["cy.zip"]["copies"]


class Trap:
    def __reduce__(self):
        return os.mkdir, ("ran",)


def test_a_bad_entry_is_listed_with_its_reason_and_stops_nothing(tmp_path):
    bad = {
        "empty.csv": ("", "broken", "empty"),
        "header.csv": ("x,y\n", "broken", "no rows"),
        "nan.csv": ("x,y\n0,0\nNaN,500\n", "broken", "line 3"),
        "binary.csv": (bytes(range(256)), "broken", "not a text file"),
        "huge.csv": ("0,0\n" * 1_250_001, "broken", "the limit is 5,000,000"),
        "torn.xlsx": ("PK", "broken", "not an Excel workbook"),
        "torn.yaml": ("layouts: [", "broken", "not valid"),
        "work.zip": (b"PK\5\6" + bytes(18), "broken", "unpack it"),
        "off.csv": ([[-5, 0], [900, 0]], "infeasible", "turbine 1 is 5 m outside"),
        "close.csv": ([[0, 0], [150, 0]], "infeasible", "150 m apart"),
        "heap.csv": (np.zeros((1001, 2)), "infeasible", "0 m apart"),
        "run.PY": ("import os; os.mkdir('ran')", "not a layout", "never run"),
        "run.ipynb": ("{}", "not a layout", "never run"),
        "run.pkl": (pickle.dumps(Trap()), "not a layout", "never loaded"),
        "essay.pdf": ("%PDF", "not a layout", "a document"),
    }
    for name, (content, _, _) in bad.items():
        hand_in(name, content)
    for name in ".DS_Store", "__MACOSX/a.csv", "~$a.xlsx", "late/Thumbs.db", "env/pyvenv.cfg":
        hand_in(name, "x")
    hand_in("good.csv", ROW[:1])
    rows, page = mark(), Page().text
    assert rows.pop("good.csv")["rank"] == "1"
    assert rows.pop("late")["reason"] == "the folder is empty"
    assert rows.keys() == bad.keys()
    for name, (_, status, reason) in bad.items():
        assert (rows[name]["rank"], rows[name]["status"]) == ("", status)
        assert reason in rows[name]["reason"]
        assert rows[name]["reason"] in page
    assert not Path("ran").exists()
    assert tmp_path.name not in page


def test_a_reader_s_own_failure_stops_nothing(monkeypatch):
    monkeypatch.setattr(safe_reading, "read_layout", lambda *_, **__: 1 / 0)
    hand_in("a.csv", ROW)
    assert "ZeroDivisionError" in mark()["a.csv"]["reason"]
    assert "No entry could be ranked" in Page().text


@posix
def test_names_stay_text(capsys):
    names = {
        "<img src=x onerror=alert(1)>.csv": "<img src=x onerror=alert(1)>.csv",
        "=1+1.csv": "'=1+1.csv",
        "a;=1+1.csv": "a;'=1+1.csv",
        '@"x",{{7*7}}/Zoë 李.csv': '\'@"x",{{7*7}}/Zoë 李.csv',
        "two\nlines\x1b[2J\u202e.csv": r"two\nlines\x1b[2J\u202e.csv",
    }
    for name in names:
        hand_in(name, "0,0\n500,0\n")
    assert column(mark(), "rank") == dict.fromkeys(names.values(), "1")
    page = Page()
    assert all(name in page.text for name in list(names)[:4])
    assert not {"img", "script"} & set(page.tags)
    assert {value for key, value in page.attributes if key in ("href", "src")} == {
        "data:,",
        "#land",
    }
    assert "\x1b" not in "".join(capsys.readouterr())


def test_a_name_that_is_not_utf_8_is_spelt_out():
    try:
        hand_in(os.fsdecode(b"Ren\xe9.csv"), "0,0\n")
    except (OSError, UnicodeError):
        pytest.skip("this file system allows no such name")
    assert column(mark(), "rank") == {r"Ren\xe9.csv": "1"}
    assert r"Ren\xe9.csv" in Page().text


@posix
def test_nothing_outside_the_folder_is_read(tmp_path):
    Path("private").mkdir()
    for name in "answer.csv", "answer.yaml":
        write_layout(f"private/{name}", ROW)
    os.symlink("../private/answer.csv", "class/link.csv")
    os.symlink("../private/answer.yaml", "class/link.yaml")
    os.symlink("../private/answer.csv", "class/shape.DBF")
    os.symlink("../private", "class/door")
    os.symlink("loop.csv", "class/loop.csv")
    os.mkfifo("class/pipe.csv")
    hand_in("shape.shp", "x")
    includes = {
        "up.yaml": "../private/answer.yaml",
        "back.yaml": r"..\private\answer.yaml",
        "whole.yaml": tmp_path / "private/answer.yaml",
        "by-link.yaml": "link.yaml",
        "by-door.yaml": "door/answer.yaml",
        "twice.yaml": "up.yaml",
    }
    for name, target in includes.items():
        hand_in(name, f"wind_farm: !include {target}\n")
    hand_in("ada/parts/farm.yaml", ROW[:2])
    hand_in("ada/system.yaml", "wind_farm: !include parts/farm.yaml\n")
    hand_in("itself.yaml", "wind_farm: !include itself.yaml\n")
    rows = mark()
    assert [name for name, row in rows.items() if row["turbines"]] == [
        "ada/parts/farm.yaml",
        "ada/system.yaml",
    ]
    for name in *includes, "link.csv", "link.yaml", "shape.shp", "door":
        assert "not followed" in rows[name]["reason"]


def test_copies_are_found_however_they_are_dressed():
    problem = load_problem("mosetti-b")
    layout = random_layout(problem, 20, seed=1)
    dressed = {
        "shuffled.xlsx": (np.roll(layout, 7, axis=0), "Its turbines stand in the same places"),
        "metres.csv": (layout.round(), "Its turbines stand within 0."),
        "tens.csv": (layout.round(-1), "Its turbines stand within"),
        "mirrored.csv": (2000 - layout[:, ::-1], "once turned or mirrored"),
        "moved.csv": ([*layout[1:], layout[0] + 50], "19 of its 20 turbines"),
    }
    hand_in("first.csv", layout)
    for name, (copy, _) in dressed.items():
        hand_in(name, copy)
    hand_in("half.csv", layout[:10])
    hand_in("other.csv", random_layout(problem, 20, seed=2))
    hand_in("grady.csv", published_layout("grady-b39")[::-1])
    copies = column(mark("mosetti-b"), "copies")
    for name, (_, words) in dressed.items():
        assert name in copies["first.csv"]
        assert any(words in each and "first.csv" in each for each in copies[name].split(". "))
    assert copies["half.csv"] == copies["other.csv"] == ""
    assert "in the same places as those of the book's grady-b39" in copies["grady.csv"]


def test_by_folder_ranks_each_student_once(capsys):
    for name, count in {"ada/a.csv": 3, "ada/b.csv": 4, "ada/c.yaml": 4, "bo/a.csv": 2}.items():
        hand_in(name, ROW[:count])
    assert mark()["bo/a.csv"]["rank"] == "4"
    assert "--by-folder" in capsys.readouterr().err
    rows = mark("mosetti-a", "--by-folder")
    assert column(rows, "rank") == {
        "ada/b.csv": "1",
        "bo/a.csv": "2",
        "ada/a.csv": "",
        "ada/c.yaml": "",
    }
    assert rows["ada/a.csv"]["reason"] == "ada/b.csv scores at least as well"
    assert not any(column(rows, "copies").values())


@pytest.mark.parametrize("out", ["out", "class", "class/marked/new"])
def test_a_second_run_replaces_only_its_own_files(out):
    hand_in("a.csv", ROW)
    Path(out).mkdir(parents=True, exist_ok=True)
    first = mark(out=out)
    assert mark(out=out) == first == mark(out="elsewhere")
    Path(out, "plan.pdf").write_text("mine")
    hand_in("b.csv", ROW[:2])
    assert mark(out=out)["b.csv"]["rank"] == "2"
    assert Path(out, "plan.pdf").read_text() == "mine"


@pytest.mark.parametrize("name", ["marks.csv", "leaderboard.html"])
@pytest.mark.parametrize("marked_before", [False, True])
def test_the_lecturer_s_own_marks_are_never_lost(name, marked_before, capsys):
    hand_in("a.csv", ROW)
    Path("out").mkdir()
    if marked_before:
        mark()
    Path("out", name).write_text("a.csv,72%")
    before = {path: path.read_bytes() for path in Path("out").iterdir()}
    assert main(["mark", "mosetti-a", "class", "--out", "out"]) == 2
    assert "another --out" in capsys.readouterr().err
    assert {path: path.read_bytes() for path in Path("out").iterdir()} == before


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("absent", "no such folder"),
        ("class/empty", "nothing to mark"),
        ("class/all.zip", "unpack it"),
        ("class", "more than the limit of 1 files"),
        ("class --turbines many", "--turbines takes"),
        ("class --goal lcoe", "needs costs"),
    ],
)
def test_bad_input_writes_nothing(words, cause, capsys, monkeypatch):
    monkeypatch.setattr(submissions, "MOST_FILES", 1)
    hand_in("empty/.DS_Store", "x")
    hand_in("all.zip", "x")
    assert main(["mark", "mosetti-a", *words.split(), "--out", "out"]) == 2
    assert cause in capsys.readouterr().err
    assert not Path("out").exists()


def test_a_layout_has_one_score_in_any_order_of_its_rows():
    layout, rng = random_layout(load_problem("mosetti-a"), 14), np.random.default_rng(0)
    for name in "abc":
        hand_in(f"{name}.csv", rng.permutation(layout))
    Path("mine.py").write_text("def first(layout, score):\n    return layout[0, 0]\n")
    wired = "--substation 0 -300 --cable-capacity 4 --costs land --goal mine.py:first"
    rows = mark("mosetti-a", *wired.split())
    assert len({(row["rank"], row["lcoe"], row["goal"]) for row in rows.values()}) == 1


def test_a_fault_is_numbered_as_in_the_file():
    hand_in("off.csv", [[900, 0], [-5, 0]])
    assert mark()["off.csv"]["reason"].startswith("turbine 2 is 5 m outside")


@pytest.mark.parametrize("flag", ["--goal", "--wake"])
def test_a_function_that_always_fails_is_the_lecturer_s_error(flag, capsys):
    Path("mine.py").write_text("def f(*given):\n    raise KeyError('typo')\n")
    hand_in("column.csv", [[100, 100], [100, 900]])
    hand_in("torn.csv", "x,y\n1,")
    assert main(["mark", "mosetti-a", "class", "--out", "out", flag, "mine.py:f"]) == 2
    assert "typo" in capsys.readouterr().err and not Path("out").exists()


def test_a_goal_that_fails_on_some_entries_draws_a_warning(capsys):
    Path("mine.py").write_text("def third(layout, score):\n    return layout[2, 0]\n")
    hand_in("four.csv", ROW)
    hand_in("two.csv", ROW[:2])
    rows = mark("mosetti-a", "--goal", "mine.py:third")
    assert column(rows, "status") == {"four.csv": "ranked", "two.csv": "broken"}
    assert "your function failed on 1 of the entries" in capsys.readouterr().err


def test_a_folder_with_a_python_environment_keeps_its_row():
    for folder in "ann", "bob", "cy/env", "di/work":
        hand_in(f"{folder}/pyvenv.cfg", "home = /usr/bin")
        hand_in(f"{folder}/lib/package/table.csv", ROW)
    for name in "ann/farm.csv", "di/work/farm.csv":
        hand_in(name, ROW)
    empty = "the folder holds only a Python environment"
    expected = {"ann/farm.csv": "", "di/work/farm.csv": "", "bob": empty, "cy": empty}
    assert column(mark(), "reason") == expected
