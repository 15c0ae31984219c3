"""`--quick`: only the tests that start no server, browser or other process."""

import pytest

# Every race needs the database, and so does every page.
SLOW_FIXTURES = {"postgres", "live_server", "sandbox", "chromium", "bare_environment"}


def pytest_addoption(parser):
    parser.addoption(
        "--quick",
        action="store_true",
        help="Leave out the tests that need PostgreSQL, the sandbox, a browser or another process.",
    )


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    if not config.getoption("--quick"):
        return
    slow = [each for each in items if SLOW_FIXTURES.intersection(each.fixturenames)]
    config.hook.pytest_deselected(items=slow)
    items[:] = [each for each in items if SLOW_FIXTURES.isdisjoint(each.fixturenames)]
