"""The playground's ants, held to the library's on the same draws."""

import numpy as np
import pytest
from playwright.sync_api import expect

import wflo_lib as wflo
from wflo_lib import layouts, playground
from wflo_lib._kernel import moves
from wflo_lib.optimizers import _aco
from wflo_lib.optimizers._support.job import Job

ANTS, STEPS = 200, 700
TURBINES = {"mosetti-a": 30, "mosetti-c": 20}

# Press Step, and read what each ant did off the page.
WATCH = """([uniforms, steps]) => {
    Math.random = () => uniforms.shift();
    const part = (name) => document.querySelector(`[data-part="${name}"]`);
    const all = (selector) => [...document.querySelectorAll(selector)];
    const centre = (selector) => all(selector).flatMap(
        (dot) => [+dot.getAttribute("cx"), -dot.getAttribute("cy")]);
    return Array.from({length: steps}, () => {
        part("step").click();
        return {
            from: centre(".pg-from"),
            point: centre(".pg-tried"),
            said: part("ant").textContent,
            tau: all(".pg-pheromone").map((halo) => +halo.dataset.share),
            halos: all(".pg-pheromone").map((halo) => +halo.getAttribute("r")),
            kw: +part("power").dataset.kw,
        };
    });
}"""


def start_of(name):
    return layouts.random_layout(wflo.load_problem(name), TURBINES[name], 0)


@pytest.fixture(scope="module")
def html(tmp_path_factory):
    """Stands in for the built book, so that `open_page` opens the playground alone."""
    folder = tmp_path_factory.mktemp("ants")
    for name in TURBINES:
        case = playground.Case(name, wflo.load_problem(name), {})
        markup = "<!doctype html><meta charset=utf-8>" + playground.page([case], start_of(name))
        (folder / f"{name}.html").write_text(markup, encoding="utf-8")
    return folder


def part(page, name):
    return page.locator(f'[data-part="{name}"]')


class Draws:
    """Gives the library the page's draws, five for each ant. Ants after `walking` stand still."""

    def __init__(self, uniforms, walking):
        self.scales = uniforms[:, 0].copy()
        radii = np.sqrt(-2 * np.log(1 - uniforms[:, 1::2]))
        self.normals = radii * np.cos(2 * np.pi * uniforms[:, 2::2])
        self.normals[walking:] = 0

    def random(self, count):
        return self.scales[:count]

    def standard_normal(self, shape):
        return self.normals[: shape[0]].copy()


def library_s_ants(name, uniforms, monkeypatch):
    """Yield what each ant does in the library's search, by running it one ant further each time."""
    problem, start = wflo.load_problem(name), start_of(name)
    iterate, calls = _aco._iterate, []
    monkeypatch.setattr(_aco, "_iterate", lambda *args: (calls.append(args), iterate(*args))[1])

    def search(walking):
        calls.clear()
        job = Job(problem, len(start), Draws(uniforms, walking), None, None, lambda *_: None)
        iterations = max(walking - 1, 0) // ANTS + 1
        layout, history = _aco.search(job, ants=ANTS, iterations=iterations, start=start)
        model, farm, _, colony, offers, *_ = calls[0]
        return layout, history, model, farm, colony.allocation, offers

    before, _, _, farm_before, _, _ = search(0)
    for ant in range(STEPS):
        after, history, model, farm, allocation, offers = search(ant + 1)
        turbine = np.repeat(np.arange(len(start)), allocation)[ant % ANTS]
        wish = before[turbine] + offers[ant]
        point = moves.nearest(model, farm_before, turbine, *wish)
        kept = not np.array_equal(after, before)
        assert not kept or tuple(after[turbine]) == point
        yield before[turbine], wish, point, kept, history
        before, farm_before = after, farm


@pytest.mark.parametrize("name", TURBINES)
def test_each_ant_does_what_the_library_s_does(open_page, monkeypatch, name):
    uniforms = np.random.default_rng(0).random((STEPS + ANTS, 5))
    seen = open_page(name).evaluate(WATCH, [uniforms.ravel().tolist(), STEPS])
    expected = library_s_ants(name, uniforms, monkeypatch)
    kinds = set()
    for walked, (ant, its) in enumerate(zip(seen, expected, strict=True), start=1):
        stood, wish, point, kept, history = its
        projected = not np.array_equal(wish, point)
        assert ant["from"] == pytest.approx(stood, abs=1e-6), walked
        assert ant["point"] == pytest.approx(point, abs=1e-6), walked
        assert ("Kept" in ant["said"]) == kept, walked
        assert ("nearest allowed" in ant["said"]) == projected, walked
        assert ant["kw"] == pytest.approx(history.power_kw[-1], rel=1e-9)
        assert ant["tau"] == pytest.approx(history.pheromone[walked // ANTS], abs=1e-9)
        assert np.corrcoef(np.square(ant["halos"]), ant["tau"])[0, 1] == pytest.approx(1)
        at_the_boundary = bool({0, 2000} & set(point))
        kinds.add((kept, projected and ("boundary" if at_the_boundary else "turbine")))
    assert len(kinds) == 6  # kept and refused, each after both kinds of projection and after none
    assert any("the farm does not" in ant["said"] for ant in seen)


def with_a_still_clock(page):
    page.clock.install(time=0)
    page.clock.pause_at(3600)
    return page


def test_the_ants_run_at_the_chosen_speed_pause_and_are_undone_at_once(open_page):
    page = with_a_still_clock(open_page("mosetti-a", own_tab=True))
    expect(part(page, "levels")).to_be_hidden()
    before = part(page, "power").text_content()
    part(page, "speed").select_option("1")
    part(page, "run").press("Enter")
    page.clock.run_for(2500)
    expect(part(page, "colony")).to_contain_text("Iteration 1, ant 3 of 200")
    part(page, "speed").select_option("200")
    page.clock.run_for(1475)  # the first half second is the last slow ant's
    expect(part(page, "colony")).to_contain_text("Iteration 2, ant 3 of 200")
    page.get_by_role("button", name="Pause").press("Enter")
    page.clock.run_for(2000)
    part(page, "step").press("Enter")
    expect(part(page, "colony")).to_contain_text("Iteration 2, ant 4 of 200")
    expect(part(page, "power")).not_to_have_text(before)
    part(page, "undo").click()
    expect(part(page, "power")).to_have_text(before)
    expect(part(page, "undo")).to_be_disabled()
    expect(page.locator(".pg-pheromone")).to_have_count(0)


def test_with_reduced_motion_as_many_ants_walk_in_one_picture_a_second(open_page):
    page = with_a_still_clock(open_page("mosetti-a", reduced_motion="reduce"))
    part(page, "run").click()
    for ms, iteration in (0, 1), (900, 1), (200, 2):
        page.clock.run_for(ms)
        expect(part(page, "colony")).to_contain_text(f"Iteration {iteration}, ant 200 of 200")


def test_the_ants_say_why_they_cannot_start(open_page):
    page = open_page("mosetti-a")
    page.locator(".pg-turbine").first.focus()
    for name, value in zip("xy", start_of("mosetti-a")[1] + 1):
        part(page, name).fill(str(value))
        part(page, name).press("Enter")
    expect(part(page, "ant")).to_contain_text("need a feasible layout")
    expect(part(page, "run")).to_be_disabled()
    part(page, "load").select_option(label="Empty site")
    expect(part(page, "step")).to_be_disabled()
    part(page, "add").click()
    expect(part(page, "ant")).to_contain_text("no work")
    expect(part(page, "run")).to_be_disabled()
