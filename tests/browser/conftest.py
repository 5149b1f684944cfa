"""The real app in a real browser."""

import contextlib
import re
import sys
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from tests import chromium, processes

expect.set_options(timeout=20_000)


@pytest.fixture(scope="session")
def dashboard(tmp_path_factory):
    """The running app: `.url` (no closing slash) and `.log()`."""
    serve = processes.launcher if sys.platform == "win32" else processes.gunicorn
    with serve(tmp_path_factory.mktemp("dashboard")) as service:
        yield service


@pytest.fixture(scope="session")
def browser():
    with (
        sync_playwright() as playwright,
        contextlib.closing(chromium.launch(playwright, lean=True)) as browser,
    ):
        yield browser


class Watch:
    """Collects console errors, uncaught exceptions and requests to other hosts."""

    def __init__(self):
        self.faults = []
        self.allowed = []

    def allow(self, pattern):
        """Expect faults that match, in a test that provokes them."""
        self.allowed.append(pattern)

    def attach(self, context):
        context.on("console", self._console)
        context.on("weberror", lambda failure: self.faults.append(f"uncaught: {failure.error}"))
        context.on("request", self._request)

    def unexpected(self):
        return [fault for fault in self.faults if not any(re.search(each, fault) for each in self.allowed)]

    def _console(self, message):
        if message.type == "error":
            self.faults.append(f"console: {message.text} ({message.location['url']})")

    def _request(self, request):
        address = urlsplit(request.url)
        if address.scheme in ("http", "https") and address.hostname != "127.0.0.1":
            self.faults.append(f"request to another host: {request.url}")


@pytest.fixture
def watch():
    watch = Watch()
    yield watch
    assert watch.unexpected() == []


@pytest.fixture
def new_page(browser, watch):
    """Opens a blank page as a new visitor. Keywords are those of Playwright's `new_context`."""
    with contextlib.ExitStack() as contexts:

        def new_page(**options):
            context = browser.new_context(**{"viewport": {"width": 1440, "height": 900}, **options})
            contexts.callback(context.close)
            watch.attach(context)
            return context.new_page()

        yield new_page


@pytest.fixture
def page(new_page, dashboard):
    """A blank page on which `goto("/")` opens the app."""
    return new_page(base_url=dashboard.url)
