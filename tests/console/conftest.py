import pytest

from tests.support.books import Books


@pytest.fixture
def location(open_location):
    return open_location()


@pytest.fixture
def books(api, location):
    return Books(api, location)


@pytest.fixture
def owner(signed_in):
    return signed_in("owner")
