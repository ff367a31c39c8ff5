"""The built book, and a browser to read it with.

WFLO_TEST_BOOK names the --out folder of a finished build; without it, one quick build is made.
WFLO_REQUIRE_BROWSER=1 turns a missing browser from a skip into a failure.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

BROWSERS = ["chromium", "chromium-browser", "google-chrome", "chrome"]
WIDTHS = {"desktop": 1280, "phone": 360}
BUILD_SECONDS = 3600
STARTS_THE_BUILD = Path(__file__).with_name("test_build.py")
# The pages' ants draw from Math.random. This is Park and Miller's generator, from a fixed seed.
SEEDED_RANDOM = """{
    let state = 123456789;
    Math.random = () => (state = (state * 48271) % 2147483647) / 2147483647;
}"""


def pytest_collection_modifyitems(items):
    """Start the build first and read it last, so that other processes test the rest meanwhile."""
    readers = [item for item in items if "book" in item.fixturenames]
    for item in readers:
        item.add_marker(pytest.mark.timeout(BUILD_SECONDS))
    turns = {item.path: 2 for item in readers} | {STARTS_THE_BUILD: 0}
    items.sort(key=lambda item: turns.get(item.path, 1))


def build_quickly(out):
    main = "import sys; from wflo_lib._cli import main; sys.exit(main())"
    command = [sys.executable, "-c", main, "build", "--profile", "quick", "--pdf", "--out", out]
    with subprocess.Popen(command, env=os.environ | {"WFLO_REPOSITORY": ""}) as build:
        try:
            assert build.wait(BUILD_SECONDS) == 0
        finally:
            build.terminate()  # unlike a kill, this lets it end its chapters


@pytest.fixture(scope="session")
def book(made_once):
    """The folder that holds html/ and results/."""
    if given := os.environ.get("WFLO_TEST_BOOK"):
        return Path(given).resolve()
    return made_once("quick-book", build_quickly)


@pytest.fixture
def html(book):
    """The folder whose pages `open_page` opens."""
    return book / "html"


# Not for the whole session: Playwright runs an event loop, which would be in other tests' way.
@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        found = (shutil.which(name) for name in [*BROWSERS, playwright.chromium.executable_path])
        path = next(filter(None, found), None)
        if path is None:
            give_up = pytest.fail if os.environ.get("WFLO_REQUIRE_BROWSER") else pytest.skip
            give_up("no browser: install Chromium, or run `playwright install chromium`")
        chromium = playwright.chromium.launch(executable_path=path, args=["--disable-quic"])
        yield chromium
        chromium.close()


@pytest.fixture(params=WIDTHS)
def width(request):
    """Runs a test at a desktop's width and at a phone's."""
    return WIDTHS[request.param]


class Tab:
    """A tab whose random numbers are seeded. It lists errors, and refuses outside requests."""

    def __init__(self, browser, **options):
        context = browser.new_context(**options)
        context.add_init_script(SEEDED_RANDOM)
        context.route(re.compile("^https?:"), self._refuse)
        self.page, self.problems = context.new_page(), []
        self.page.on("console", self._logged)
        self.page.on("pageerror", lambda error: self.problems.append(f"script: {error}"))

    def _refuse(self, route):
        self.problems.append(f"outside request: {route.request.url}")
        route.abort()

    def _logged(self, message):
        if message.type == "error":
            self.problems.append(f"console: {message.text} {message.location.get('url', '')}")

    def reset(self):
        """Leave nothing behind for the next test."""
        self.page.mouse.up()
        self.page.evaluate("localStorage.clear(), sessionStorage.clear()")
        self.page.goto("about:blank")


@pytest.fixture(scope="module")
def shared_tab(browser):
    """One tab for a file's tests, since a new one costs as much as the page that it loads."""
    return Tab(browser)


@pytest.fixture
def open_page(browser, shared_tab, html):
    """A function that opens a page, such as "notebooks/01-one-wake", from file://.

    The test fails if a page logs an error, misses a file or asks anything of the network.
    Keywords go to Playwright's new_context: has_touch=True, color_scheme="dark". With any of
    those, or with `own_tab`, the page has a tab to itself.
    """
    tabs = []

    def visit(name, width=WIDTHS["desktop"], own_tab=False, **options):
        tab = Tab(browser, **options) if own_tab or options or tabs else shared_tab
        tabs.append(tab)
        tab.problems.clear()
        tab.page.set_viewport_size({"width": width, "height": 800})
        tab.page.goto((html / f"{name}.html").as_uri())
        tab.page.evaluate("async () => { await window.MathJax?.startup?.promise }")
        return tab.page

    yield visit
    for tab in tabs:
        if tab is shared_tab:
            tab.reset()
        else:
            tab.page.context.close()
    assert [problem for tab in tabs for problem in tab.problems] == []
