"""Real Chromium, for the tests of the page."""

import os
import shutil

import pytest

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture(scope="module")
def browser():
    give_up = pytest.fail if os.environ.get("SLOTPROOF_REQUIRE_BROWSER") else pytest.skip
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        give_up("no chromium on PATH")
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        give_up("playwright is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@pytest.fixture
def visit(browser, saved):
    """Open a report offline. It may raise no error, and ask for nothing but itself."""
    page = browser.new_page(viewport={"width": 1280, "height": 800}, offline=True)
    page.set_default_timeout(20_000)
    errors, requests = [], []
    page.on("pageerror", lambda error: errors.append(error))
    page.on("console", lambda message: errors.append(message.text) if message.type == "error" else None)
    page.on("request", lambda request: requests.append(request.url))

    def visit(content, name="report.html"):
        page.goto(saved(name, content).as_uri())
        return page

    yield visit
    page.close()
    assert errors == []
    assert all(url.startswith("file:") and url.endswith((".html", ".svg")) for url in requests)
