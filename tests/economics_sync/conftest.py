import pytest

from tests.economics_sync.accountant import Accountant
from tests.support.accounts import CompanyFactory, LocationFactory
from tests.support.books import Books


@pytest.fixture
def location(open_location):
    return open_location("el_salvador")


@pytest.fixture
def books(api, location):
    return Books(api, location)


@pytest.fixture
def economic(api, sandbox, location):
    """The location's company, connected to an agreement of its own."""
    return Accountant(api, sandbox, location.company)


@pytest.fixture
def quick_pdfs(monkeypatch):
    """Only the engine is replaced, for tests that are not about the file."""
    monkeypatch.setattr("invoicing.printing.engine.to_pdf", lambda html, **_: b"%PDF-1.7\n%%EOF")


@pytest.fixture
def sister(api, sandbox, books):
    """Another company of the account, which is also the `books`' client."""
    company = CompanyFactory(account=api.account, legal_name="Hermana", tax_id=books.client.tax_id)
    LocationFactory(company=company)
    accountant = Accountant(api, sandbox, company)
    accountant.change_agreement(vatCodes={"U13": "13", "I13": "13"})
    accountant.configure(taxes=[{"rate": "0.13", "purchaseVatCode": "I13"}])
    return accountant
