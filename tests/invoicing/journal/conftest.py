import pytest

from tests.support.france import Shop, paris


@pytest.fixture
def shop(api, open_location, sell, run_job, travel):
    """It opens on the morning of 29 December 2027."""
    travel(paris(2027, 12, 29, 9))
    return Shop(api, open_location("france"), sell, run_job)
