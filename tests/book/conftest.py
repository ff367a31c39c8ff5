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


@pytest.fixture(scope="session")
def book(tmp_path_factory):
    """The folder that holds html/ and results/."""
    if given := os.environ.get("WFLO_TEST_BOOK"):
        return Path(given).resolve()
    out = tmp_path_factory.mktemp("book")
    main = "import sys; from wflo_lib._cli import main; sys.exit(main())"
    command = [sys.executable, "-c", main, "build", "--profile", "quick", "--pdf", "--out", out]
    subprocess.run(command, check=True, env=os.environ | {"WFLO_REPOSITORY": ""})
    return out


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


@pytest.fixture
def open_page(browser, book):
    """A function that opens a page, such as "notebooks/01-one-wake", from file://.

    The test fails if a page logs an error, misses a file or asks anything of the network.
    Keywords go to Playwright's new_context: has_touch=True, color_scheme="dark".
    """
    contexts, problems = [], []

    def refuse(route):
        problems.append(f"outside request: {route.request.url}")
        route.abort()

    def logged(message):
        if message.type == "error":
            problems.append(f"console: {message.text} {message.location.get('url', '')}")

    def visit(name, width=WIDTHS["desktop"], **options):
        context = browser.new_context(viewport={"width": width, "height": 800}, **options)
        contexts.append(context)
        context.route(re.compile("^https?:"), refuse)
        page = context.new_page()
        page.on("console", logged)
        page.on("pageerror", lambda error: problems.append(f"script: {error}"))
        page.goto((book / "html" / f"{name}.html").as_uri())
        page.evaluate("async () => { await window.MathJax?.startup?.promise }")
        return page

    yield visit
    for context in contexts:
        context.close()
    assert not problems
