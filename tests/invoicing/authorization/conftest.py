import pytest

from tests.invoicing.authorization.calling import Caller
from tests.support.books import Books


@pytest.fixture
def arca(api, open_location):
    return Caller(Books(api, open_location("argentina")))
