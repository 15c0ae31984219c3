import pytest

from tests.adapters.el_salvador.shop import Shop


@pytest.fixture
def shop(sandbox):
    return Shop(sandbox)
