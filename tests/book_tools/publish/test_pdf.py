import base64
import io
import shutil
import sys

import pytest
from PIL import Image

from wflo_lib._book.publish import BuildError
from wflo_lib._book.publish.pdf.document import write_pdf
from wflo_lib._cli import main

BREAK = "<p>Filler.</p>" * 45  # more than a page


@pytest.fixture(scope="module")
def pdf(built, read_pdf):
    return read_pdf(built.out / "wflo.pdf")


@pytest.fixture
def printed(built, tmp_path, read_pdf):
    """A function that returns the PDF of the tiny book with this HTML as its front page."""
    html = shutil.copytree(
        built.out / "html", tmp_path / "html", ignore=shutil.ignore_patterns("_static")
    )

    def make(body, whole=True):
        page = f"<article><h1>Front</h1>{body}</article>"
        (html / "index.html").write_text(page, encoding="utf-8")
        write_pdf(built.source, html, quick=False, whole=whole, repository=None)
        return read_pdf(html / "wflo.pdf")

    return make


def test_every_page_of_the_site_links_to_the_pdf(built):
    assert (built.out / "html/wflo.pdf").read_bytes() == (built.out / "wflo.pdf").read_bytes()
    for name, url in [("index.html", "wflo.pdf"), ("notebooks/02-second.html", "../wflo.pdf")]:
        assert built.page(name).select_one(f"a[href='{url}']").get_text().strip() == "PDF"


def test_the_bookmarks_and_the_contents_lead_to_the_chapters(pdf):
    assert [(level, title) for level, title, _ in pdf.bookmarks][:7] == [
        (0, "Contents"),
        (0, "Introduction"),
        (0, "All"),
        (1, "1. Chapter 01-first"),
        (2, "Exercises"),
        (2, "Solutions"),
        (1, "2. Chapter 02-second"),
    ]
    assert all(title in pdf.pages[page] for _, title, page in pdf.bookmarks)
    second = pdf.bookmarks[6][2]
    assert pdf.pages[second].endswith(f" {second + 1}")
    assert any(at == 1 and "02-second" in words and to == second for at, words, to in pdf.links)


def test_a_chapter_is_whole_but_for_what_only_a_screen_can_use(pdf):
    text = " ".join(pdf.pages)
    for shown in ["(1)", "Figure 1. A bare axis.", "<b>x</b> | *y* 1,235", "40 + 2) 42"]:
        assert shown in text
    assert "web page only. A toy" in text and "The layout (a.csv)" in text
    assert text.index("On to the second") < text.index("Solution to exercise 1.1 Like so.")
    assert not any(left in text for left in ["say('Said", "Show the code", "PNG", "\\"])
    assert text.count("~~~") == 1  # in the cell, and not again from the embed that it makes
    assert len(pdf.pictures) == 3  # the verdict shows Figure 1 again
    assert "Finding. Runs were few." in text


def test_links_lead_to_tables_chapters_and_references(pdf):
    leads = {words: pdf.pages[to] for _, words, to in pdf.links if isinstance(to, int)}
    assert "Two rows." in leads["T"]
    assert "second 7" in leads["the second"]
    assert "Jensen, N." in leads["Jensen"]


def test_a_quick_or_partial_book_says_so(pdf, printed):
    assert "quick profile" in pdf.title and "Part of the book" not in pdf.pages[0]
    assert all("Quick profile" in page for page in [pdf.pages[0], *pdf.pages[2:]])
    other = printed("", whole=False)
    assert "quick" not in (other.title + other.pages[0]).lower()
    assert "Part of the book" in other.pages[0]


def test_only_a_mention_of_the_page_s_own_equation_is_a_link(printed):
    pdf = printed(
        "<p>By equations 1 and 2, not equation 3, the paper’s equation 1, equation 1 of the paper, "
        "equation 1.5, or equations 1 and 2 in chapter 4. <a href='https://example.org/a'>Out</a></p>"
        rf"{BREAK}<div class='math'>\[a = b \tag{{1}}\]</div>"
        rf"{BREAK}<div class='math'>\[c = |d| \tag{{2}}\]</div>"
    )
    first, second, out = [link[1:] for link in pdf.links if link[0] == 2]
    assert first[0] == "equations 1" and "(1)" in pdf.pages[first[1]]
    assert second[0] == "2" and "(2)" in pdf.pages[second[1]] and first[1] != second[1]
    assert out == ("Out", "https://example.org/a")


def test_text_stays_text(printed):
    text = r'#panic("x") $a$ *b* _c_ @d [e] // f \u{41} ] = `g` -- "h"'
    pdf = printed(f"<p>{text}</p><pre>{text}</pre><table><tr><td>{text}</td></tr></table>")
    assert pdf.pages[2].count(text) == 3


def test_what_is_wide_is_made_to_fit(printed):
    cells = "".join(f"<td class='text-right'>{n},234,567.89</td>" for n in range(14))
    pdf = printed(
        f"<table><tr>{'<th>Power</th>' * 14}</tr><tr>{cells}</tr></table>"
        f"<pre>{'word ' * 60}end\n{'x' * 300}</pre>"
        rf"<div class='math'>\[{'x + ' * 40} y \tag{{1}}\]</div>"
    )
    assert pdf.overhanging == []
    assert "12,234,567.89 13,234,567.89" in pdf.pages[2] and "word end" in pdf.pages[2]


def test_an_animation_shows_two_frames_and_nothing_is_fetched(printed):
    frames = []
    for colour in ("red", "green", "blue"):
        Image.new("RGB", (8, 8), colour).save(content := io.BytesIO(), "webp")
        frames.append(f"data:image/webp;base64,{base64.b64encode(content.getvalue()).decode()}")
    pdf = printed(
        f"<div class='wflo-embed' aria-label='It turns.'><div data-frames='{' '.join(frames)}'>"
        "<button>Play</button></div></div><img src='https://example.invalid/a.png' alt='Far off'>"
    )
    assert pdf.pictures.count(2) == 2
    assert "last frames. It turns. Far off" in pdf.pages[2]


def test_a_formula_that_cannot_be_set_is_named(printed):
    with pytest.raises(BuildError, match=r"index.html: .* \\nonsense"):
        printed(r"<span class='math'>\(\nonsense{x}\)</span>")


@pytest.mark.parametrize("missing", ["lxml.html", "pypandoc", "typst"])
def test_without_the_extra_nothing_is_run(missing, tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, missing, None)
    assert main(["build", "--pdf", "--out", str(tmp_path)]) == 2
    assert 'pip install ".[pdf]"' in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
