"""Renewing the expected results, and the tolerances that a renewal measures."""

import numpy as np
import pytest

from wflo_lib import InputError
from wflo_lib._book.verify import spread
from wflo_lib._book.verify.expected import expected_path, read_expected
from wflo_lib._book.verify.tables import differences, parse

TABLE = "best-against-ants.csv"
TEXT = "Case,Ants (rerun),Ours,Quoted\na,{0},{0},5.0\nb,1.0,2.0,6.0\n"


def test_a_partial_build_renews_its_own_chapters_and_keeps_the_others(handmade):
    handmade.change("table-2.csv", "14305.5", "14305.6")
    handmade.build(only=["01-first"])
    assert handmade.renew() == ["01-first"]
    handmade.build()
    assert handmade.verify()[0] == 0


def test_a_chapter_s_many_layouts_are_held_by_checksum_and_still_compared(handmade):
    many = {f"layouts/mosetti-a-seed{seed}.csv": "x,y\n0.1,1999.5\n" for seed in range(150)}
    handmade.files["02-second"] |= many
    handmade.build()
    handmade.renew()
    assert expected_path(handmade.root).read_text().count("1999.5") == 1  # in the first chapter
    assert handmade.verify()[0] == 0
    handmade.change("layouts/mosetti-a-seed9.csv", "0.1", "0.2")
    handmade.build()
    assert "seed9.csv (exact) differs: its checksum" in handmade.verify()[1]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda book: book.build(parameters={"seed": 1}), "02-second ran with other parameters"),
        (lambda book: book.build(without=["windio"]), "ran without windio"),
        (lambda book: book.code("01-first", "1 + 1"), "01-first has changed since it ran"),
        (lambda book: (book.results / "table-2.csv").write_text("x"), "table-2.csv is not as"),
        (lambda book: (book.results / "site.toml").unlink(), "site.toml is not as"),
    ],
)
def test_only_an_untouched_default_build_is_stored(handmade, spoil, message):
    before = expected_path(handmade.root).read_bytes()
    spoil(handmade)
    with pytest.raises(InputError, match=message):
        handmade.renew()
    assert expected_path(handmade.root).read_bytes() == before


def test_tolerances_come_from_running_the_chapter_with_other_seeds(handmade, monkeypatch):
    monkeypatch.setattr(spread, "OTHER_RUNS", 2)
    handmade.code("02-second", f"open('results/{TABLE}', 'w').write({TEXT!r}.format(seed / 1000))")
    handmade.files["02-second"][TABLE] = TEXT.format(0.0)
    handmade.build()
    handmade.renew()
    # 0, 1 and 2 have a standard deviation of 1, and tables give t = 31.60 for two degrees.
    stored = read_expected(handmade.root)["02-second"]["files"][TABLE]["tolerances"]
    assert stored == {"a": {"Ants (rerun)": 44.7, "Ours": 44.7}, "b": {}}

    monkeypatch.delattr(spread, "with_other_seeds")
    handmade.renew()  # an unchanged table is not measured again
    for rows, said in [
        ("b,1.0,2.0,6.0\na,0.0,44.0,5.0", "1 within the spread over seeds"),
        ("a,0.0,45.0,5.0\nb,1.0,2.0,6.0", "column 'Ours': 45.0; expected 0.0 ± 44.7"),
        ("a,0.1,0.0,5.0\nb,1.0,2.0,6.0", "column 'Ants (rerun)': 0.1; expected 0.0 Likely"),
        ("a,0.0,0.0,5.1\nb,1.0,2.0,6.0", "column 'Quoted': 5.1"),
        ("a,0.0,0.0,5.0\nc,1.0,2.0,6.0", "its rows are a; c; expected a; b"),
    ]:
        handmade.files["02-second"][TABLE] = f"Case,Ants (rerun),Ours,Quoted\n{rows}\n"
        handmade.build()
        status, words = handmade.verify()
        assert said in words and status == ("within the spread over seeds," not in words)


def test_an_independent_rebuild_misses_a_tolerance_as_rarely_as_promised(monkeypatch):
    monkeypatch.setattr(spread, "CONFIDENCE", 0.9)
    values = np.random.default_rng(0).normal(1000, 3, (spread.OTHER_RUNS + 2, 4000))
    *versions, rebuilt = (
        [["Row", "kW"], *([str(at), str(kw)] for at, kw in enumerate(build))] for build in values
    )
    tolerances = spread.tolerances(TABLE, versions)
    missed = list(differences(rebuilt, versions[0], exact=False, tolerances=tolerances))
    # A little under a tenth, since the release's own value is one of those that gave the spread.
    assert 0.06 < len(missed) / 4000 < 0.11


def test_text_that_changes_with_the_seed_is_not_compared():
    one, two, three = (parse(f"Row,Interval,Verdict\na,{n} to 9,better\n") for n in range(3))
    tolerances = spread.tolerances(TABLE, [one, two])
    assert not list(differences(three, one, exact=False, tolerances=tolerances))
    three[1][2] = "worse"
    assert len(list(differences(three, one, exact=False, tolerances=tolerances))) == 1


def test_a_table_needs_named_rows_to_have_tolerances():
    rows = parse("Case,kW\na,1\na,2\n")
    with pytest.raises(InputError, match="must name its rows"):
        spread.tolerances(TABLE, [rows, rows])
