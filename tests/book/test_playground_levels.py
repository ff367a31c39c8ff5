"""The playground's levels, played on a page of their own."""

import numpy as np
import pytest
from playwright.sync_api import expect

import wflo_lib as wflo
from wflo_lib import playground
from wflo_lib._book.playground.levels import all_levels

LEVELS = all_levels()
EDGE = [[x, y] for x in (0, 500, 1000) for y in (0, 500, 1000) if (x, y) != (500, 500)]
# Where a reader who has seen the point would put the turbines of the first four levels.
ANSWERS = [
    [[700, 1100], [800, 700], [1000, 200], [300, 700]],
    [[x, 800] for x in range(0, 801, 200)] + [[x, 500] for x in range(100, 800, 200)],
    [[x, x] for x in range(100, 1000, 200)],
    EDGE,
]
PATIENCE_MS = 60_000


@pytest.fixture(scope="module")
def html(tmp_path_factory):
    """Stands in for the built book, so that `open_page` opens the playground alone."""
    folder = tmp_path_factory.mktemp("levels")
    case = playground.Case("a", wflo.load_problem("mosetti-a"), {})
    markup = playground.page([case], [[0, 0]], levels=True)
    head = '<!doctype html><meta charset=utf-8><meta name=viewport content="width=device-width">'
    (folder / "levels.html").write_text(head + markup, encoding="utf-8")
    return folder


def part(page, name):
    return page.locator(f'[data-part="{name}"]')


def tab(page, k):
    return part(page, "levels").get_by_role("button").nth(k)


def place(page, i, point):
    page.locator(".pg-turbine").nth(i).focus()
    for name, value in zip("xy", point):
        part(page, name).fill(str(value))
        part(page, name).press("Enter")


def assert_open(page, k):
    expect(part(page, "heading")).to_contain_text(LEVELS[k].title)
    expect(part(page, "task")).to_contain_text(LEVELS[k].goal.partition("{}")[0])
    expect(part(page, "next")).to_be_hidden()


def assert_won(page, k, words, star):
    expect(part(page, "heading")).to_have_text(words, timeout=PATIENCE_MS)
    expect(part(page, "task")).to_have_text(LEVELS[k].lesson)
    expect(tab(page, k)).to_have_text(f"{k + 1}{star}")


def test_each_level_starts_feasible_and_short_of_its_goal():
    for level in LEVELS:
        score = wflo.evaluate(level.problem, level.start)
        assert score.feasible
        assert score.coe > level.coe if level.coe else score.efficiency < level.efficiency


def test_the_levels_are_won_one_after_another(open_page):
    page = open_page("levels")
    for k, answer in enumerate(ANSWERS):
        assert_open(page, k)
        for i, point in enumerate(answer):
            if point != LEVELS[k].start[i]:
                place(page, i, point)
        score = wflo.evaluate(LEVELS[k].problem, answer)
        assert score.feasible and score.efficiency > LEVELS[k].efficiency - 1e-9
        assert float(part(page, "power").get_attribute("data-kw")) == pytest.approx(score.power_kw)
        assert_won(page, k, "You won.", "★")
        part(page, "next").click()

    assert_open(page, 4)
    for _ in range(12):
        part(page, "add").press("Enter")
    assert_won(page, 4, "You won.", "★")
    assert float(part(page, "efficiency").text_content()[:-1]) < 100  # as its lesson says
    part(page, "next").click()

    assert_open(page, 5)
    part(page, "speed").select_option("2000")
    part(page, "run").click()
    assert_won(page, 5, "The ants won.", "☆")
    expect(part(page, "run")).to_have_text("Run the ants")  # they stop at the goal
    part(page, "next").click()
    expect(part(page, "case")).to_be_visible()
    expect(part(page, "goal")).to_be_hidden()


def test_a_level_is_not_won_by_breaking_its_rules(open_page):
    page = open_page("levels")
    page.locator(".pg-turbine").nth(1).press("Delete")
    part(page, "map").dblclick(position={"x": 30, "y": 30})
    expect(part(page, "count")).to_have_text("4")
    place(page, 1, [800, 1100])
    place(page, 2, [1000, 200])
    expect(part(page, "efficiency")).to_have_text("100.0%")
    expect(part(page, "status")).to_contain_text("Not feasible")
    assert_open(page, 0)


def test_a_win_belongs_to_whoever_made_it(open_page):
    page = open_page("levels")
    part(page, "run").click()
    assert_won(page, 0, "The ants won.", "☆")
    # There and back, since the ants may have left a turbine at exactly the least spacing from it.
    for key in "Shift+ArrowUp", "Shift+ArrowDown":
        page.locator(".pg-turbine").nth(3).press(key)
    assert_won(page, 0, "The ants won.", "☆")

    part(page, "restart").click()
    assert_open(page, 0)
    # Two turbines are waked, so one move of the ants' leaves one for the reader.
    page.evaluate("""() => {
        const part = (name) => document.querySelector(`[data-part="${name}"]`);
        for (let ant = 0; ant < 1000 && !part("ant").textContent.includes("Kept"); ant++) {
            part("step").click();
        }
    }""")
    expect(part(page, "ant")).to_contain_text("Kept")
    for i, point in enumerate(ANSWERS[0]):
        place(page, i, point)
    assert_won(page, 0, "You won, with the ants' help.", "☆")

    part(page, "restart").click()
    for i in 1, 2:
        place(page, i, ANSWERS[0][i])
    tab(page, 1).click()
    tab(page, 0).click()  # a level is as it was left
    assert_won(page, 0, "You won.", "★")


def test_a_finger_wins_a_level_and_the_map_holds_still_until_it_lifts(open_page):
    page = open_page("levels", 360, has_touch=True, is_mobile=True)
    touch = page.context.new_cdp_session(page)
    place(page, 1, [1200, 700])
    box = page.locator(".pg-turbine").nth(2).bounding_box()
    before = part(page, "map").bounding_box()
    for kind, across in zip(["touchStart"] + 4 * ["touchMove"], np.linspace(10, 70, 5)):
        point = {"x": box["x"] + across, "y": box["y"] + 10}
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
    expect(part(page, "efficiency")).to_have_text("100.0%")
    assert part(page, "map").bounding_box() == before
    assert_open(page, 0)
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    assert_won(page, 0, "You won.", "★")
