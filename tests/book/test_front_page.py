"""What a newcomer sees first: the book's front page, and the README's picture."""

import numpy as np
from PIL import Image
from playwright.sync_api import expect

from wflo_lib._util.files import source_path

PICTURE = ".github/horns-rev-directions.png"


def test_the_farm_and_the_three_ways_in_are_on_the_first_screen(open_page):
    page = open_page("index", reduced_motion="reduce")
    expect(page.locator(".fg-farm .fg-turbine")).to_have_count(40)
    expect(page.locator(".wflo-ways a")).to_have_text(["Learn", "Check the paper", "Teach"])
    for part in ".fg-farm", ".wflo-ways ul":
        expect(page.locator(part)).to_be_in_viewport(ratio=0.99)


def test_the_verdict_is_one_sentence_and_one_click_away(open_page):
    page = open_page("index", reduced_motion="reduce")
    expect(page.locator(".wflo-finding")).to_contain_text("The verdict on the paper.")
    page.get_by_role("link", name="Check the paper").click()
    expect(page.locator("article h1")).to_contain_text("The verdict")


def test_the_front_page_keeps_its_anchors(open_page):
    page = open_page("index", reduced_motion="reduce")
    for anchor in "where-to-start", "the-paper", "run-it-yourself":
        expect(page.locator(f"#{anchor}")).to_have_count(1)
    moved = "the-paper-s-tables-and-figures"
    expect(page.locator(f"#{moved} + a")).to_have_attribute("href", f"book/paper.html#{moved}")


def test_the_readmes_picture_is_the_one_that_the_book_draws(book, tmp_path):
    assert f"]({PICTURE})" in source_path("README.md").read_text(encoding="utf-8")
    stored, fresh = source_path(PICTURE), tmp_path / "fresh.png"
    drawn = Image.open(book / "results" / stored.name).convert("RGB")
    drawn.thumbnail((760, 760), Image.Resampling.LANCZOS)
    drawn.quantize(256).save(fresh, optimize=True)
    # Coarsely, since text is not drawn to the same pixel everywhere.
    old, new = (
        np.asarray(Image.open(path).convert("L").resize((76, 38)), dtype=int)
        for path in (stored, fresh)
    )
    assert np.abs(old - new).max() < 25, f"the figure has changed: copy {fresh} to {stored}"
