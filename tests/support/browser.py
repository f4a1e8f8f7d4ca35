"""Pages in the system's Chromium, through Playwright.

    @pytest.fixture(scope="module")
    def browser():
        with chromium() as browser:
            yield browser

    with visit(browser, url) as page: ...

Keep the browser to a module: while it is open, Playwright owns the thread's event loop.
"""

import os
import shutil
from contextlib import contextmanager
from urllib.parse import urlsplit

import pytest

EXECUTABLES = ("chromium", "chromium-browser", "google-chrome", "chrome")
QUIET_FLAGS = (
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)
WAIT_MS = 60_000


@contextmanager
def chromium():
    """Skips the test where there is none. CHROMIUM names one that is not on the PATH."""
    api = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
    executable = os.environ.get("CHROMIUM") or next(
        filter(None, map(shutil.which, EXECUTABLES)), None
    )
    if not executable:
        pytest.skip("no Chromium on the PATH; install it, or set CHROMIUM")
    api.expect.set_options(timeout=WAIT_MS)
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable, args=list(QUIET_FLAGS))
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def visit(browser, url, *, expected_errors=(), **context_options):
    """Fails on a script error, a dialog, a logged error, or a request to any other origin.

    A logged error that contains one of `expected_errors` is let through.
    """
    context = browser.new_context(**{"viewport": {"width": 1360, "height": 900}, **context_options})
    context.set_default_timeout(WAIT_MS)
    problems = []

    def is_foreign(address):
        return urlsplit(address)[:2] != urlsplit(url)[:2]

    def block(route):
        problems.append(f"request to {route.request.url}")
        route.abort()

    def dismiss(dialog):
        problems.append(f"dialog: {dialog.message}")
        dialog.dismiss()

    def note(message):
        if message.type == "error" and not any(text in message.text for text in expected_errors):
            problems.append(f"logged: {message.text}")

    try:
        context.route(is_foreign, block)
        page = context.new_page()
        page.on("pageerror", lambda error: problems.append(f"script error: {error}"))
        page.on("dialog", dismiss)
        page.on("console", note)
        page.goto(url)
        yield page
        assert not problems, problems
    finally:
        context.close()
