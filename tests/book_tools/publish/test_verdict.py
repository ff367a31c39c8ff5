"""The verdict page and the front page's sentence, on the tiny book."""

import json

import nbformat
import pytest

from wflo_lib._book.publish.verdict import VerdictPage
from wflo_lib._book.verify.compare import compare
from wflo_lib._book.verify.manifest import BuiltResults

VERDICT, FIRST = "book/verdict.html", "../notebooks/01-first.html"
STORED = {"wording": "As released.", "figures": "By 9 runs.", "headline": "It held."}
EXPECTED = {"01-first": {"files": {"findings/count.json": {"lines": [json.dumps(STORED)]}}}}


@pytest.fixture
def chapters(built):
    """The first chapter as it ran, with a record that says that it had its defaults."""
    folder = built.out / ".wflo/chapters/01-first"
    record = json.loads((folder / "record.json").read_bytes())
    record |= {"parameters": record["defaults"], "shortened": []}
    return {"01-first": (nbformat.read(folder / "executed.ipynb", 4), record)}


def test_a_finding_is_marked_in_its_chapter_and_linked_from_the_verdict(built):
    marked = built.page("notebooks/01-first.html").select_one("#finding-count.wflo-finding")
    assert marked.get_text().strip() == "Finding. Runs were few. There were 2: see the table."
    (finding,) = built.page(VERDICT).select("article .wflo-finding")
    assert "Count. Runs were few.\nThere were 2" in finding.get_text()
    links = [link["href"] for link in finding.select("a")]
    assert links == [f"{FIRST}#table-1", f"{FIRST}#finding-count"]
    assert "not rerun" not in built.page(VERDICT).get_text().lower()


def test_the_paper_s_tables_and_figures_are_there_with_their_downloads(built):
    page = built.page(VERDICT)
    assert "1,235" in page.select_one("#verdict-table-1").get_text()
    assert len(page.select("article figure")) == 1
    assert "Figure 9 was left out of this build" in page.get_text()
    offered = {
        (path := built.out / "html/book" / link["href"]).name: path.read_bytes()
        for link in page.select("article a.download")
    }
    names = ["table-1.csv", "runs.csv", "manifest.json", "figure-1.png", "figure-1.svg"]
    assert offered == {name: (built.out / "results" / name).read_bytes() for name in names}


def test_both_pages_say_when_the_parameters_are_not_the_book_s(built):
    notice = built.page(VERDICT).select_one(".wflo-quick").get_text()
    assert "Quick profile" in notice and "runs = 2, seed = 7" in notice
    sentence = built.page("book/rerunning.html").select_one(".wflo-finding")
    assert "Few runs. From other parameters" in sentence.get_text()
    assert sentence.a["href"] == "verdict.html"


def test_a_default_build_has_no_warning_and_a_given_parameter_has_one(built, chapters):
    page = VerdictPage(built.source, chapters, ["01-first"], [], EXPECTED, None)
    assert page.notice() == "" and "parameters" not in page.headline()
    assert "As released" not in page.findings()
    chapters["01-first"][1]["parameters"] = {"runs": 3, "seed": 1}
    assert "**Other parameters.** This page was made with ` seed = 1 `," in page.notice()


def test_a_finding_that_was_not_rerun_says_where_it_comes_from(built, chapters):
    def page(chapters, expected):
        return VerdictPage(built.source, chapters, ["02-second"], [], expected, None)

    kept, quoted, unknown = page(chapters, EXPECTED), page({}, EXPECTED), page({}, {})
    assert "kept from an earlier build.* Runs were few." in kept.findings()
    assert "quoted from the release.* As released." in quoted.findings()
    assert "**Count.** *Not rerun.*" in unknown.findings()
    assert "reran 0 of the 1 findings" in quoted.findings() and "--only 01`" in quoted.findings()
    assert "It held. *Not rerun" in quoted.headline()
    assert "did not run the chapter" in unknown.headline()


def test_a_real_build_s_manifest_covers_its_results(built):
    results = BuiltResults.read(built.out)
    assert results.strays() == [] and not results.edited(results.contents())
    assert results.writers["findings/count.json"] == results.writers["runs.csv"] == ["01-first"]
    release = {"01-first": results.chapters["01-first"] | {"parameters": {"runs": 3, "seed": 7}}}
    assert compare(results, release).other_parameters == {"01-first": ["runs is 2, not 3"]}
