import pytest

from tests.support.books import expect


@pytest.fixture
def report(api):
    return lambda name, **query: expect(200, api.get(f"/v1/reports/{name}", query))
