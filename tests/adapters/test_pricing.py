from dataclasses import replace
from datetime import UTC, datetime
from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from adapters.document import Charge, Document, Line, Original, Party, Tax, TaxKind
from adapters.money import CENT, allocate, plain
from adapters.pricing import line_amount, price

VAT_21 = Tax(code="VAT21", name="VAT", rate=Decimal("0.21"))
VAT_10 = Tax(code="VAT10", name="VAT", rate=Decimal("0.10"))
SURCHARGE = Tax(code="RE", name="Surcharge", rate=Decimal("0.052"), kind=TaxKind.SURCHARGE)
RETENTION = Tax(code="RET", name="Retention", rate=Decimal("0.01"), kind=TaxKind.WITHHOLDING)

money = st.decimals(0, 5000, places=2)
tax_sets = st.sampled_from([(), (VAT_21,), (VAT_10,), (VAT_21, SURCHARGE), (VAT_21, RETENTION)])


def line(quantity, unit_price, *taxes):
    charges = tuple(Charge(tax) for tax in taxes)
    quantity, unit_price = Decimal(quantity), Decimal(unit_price)
    return Line(
        number=1, description="x", quantity=quantity, unit_price=unit_price, charges=charges
    )


def priced(*lines, **fields):
    now = datetime(2026, 12, 20, tzinfo=UTC)
    return price(
        Document(id="1", issued_at=now, issuer=Party(), currency="EUR", lines=lines, **fields)
    )


baskets = st.lists(
    st.builds(lambda q, p, taxes: line(q, p, *taxes), st.integers(1, 9), money, tax_sets),
    min_size=1,
    max_size=8,
)


def test_tax_is_rounded_once_per_rate_not_per_line():
    document = priced(*[line(1, "0.02", VAT_21)] * 10)

    assert document.tax == Decimal("0.04")


def test_inclusive_prices_are_split_on_the_sum():
    document = priced(line(1000, "1.50", VAT_21), prices_include_tax=True)

    assert (document.net, document.tax) == (Decimal("1239.67"), Decimal("260.33"))


def test_a_withholding_lowers_what_is_payable_but_not_the_total():
    document = priced(line(1, "100", VAT_21, RETENTION))

    assert (document.total, document.payable) == (Decimal("121.00"), Decimal("120.00"))


def test_plain_text_has_no_exponent_and_no_negative_zero():
    texts = [plain(Decimal(value), 2) for value in ("1E+3", "2.50000", "0.00000001", "-0")]

    assert texts == ["1000.00", "2.50", "0.00000001", "0.00"]


@given(money, st.lists(money, min_size=1, max_size=20))
def test_shares_add_up(amount, weights):
    assert sum(allocate(amount, weights)) == amount


@given(baskets)
def test_each_tax_is_its_base_times_its_rate(lines):
    for charge in priced(*lines).charges:
        assert abs(charge.amount - charge.base * charge.tax.rate) <= CENT / 2


@given(baskets)
def test_the_buyer_pays_the_shelf_price(lines):
    document = priced(*lines, prices_include_tax=True)

    assert [each.total for each in document.lines] == [line_amount(each) for each in lines]
    assert all(charge.amount >= 0 for each in document.lines for charge in each.charges)


@given(baskets, st.booleans())
def test_refunding_unit_by_unit_gives_back_exactly_the_sale(lines, inclusive):
    sale = priced(*lines, prices_include_tax=inclusive)
    credited = ()
    for each in lines:
        for _ in range(int(each.quantity)):
            original = Original(document=sale, record=None, credited=credited)
            unit = replace(each, quantity=Decimal(1))
            credited += priced(unit, prices_include_tax=inclusive, original=original).lines

    assert sum(each.total for each in credited) == sale.total
