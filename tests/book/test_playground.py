"""Free play on the built page, driven as a reader would, and held to the library's scores."""

import json

import numpy as np
import pytest
from playwright.sync_api import expect

import wflo_lib as wflo
from wflo_lib import farm
from wflo_lib._cli import main

PAGE = "notebooks/04-playground"
CASES = [("mosetti-a", "grady-a30"), ("mosetti-b", "biswas-b40"), ("mosetti-c", "biswas-c39")]
OPENING = np.array([[1000, 1600], [1000, 1200], [1000, 700], [500, 1000]])
PUBLISHED, ANTS, EMPTY = 2, 3, 4  # places in the list of layouts


def part(page, name):
    return page.locator(f'.wflo-playground [data-part="{name}"]')


@pytest.fixture
def free_play(open_page):
    def visit(*args, **options):
        page = open_page(PAGE, *args, **options)
        page.get_by_role("button", name="Free play").click()
        return page

    return visit


def verdicts(page):
    """What is said of the published layout, and of the ants'."""
    return part(page, "targets").locator("span:last-child").all_text_contents()


def turbine(page, i):
    return page.locator(".pg-turbine").nth(i)


def download(page):
    with page.expect_download() as started:
        part(page, "save").click()
    return started.value.path()


def saved(page):
    return np.loadtxt(download(page), delimiter=",", skiprows=1, ndmin=2)


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def pixel(page, x, y):
    """Where a point of the site is on the screen, going by the boundary as it is drawn."""
    part(page, "map").evaluate("map => map.scrollIntoView({block: 'center', behavior: 'instant'})")
    land = page.locator(".pg-land").evaluate("land => land.getBoundingClientRect().toJSON()")
    return land["left"] + land["width"] * x / 2000, land["bottom"] - land["height"] * y / 2000


def hold_and_move(page, i, to):
    target = pixel(page, *to)
    page.mouse.move(*centre(turbine(page, i)))
    page.mouse.down()
    page.mouse.move(*target, steps=3)


def drag(page, i, to):
    hold_and_move(page, i, to)
    page.mouse.up()


def shown_kw(page):
    return float(part(page, "power").get_attribute("data-kw"))


def turbine_numbers(page):
    return [int(text) for text in page.locator(".pg-turbine").all_text_contents()]


def assert_scores_match(page, name="mosetti-a"):
    """Check all that the page shows against the library's score for the file that it saves."""
    layout = saved(page)
    score = wflo.evaluate(wflo.load_problem(name), layout)
    assert shown_kw(page) == pytest.approx(score.power_kw, rel=1e-9)
    assert [part(page, x).text_content() for x in ("count", "power", "efficiency", "coe")] == [
        str(score.turbines),
        f"{score.power_kw:,.0f}",
        f"{score.efficiency:.1%}",
        f"{1000 * score.coe:.4f}",
    ]
    assert part(page, "status").text_content().startswith("Feasible") == score.feasible
    part(page, "shown").select_option("mean")
    assert turbine_numbers(page) == pytest.approx(score.turbine_power_kw, abs=0.501)
    return layout


@pytest.mark.parametrize(("across", "down"), [(1280, 800), (360, 740)])
def test_the_goal_and_the_whole_farm_are_on_the_first_screen(open_page, across, down):
    page = open_page(PAGE, across)
    page.set_viewport_size({"width": across, "height": down})
    expect(part(page, "task")).to_be_in_viewport(ratio=0.99)
    expect(page.locator(".pg-land")).to_be_in_viewport(ratio=0.99)
    assert part(page, "map").bounding_box()["width"] > 300


def test_scores_follow_drags_in_every_case(free_play, width):
    page = free_play(width)
    rng = np.random.default_rng(0)
    for index, (name, published) in enumerate(CASES):
        part(page, "case").select_option(index=index)
        part(page, "load").select_option(index=PUBLISHED)
        expected = wflo.published_layout(published).copy()
        assert np.array_equal(assert_scores_match(page, name), expected)
        for i in (3, 17):
            expected[i] = rng.uniform(400, 1600, 2)
            drag(page, i, expected[i])
        assert assert_scores_match(page, name) == pytest.approx(expected, abs=15)


def test_the_score_changes_before_the_turbine_is_let_go(free_play):
    page = free_play()
    before = shown_kw(page)
    hold_and_move(page, 1, (1600, 1200))
    assert shown_kw(page) > before + 100


def test_a_finger_drags_a_turbine_and_does_not_scroll_the_page(free_play):
    page = free_play(360, has_touch=True, is_mobile=True)
    touch = page.context.new_cdp_session(page)
    path = np.linspace(pixel(page, *OPENING[2]), pixel(page, 1500, 1800), 8)
    scrolled = page.evaluate("scrollY")
    for kind, (x, y) in zip(["touchStart"] + 7 * ["touchMove"], path):
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    assert page.evaluate("scrollY") == scrolled
    assert assert_scores_match(page)[2] == pytest.approx([1500, 1800], abs=15)


def test_the_keyboard_moves_and_removes_turbines(free_play):
    page = free_play()
    part(page, "load").focus()
    for key in ["Tab", "Tab", *3 * ["ArrowRight"], "Shift+ArrowUp", "Tab", "Delete", "ArrowDown"]:
        page.keyboard.press(key)
    assert assert_scores_match(page).tolist() == [[1000, 1600], [1030, 1201], [500, 990]]


def test_turbines_are_added_removed_and_brought_back(free_play):
    page = free_play()
    page.mouse.dblclick(*pixel(page, 1700, 300))
    part(page, "add").click()
    six = assert_scores_match(page)
    assert len(six) == 6
    assert six[4] == pytest.approx([1700, 300], abs=10)
    turbine(page, 0).click()
    part(page, "remove").click()
    assert np.array_equal(assert_scores_match(page), six[1:])
    for _ in range(3):
        part(page, "undo").click()
    assert np.array_equal(saved(page), OPENING)
    expect(part(page, "undo")).to_be_disabled()


def test_an_empty_site_has_no_score_and_can_be_filled(free_play):
    page = free_play()
    part(page, "load").select_option(index=EMPTY)
    expect(part(page, "coe")).to_have_text("–")
    expect(part(page, "save")).to_be_disabled()
    part(page, "add").click()
    assert len(assert_scores_match(page)) == 1


def test_a_turbine_cannot_leave_the_site(free_play):
    page = free_play()
    drag(page, 0, (2300, 2200))
    turbine(page, 1).click()
    for text in "-50", "":
        part(page, "x").fill(text)
        part(page, "x").press("Enter")
    assert assert_scores_match(page)[:2].tolist() == [[2000, 2000], [0, 1200]]


def test_broken_spacing_is_marked_from_just_under_the_limit(free_play):
    page = free_play()
    turbine(page, 1).click()
    for north, broken in ("1400", 0), ("1400.01", 2):
        part(page, "y").fill(north)
        part(page, "y").press("Enter")
        expect(page.locator(".pg-turbine.pg-broken")).to_have_count(broken)
        assert_scores_match(page)
    expect(part(page, "targets")).to_contain_text("Only a feasible layout")


def test_turning_the_wind_turns_the_wakes_and_the_turbines_power(free_play):
    page = free_play()
    problem, layout = wflo.load_problem("mosetti-a"), wflo.published_layout("grady-a30")
    part(page, "load").select_option(index=PUBLISHED)
    for direction_deg in 37, 90, 180, 301:
        part(page, "direction").fill(str(direction_deg))
        kw = problem.turbine.power_kw(farm.wind_speeds(problem, layout, direction_deg, 12))
        assert turbine_numbers(page) == pytest.approx(kw, abs=0.501)
        expect(part(page, "wind")).to_contain_text(f"{kw.sum():,.0f} kW")
        east, south = np.subtract(centre(page.locator(".pg-wake").first), centre(turbine(page, 0)))
        assert np.degrees(np.arctan2(-east, south)) % 360 == pytest.approx(direction_deg, abs=8)


def test_the_ants_layouts_load_whole_and_a_tap_does_not_disturb_them(free_play):
    page = free_play()
    for index, (name, published) in enumerate(CASES):
        part(page, "case").select_option(index=index)
        part(page, "load").select_option(index=ANTS)
        turbine(page, 5).click()
        assert len(assert_scores_match(page, name)) == len(wflo.published_layout(published))
        expect(part(page, "targets").locator("> div").last).to_contain_text("level with it")
        expect(part(page, "load").locator(":checked")).to_have_text("Our run of the ants")


def test_a_better_layout_beats_the_published_one_and_the_command_agrees(
    free_play, capsys, tmp_path
):
    page = free_play()
    part(page, "load").select_option(index=PUBLISHED)
    north_west = np.hypot(*(wflo.published_layout("grady-a30") - [0, 2000]).T).argmin()
    drag(page, int(north_west), (-50, 2050))
    expect(part(page, "targets").locator("> div").first).to_contain_text("Beaten")
    file = tmp_path / "mine.csv"
    file.write_bytes(download(page).read_bytes())
    assert main(["evaluate", "mosetti-a", str(file), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["power_kw"] == pytest.approx(shown_kw(page))


def test_a_small_farm_with_no_loss_is_not_called_worse(free_play):
    page = free_play()
    drag(page, 1, (1400, 1200))
    drag(page, 2, (1800, 700))
    expect(part(page, "efficiency")).to_have_text("100.0%")
    for verdict in verdicts(page):
        assert verdict.startswith("You match or pass its efficiency. It has more turbines")
        assert "%" not in verdict


def test_loading_beats_nothing_and_the_ants_get_their_own_credit(free_play):
    page = free_play()
    part(page, "load").select_option(index=ANTS)
    already = "The layout that you loaded was already ahead of it."
    assert verdicts(page) == [already, "You are level with it."]
    for key in "Delete", "ArrowUp":  # nor does spoiling it, or nudging it
        turbine(page, 0).press(key)
        assert "Beaten" not in verdicts(page)[0]
        part(page, "undo").click()
    part(page, "load").select_option(index=PUBLISHED)
    assert verdicts(page)[1].startswith("Your CoE is")
    part(page, "run").click()
    expect(part(page, "targets")).to_contain_text("The ants beat it", timeout=30_000)
    turbine(page, 0).press("Shift+ArrowUp")
    expect(part(page, "run")).to_have_text("Run the ants")
    assert "Beaten" not in verdicts(page)[0]
    assert_scores_match(page)
