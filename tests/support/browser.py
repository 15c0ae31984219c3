"""The console in the system's Chromium, against a live server."""

import os
import shutil
from urllib.parse import urlsplit

import pytest
from django.conf import settings
from django.db import connections
from django.test.testcases import LiveServerThread

from tests.support import ROOT

SCREENSHOTS = ROOT / ".cache" / "screenshots"
DESKTOP = {"width": 1366, "height": 850}
PHONE = {"width": 390, "height": 844}


@pytest.fixture(scope="module")
def chromium():
    """Per module, because Playwright keeps an event loop in this thread while it runs."""
    from playwright.sync_api import expect, sync_playwright

    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed.")
    expect.set_options(timeout=30_000)
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
        browser = playwright.chromium.launch(executable_path=path)
        yield browser
        browser.close()
        connections.close_all()


@pytest.fixture
def console_url(db):
    server = LiveServerThread("127.0.0.1", lambda application: application)
    server.daemon = True
    server.start()
    server.is_ready.wait()
    yield f"http://127.0.0.1:{server.port}"
    server.terminate()


@pytest.fixture
def visit(chromium, console_url, signed_in):
    """Open a path as a role, or with `role=None` as a stranger. Returns Playwright's page.

    A script error, a missing file, a server error or a request to another host fails the test.
    """
    contexts, faults = [], []

    def keep_inside(route):
        faults.append(f"It asked for {route.request.url}")
        route.abort()

    def check(response):
        if response.status >= 500 or (response.status == 404 and "/static/" in response.url):
            faults.append(f"{response.status} from {response.url}")

    def open_(path="/admin/", role="owner", **who):
        context = chromium.new_context(base_url=console_url, viewport=DESKTOP)
        contexts.append(context)
        context.route(lambda url: urlsplit(url).hostname != "127.0.0.1", keep_inside)
        if role:
            name = settings.SESSION_COOKIE_NAME
            session = signed_in(role, **who).cookies[name].value
            context.add_cookies([{"name": name, "value": session, "url": console_url}])
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(f"{page.url}: {error}"))
        page.on("response", check)
        page.goto(path)
        return page

    yield open_
    for context in contexts:
        context.close()
    assert not faults


def screenshot(page, name):
    """Writes `<name>.png` and `<name>-phone.png` to `.cache/screenshots`."""
    for size, suffix in ((PHONE, "-phone"), (DESKTOP, "")):
        page.set_viewport_size(size)
        page.screenshot(path=SCREENSHOTS / f"{name}{suffix}.png", full_page=True)
