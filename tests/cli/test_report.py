"""`wflo report`, and the other commands on a user's own files."""

import csv
import html
import json
import re
import shutil
import sys
import tempfile

import pytest

import wflo_lib as wflo
from wflo_lib import optimizers
from wflo_lib._cli import _report, main
from wflo_lib._util import notes
from wflo_lib.readers import example_path, read_layout

SITE, ROWS = str(example_path("site.toml")), str(example_path("rows.csv"))
NAMES = ("<script>alert(1)</script>", "=1+1", r"$\bad$")


def test_a_report_shows_turbulence_cables_and_cost_only_where_there_are_any(tmp_path):
    headings = "<h2>Turbulence</h2>", "<h2>Cables</h2>", "<h2>What the energy costs</h2>"
    assert main(["report", SITE, "--layout", ROWS, "--out", str(tmp_path)]) == 0
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    score = wflo.evaluate(wflo.load_problem(SITE, direction_step=1), read_layout(ROWS).positions)
    figures = f"{score.lcoe:.2f}", f"{score.cable_m:,.0f} m", f"{score.turbulence_ratio.max():.3f}"
    assert all(text in page for text in [*headings, *(f"<dd>{each}</dd>" for each in figures)])
    with (tmp_path / "turbines.csv").open(encoding="utf-8") as stream:
        lengths = [float(row["cable_m"]) for row in csv.DictReader(stream)]
    assert sum(lengths) == pytest.approx(score.cable_m)

    assert main(["report", "mosetti-a", "--evaluations", "10", "--out", str(tmp_path)]) == 0
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert not any(text in page for text in [*headings, "LCOE"])


def test_a_report_from_files_as_they_came(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "rose & co.csv").write_text(
        "direction;speed;probability\n0;9,5;33\n120;9,5;33\n240;9,5;33\n"
    )
    rows = "".join(f"{name},{470_100 + 400 * i},6050200\n" for i, name in enumerate(NAMES))
    (tmp_path / "start.csv").write_text(f"name,x,y\n{rows}")
    flags = ["--wind", "rose & co.csv", "--crs", "EPSG:32630", "--start", "start.csv"]
    assert main(["report", SITE, *flags, "--evaluations", "400", "--out", "out"]) == 0

    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    problem = wflo.load_problem(SITE, wind="rose & co.csv", crs="EPSG:32630", direction_step=1)
    links = re.findall(r'<a href="([^"]*)"', page)
    assert {*links, "report.html"} == {path.name for path in (tmp_path / "out").iterdir()}
    for name in set(links) - {"turbines.csv"}:
        layout = read_layout(tmp_path / "out" / name, problem)
        score = wflo.evaluate(problem, layout)
        assert score.feasible and layout.names == NAMES
        assert f"<dd>{score.aep_mwh:,.0f} MWh</dd>" in page
    with (tmp_path / "out" / "turbines.csv").open(encoding="utf-8") as stream:
        table = list(csv.DictReader(stream))
    assert sum(float(row["aep_mwh"]) for row in table) == pytest.approx(score.aep_mwh)
    assert table[1]["name"] == "'=1+1"
    assert "<script" not in page and all(html.escape(name) in page for name in NAMES)
    assert "rose &amp; co.csv: the frequencies sum to 99" in page and "3, as given" in page
    assert [source[:5] for source in re.findall(r'src="([^"]*)"', page)] == ["data:"] * 6
    assert str(tmp_path) not in page

    # Its own files may be replaced, but not while they are its input.
    assert main(["report", SITE, "--layout", "out/layout.csv", "--out", "out"]) == 2
    assert main(["report", SITE, "--start", ROWS, "--turbines", "3", "--out", "out"]) == 2
    assert (tmp_path / "out" / "report.html").read_text(encoding="utf-8") == page


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([SITE, "--turbines", "400"], "400"),
        ([SITE, "--method", "magic"], "unknown method"),
        ([SITE, "--layout", ROWS, "--turbines", "3"], "--start"),
        (["--wind", str(example_path("mast.csv"))], "--turbine, --boundary"),
        ([SITE], "layout.csv exists"),
    ],
)
def test_a_refused_report_writes_nothing(tmp_path, capsys, flags, message):
    (tmp_path / "layout.csv").write_bytes(b"mine")
    assert main(["report", *flags, "--out", str(tmp_path)]) == 2
    assert message in capsys.readouterr().err
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"mine"]


QUICK = ["report", "mosetti-b", "--turbines", "5", "--evaluations", "200", "--out"]


def after_the_search(monkeypatch, then):
    """Call `then` as the report's search ends, and return a list that receives its result."""
    results = []

    def search(*arguments, **options):
        results.append(optimizers.optimize(*arguments, **options))
        then()
        return results[0]

    monkeypatch.setattr(_report, "optimize", search)
    return results


@pytest.mark.usefixtures("no_pictures")
def test_warnings_stand_above_the_figures_and_notes_below(tmp_path, monkeypatch):
    def read(*arguments, **keywords):
        notes.warn("a <frozen> vane")
        notes.note("a routine step")
        return read_layout(*arguments)

    monkeypatch.setattr(_report._problem, "read_layout", read)
    after_the_search(monkeypatch, lambda: notes.warn("a doubtful search"))
    flags = ["--start", ROWS, "--evaluations", "200", "--out", str(tmp_path)]
    assert main(["report", SITE, *flags]) == 0
    top, rest = (tmp_path / "report.html").read_text(encoding="utf-8").split("Annual energy")
    assert "a &lt;frozen&gt; vane" in top and "a doubtful search" in top and "routine" not in top
    assert "a routine step" in rest and "frozen&gt;" not in rest


@pytest.mark.parametrize("name", ["report.html", "turbines.csv", "layout.yaml", ""])
def test_every_output_is_checked_before_the_search(tmp_path, monkeypatch, capsys, name):
    searched = after_the_search(monkeypatch, lambda: None)
    out = tmp_path if name else tmp_path / "new" / ("long" * 100)
    (tmp_path / name).mkdir(exist_ok=True)
    assert main([*QUICK, str(out)]) == 2
    assert "cannot write" in capsys.readouterr().err
    assert not searched and [path.name for path in tmp_path.iterdir()] == [name] * bool(name)


def test_a_picture_that_fails_loses_neither_layout_nor_score(tmp_path, monkeypatch, capsys):
    def full(*arguments, **options):
        raise OSError("no space left")

    results = after_the_search(monkeypatch, lambda: None)
    with monkeypatch.context() as patch:
        patch.setattr("matplotlib.figure.Figure.savefig", full)
        assert main([*QUICK, str(tmp_path)]) == 1
    assert (read_layout(tmp_path / "layout.csv").positions == results[0].layout).all()
    assert f"{results[0].score.aep_mwh:,.1f} MWh" in capsys.readouterr().err
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert f"{results[0].score.aep_mwh:,.0f} MWh" in page and "were not drawn" in page
    assert main([*QUICK, str(tmp_path)]) == 0  # what was left is known for a report's own


@pytest.mark.parametrize("has_a_temporary_folder", [True, False])
def test_a_folder_that_goes_during_the_search_loses_neither(
    tmp_path, monkeypatch, capsys, has_a_temporary_folder
):
    out, spare = tmp_path / "out", tmp_path / "spare"
    spare.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(spare))
    results = after_the_search(monkeypatch, out.touch)
    if not has_a_temporary_folder:
        shutil.rmtree(spare)
    assert main([*QUICK, str(out)]) == 1
    said = capsys.readouterr().err
    assert f"{results[0].score.aep_mwh:,.1f} MWh" in said
    if has_a_temporary_folder:
        (path,) = spare.glob("*/layout.csv")
        assert str(path) in said
        said = path.read_text()
    assert all(f"{x},{y}\n" in said for x, y in results[0].layout.tolist())


MINE = """
calls = []

def east(layout, score):
    return layout[:, 0].sum()

def stopped(layout, score):
    calls.append(1)
    if len(calls) == 100:
        raise KeyboardInterrupt
    return score.power_kw

def cone(downwind_m, across_m, diameter_m, ct):
    return 0.3 * (abs(across_m) < diameter_m + 0.1 * downwind_m)
"""


@pytest.fixture
def mine(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.path", sys.path.copy())
    (tmp_path / "mine.py").write_text(MINE)
    return lambda: " ".join((tmp_path / "out/report.html").read_text(encoding="utf-8").split())


def test_a_report_follows_and_names_ones_own_goal_and_wake(mine):
    assert main([*QUICK, "out", "--goal", "mine.py:east", "--wake", "mine.py:cone"]) == 0
    east = read_layout("out/layout.csv").positions[:, 0].sum()
    assert east > 5 * 1800 and f"<strong>{east:,.8g}</strong>" in mine()
    assert "<code>east</code>" in mine() and "to its value" in mine()
    assert "The cone model (your own function)." in mine()


def test_ctrl_c_saves_the_best_so_far_and_says_that_it_is_unfinished(mine, capsys):
    flags = ["--goal", "mine.py:stopped", "--wake", "niayifar", "--turbulence", "0.08"]
    assert main([*QUICK, "out", *flags]) == 130
    assert "unfinished" in capsys.readouterr().err
    problem = wflo.load_problem("mosetti-b", wake="niayifar", turbulence=0.08)
    score = wflo.evaluate(problem, read_layout("out/layout.csv"))
    top, rest = mine().split("Annual energy")
    assert score.feasible and "Unfinished" in top and f"{score.aep_mwh:,.0f} MWh" in rest
    assert "ambient turbulence of 8.0%" in rest and "add linearly." in rest


def test_a_goal_that_fails_on_a_given_layout_writes_nothing(mine, tmp_path, capsys):
    (tmp_path / "mine.py").write_text("def bad(layout, score): return 1 / 0")
    assert main(["report", SITE, "--layout", ROWS, "--goal", "mine.py:bad", "--out", "out"]) == 2
    assert "ZeroDivision" in capsys.readouterr().err and not (tmp_path / "out").exists()


def test_optimize_keeps_names_and_writes_degrees_that_evaluate_reads(tmp_path, capsys):
    out, flags = str(tmp_path / "new.csv"), ["--crs", "EPSG:32630", "--json"]
    search = ["--start", ROWS, "--evaluations", "400", "--out", out, "--lonlat"]
    assert main(["optimize", SITE, *flags, *search]) == 0
    assert main(["evaluate", SITE, out, *flags]) == 0
    found, again = map(json.loads, capsys.readouterr().out.splitlines())
    assert again["feasible"] and again["aep_mwh"] == pytest.approx(found["aep_mwh"], rel=1e-9)
    assert (tmp_path / "new.csv").read_text().startswith("longitude,latitude,name,cable_from,")
    assert read_layout(out).names == read_layout(ROWS).names


def test_optimize_does_not_overwrite_its_boundary(tmp_path):
    path = tmp_path / "site.csv"
    path.write_bytes(b"x,y\n0,0\n5000,0\n0,5000\n")
    assert main(["optimize", "mosetti-b", "--boundary", str(path), "--out", str(path)]) == 2
    assert path.read_bytes().endswith(b"0,5000\n")


def test_optimize_passes_a_methods_options_on(capsys):
    flags = ["--method", "aco,ants=7,iterations=3", "--json"]
    assert main(["optimize", "mosetti-b", *flags]) == 0
    assert json.loads(capsys.readouterr().out)["evaluations"] == 21
