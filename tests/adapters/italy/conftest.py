import pytest

from adapters.italy.profile import SAMPLE
from adapters.italy.regime import Italy
from tests.support.sandbox import make_site


@pytest.fixture
def italy(sandbox):
    return Italy(make_site(sandbox, Italy, SAMPLE.issuer))
