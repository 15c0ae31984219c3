"""What every regime must do: Fiscal's conformance suite, on this one's samples."""

import pytest

from fiscal_new_land.profile import PROFILE
from tests.conformance.test_regimes import *  # noqa: F403


@pytest.fixture
def regime_name():
    return PROFILE.name


@pytest.fixture(params=PROFILE.samples)
def sample_name(request):
    return request.param
