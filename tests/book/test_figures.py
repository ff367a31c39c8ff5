"""The small figures, each on a bare page, handled as a reader would and held to the library."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

import wflo_lib as wflo
from wflo_lib import playground, wakes
from wflo_lib.farm import MovingFarm

CASE_A, CASE_B, IEA = map(wflo.load_problem, ["mosetti-a", "mosetti-b", "iea37-16"])
NEIGHBOURS = [(120, 560), (470, 270), (750, 330)]
SQUARE = 600 * (np.mgrid[:4, :4].reshape(2, -1).T - 1.5)
SCATTERED = wflo.random_layout(CASE_B, 20, 0)
HEAD = """<!doctype html><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<body style="margin: 16px 16px 200vh">"""
FIGURES = {
    "wake": (CASE_A, None),
    "projection": (CASE_B, NEIGHBOURS),
    "lattice": (IEA, SQUARE),
    "farm": (CASE_B, SCATTERED),
}


@pytest.fixture
def html(tmp_path):
    """Stands in for the built book, so that `open_page` opens the figures alone."""
    return tmp_path


@pytest.fixture
def show(open_page, html):
    """A function that opens some figures. Any message, or request for a file, fails the test."""
    pages = []

    def visit(*kinds, width=700, **options):
        figures = "".join(playground.figure(kind, *FIGURES[kind]) for kind in kinds)
        (html / "page.html").write_text(HEAD + figures, encoding="utf-8")
        pages.append(open_page("page", width, own_tab=True, **options))
        return pages[-1]

    yield visit
    for page in pages:
        assert page.console_messages() == []
        assert {sent.url for sent in page.requests()} == {page.url}


def part(page, name):
    return page.locator(f'[data-part="{name}"]')


def numbers(page, name):
    text = part(page, name).text_content().replace("−", "-")
    return [float(each.replace(",", "")) for each in re.findall(r"-?\d+(?:,\d{3})*\.?\d*", text)]


def number(page, name):
    (value,) = numbers(page, name)
    return value


def centre(locator):
    box = locator.bounding_box()
    return np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2])


def swipe(page, start, end):
    session = page.context.new_cdp_session(page)
    for kind, share in ("touchStart", 0), ("touchMove", 0.5), ("touchMove", 1), ("touchEnd", None):
        points = [] if share is None else [dict(zip("xy", start + share * (end - start)))]
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})


def assert_the_wake_is_the_librarys(page):
    ct, z0, s, c = (number(page, name) for name in ("ct", "z0", "s", "c"))
    alpha = wakes.entrainment(60, z0)
    deficit = wakes.deficit("jensen", s, c, 40, ct, alpha)
    assert number(page, "a") == pytest.approx(wakes.induction(ct), abs=5e-4)
    assert number(page, "radius") == pytest.approx(wakes.expanded_radius(20, ct), abs=0.05)
    assert number(page, "alpha") == pytest.approx(alpha, abs=5e-5)
    assert number(page, "deficit") == pytest.approx(deficit, abs=5e-4)
    assert number(page, "kept") == pytest.approx(100 * (1 - deficit) ** 3, abs=0.05)


def test_the_wake_follows_its_sliders_and_the_keys(show):
    page = show("wake")
    assert [number(page, name) for name in ("ct", "z0", "s", "c")] == [0.88, 0.3, 200, 0]
    # JupyterLab cancels such keys, if they get as far as the notebook.
    page.evaluate("document.addEventListener('keydown', (event) => event.preventDefault())")
    seen = set()
    for name, key in [
        ("thrust", "End"),
        ("ground", "Home"),
        ("thrust", "Home"),
        ("ground", "End"),
        ("handle", "ArrowRight"),
    ]:
        part(page, name).press(key)
        assert_the_wake_is_the_librarys(page)
        seen.add(number(page, "kept"))
    assert len(seen) == 5


def test_the_second_turbine_leaves_the_wake_at_the_librarys_edge(show):
    page = show("wake")
    for key in ["ArrowUp"] * 4 + ["Shift+ArrowUp"] * 6:
        part(page, "handle").press(key)
    assert number(page, "c") == 46 and number(page, "kept") < 50
    assert_the_wake_is_the_librarys(page)
    part(page, "handle").press("Shift+ArrowUp")
    assert_the_wake_is_the_librarys(page)
    expect(page.get_by_role("status")).to_contain_text("Out of the wake")
    assert page.evaluate("scrollY") == 0


@pytest.fixture
def wish_at(show):
    """The projection's page, and a function that drags the wish to a point of its site."""
    page = show("projection")
    first, _, last = map(centre, page.locator(".fg-other").all())
    scale = (last - first) / np.subtract(NEIGHBOURS[2], NEIGHBOURS[0])

    def drag_to(point):
        page.mouse.move(*centre(part(page, "handle")))
        page.mouse.down()
        page.mouse.move(*first + scale * np.subtract(point, NEIGHBOURS[0]))
        page.mouse.up()
        assert numbers(page, "wish") == pytest.approx(point, abs=4)

    return page, drag_to


def test_a_wish_goes_where_the_library_puts_it(wish_at):
    page, drag_to = wish_at
    farm = MovingFarm(CASE_B, [*NEIGHBOURS, (1900, 1900)])
    for wish, verdict in {
        (-110, 170): "off the site. It goes to the nearest point of a side",
        (200, 660): "too close to a turbine. It goes to the nearest point of a circle",
        (600, 350): "where two circles meet",
        (-70, 490): "where a circle meets a side",
        (-100, -40): "a corner of the site",
        (800, 700): "left alone",
    }.items():
        drag_to(wish)
        put = farm.project(3, numbers(page, "wish"))
        assert numbers(page, "put") == pytest.approx(put, abs=0.5)
        expect(part(page, "verdict")).to_contain_text(verdict)


def test_a_wish_exactly_on_a_turbine_is_put_on_its_circle(wish_at):
    page, drag_to = wish_at
    for turbine in NEIGHBOURS:
        drag_to(turbine)
        assert number(page, "moved") == 200
        assert np.hypot(*np.subtract(NEIGHBOURS, numbers(page, "put")).T).min() > 199
        expect(part(page, "verdict")).to_contain_text("exactly on a turbine")


def test_the_lattice_that_is_drawn_has_the_librarys_energy_in_both_winds(show):
    page = show("lattice")
    fine = wflo.load_problem("iea37-16", direction_step=1)
    assert part(page, "fine").text_content() == "?"
    part(page, "compare").press("Space")
    part(page, "turn").fill("20")
    for degrees in 10.5, 11:
        part(page, "turn").press("ArrowRight")
        assert number(page, "angle") == degrees
        z = (SQUARE @ [1, 1j]) * np.exp(-1j * np.radians(degrees))
        turned = np.column_stack([z.real, z.imag])
        assert number(page, "coarse") == round(wflo.evaluate(IEA, turned).aep_mwh)
        assert number(page, "fine") == round(wflo.evaluate(fine, turned).aep_mwh)
    expect(part(page, "map")).to_contain_text("500 m")
    drawn = np.array([centre(dot) for dot in page.locator(".fg-turbine").all()]) * [1, -1]
    drawn -= drawn.mean(axis=0)
    np.testing.assert_allclose(drawn / drawn.max(), turned / turned.max(), atol=0.01)


@pytest.mark.parametrize(
    ("kind", "readout"), [("wake", "s"), ("projection", "wish"), ("lattice", "angle")]
)
def test_a_finger_moves_one_of_two_copies_on_a_phone(show, kind, readout):
    page = show(kind, kind, width=360, has_touch=True, is_mobile=True)
    touched, other = part(page, readout).all()
    before = touched.text_content()
    start = centre(part(page, "handle").first)
    swipe(page, start, start + [24, 30])
    expect(touched).not_to_have_text(before)
    expect(other).to_have_text(before)
    assert page.evaluate("[scrollY, document.documentElement.scrollWidth]") == [0, 360]


def test_the_farm_improves_by_the_librarys_score_until_it_is_paused(show):
    page = show("farm")
    wind = part(page, "wind").text_content()
    expect(part(page, "wind")).not_to_have_text(wind, timeout=30_000)
    expect(part(page, "gain")).not_to_have_text("+0.0%", timeout=30_000)
    page.get_by_role("button", name="Pause").press("Enter")
    paused = page.locator(".wflo-figure").inner_html()
    layout = page.locator(".wflo-figure").evaluate("root => root.state.colony.layout")
    start, now = (wflo.evaluate(CASE_B, each) for each in (SCATTERED, layout))
    assert now.feasible and now.power_kw > start.power_kw
    assert number(page, "power") == round(now.power_kw)
    assert number(page, "gain") == round(100 * (now.power_kw / start.power_kw - 1), 1)
    page.wait_for_timeout(200)
    assert page.locator(".wflo-figure").inner_html() == paused

    page.get_by_role("button", name="Start again").click()
    assert [number(page, "power"), number(page, "tried")] == [round(start.power_kw), 0]


def test_with_reduced_motion_nothing_moves_until_it_is_asked_to(show):
    page = show("farm", "wake", "projection", "lattice", reduced_motion="reduce")
    still = page.content()
    page.wait_for_timeout(300)
    assert page.content() == still
    page.get_by_role("button", name="Play").click()
    expect(part(page, "tried")).not_to_have_text("0", timeout=30_000)
