import pytest

from tests.support.books import Books


@pytest.fixture
def shop(open_location):
    return open_location("el_salvador")


@pytest.fixture
def books(api, shop):
    return Books(api, shop)
