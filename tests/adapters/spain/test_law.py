from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from adapters.document import Address, Offline, Party, Tax, TaxKind
from adapters.errors import Invalid
from adapters.records import Outcome
from adapters.spain import formats, numbering, parties
from tests.adapters.spain.tools import SAMPLES, Shop, buyer, every_kind, line

TOBACCO = Tax(code="RE1.75", name="RE", rate=Decimal("0.0175"), kind=TaxKind.SURCHARGE)
EXCISE = Tax(code="X", name="Excise", rate=Decimal("0.01"), kind=TaxKind.OTHER)


@pytest.fixture
def shop(sandbox):
    return Shop(sandbox, "verifactu")


def refused(function, *args, **kwargs):
    with pytest.raises(Invalid) as caught:
        function(*args, **kwargs)
    return caught.value.problems[0].field, caught.value.problems[0].code


@pytest.mark.parametrize("sample", SAMPLES)
def test_every_kind_of_document_is_accepted_without_a_remark_and_verifies(sandbox, sample):
    shop = Shop(sandbox, sample)
    records = every_kind(shop)
    verdicts = shop.send(*records)
    assert [(each.outcome, each.remarks) for each in verdicts] == [(Outcome.ACCEPTED, ())] * 23
    keys, previous = [shop.site.credentials["signing"].public_pem], None
    for record in records:
        assert shop.regime.verify(record.built, public_keys=keys, previous_link=previous) == []
        assert shop.regime.prepare(record.load_document()) == record.load_document()
        previous = record.built.link


@pytest.mark.parametrize("sample", ["verifactu", "gipuzkoa"])
@pytest.mark.parametrize("regime", ["cash_basis", "equivalence_surcharge", "simplified"])
def test_each_vat_regime_goes_with_every_treatment(sandbox, sample, regime):
    shop = Shop(sandbox, sample, vat_regime=regime)
    exempt = [line(exemption=each) for each in ("E1", "E2", "N1", "S2")]
    verdicts = shop.send(shop.issue(), shop.issue(line(), *exempt, buyer=buyer()))
    assert [(each.outcome, each.remarks) for each in verdicts] == [(Outcome.ACCEPTED, ())] * 2


def test_the_kind_and_the_series_follow_from_the_buyer_and_the_original(shop):
    kinds = [(r.document_type, r.built.legal_number[0]) for r in every_kind(shop)[:11]]
    assert (
        " ".join(map(":".join, kinds)) == "F2:T F1:F F2:T F2:T F2:T F3:F R5:R R4:R R5:R R3:R R1:R"
    )


@pytest.mark.parametrize(
    ("given_id", "country", "tax_id", "kind"),
    [
        ("es a-00.000.075", "ES", "A00000075", "nif"),
        ("12345678z", "", "12345678Z", "nif"),
        ("X1234567L", "FR", "X1234567L", "nif"),
        ("DE 136 695 976", "ES", "DE136695976", "vat"),
        ("094259216", "GR", "EL094259216", "vat"),
        ("DE-55", "US", "DE-55", "national_id"),
    ],
)
def test_tax_ids_are_recognised(given_id, country, tax_id, kind):
    party = buyer(given_id, country)
    assert (party.tax_id, party.tax_id_type) == (tax_id, kind)
    assert parties.clean(party, is_issuer=False) == party


@pytest.mark.parametrize(
    ("given_id", "country", "kind", "field"),
    [
        ("A00000076", "ES", "", "tax_id"),
        ("DE136695977", "DE", "", "tax_id"),
        ("ESA00000075", "ES", "vat", "tax_id"),
        ("1" * 21, "US", "", "tax_id"),
        ("123", "ZZ", "", "address.country"),
        ("123", "ES", "other", "address.country"),
        ("A00000075", "ES", "unregistered", "tax_id_type"),
        ("123", "US", "ssn", "tax_id_type"),
    ],
)
def test_bad_tax_ids_are_refused(given_id, country, kind, field):
    assert refused(buyer, given_id, country, tax_id_type=kind)[0] == field


@given(st.text(max_size=15), st.sampled_from(["", "ES", "DE", "GR", "US"]), st.booleans())
def test_any_tax_id_is_cleaned_or_refused(tax_id, country, is_issuer):
    try:
        party = Party(tax_id=tax_id, address=Address(country=country))
        party = parties.clean(party, is_issuer=is_issuer)
    except Invalid:
        return
    assert len(party.tax_id) <= 20


@given(st.text(), st.integers(1, 30))
def test_a_line_of_text_fits_its_limit_in_utf_16(text, limit):
    fitted = formats.line(text, limit)
    assert len(fitted.encode("utf-16-le")) <= 2 * limit
    assert fitted == fitted.strip()


def test_what_the_law_forbids_is_refused(shop):
    now, exemption = datetime.now(UTC), "items[0].tax_exemption"
    tomorrow = {"operation_date": f"{now + timedelta(days=2):%Y-%m-%d}"}
    cases = [
        ([line(rate="0.13")], {}, "items[0].tax_rate"),
        ([line(rate="0.10", taxes=[TOBACCO])], {}, "items[0].tax_rate"),
        ([line(taxes=[EXCISE])], {}, "items[0].taxes"),
        ([line(exemption="E7")], {}, exemption),
        ([line(exemption="reverse_charge")], {}, exemption),
        ([line(exemption="E5")], {"buyer": buyer()}, exemption),
        ([line("2479.35")], {}, "customer.tax_id"),
        ([], {"document_type": "F1"}, "customer.tax_id"),
        ([], {"document_type": "R1"}, "document_type"),
        ([], {"buyer": buyer(legal_name=" ")}, "customer.legal_name"),
        ([], {"buyer": buyer(shop.site.issuer.tax_id)}, "customer.tax_id"),
        ([line("1000000000000")], {"buyer": buyer()}, "items"),
        ([], {"country_data": tomorrow}, "country_data.operation_date"),
        ([], {"country_data": {"operation_date": "1999-01-01"}}, "country_data.operation_date"),
        ([], {"issued_at": now.replace(2024, 10, 27)}, "timestamp"),
        (
            [],
            {"offline": Offline(type=3, identifiers={"number": "0"})},
            "offline.identifiers.number",
        ),
        ([], {"offline": Offline(type=3, identifiers={"cae": "1"})}, "offline.identifiers.cae"),
        ([line("99")], {"original": shop.issue(), "buyer": buyer()}, "replaces"),
    ]
    fields = [refused(shop.prepare, *lines, **more)[0] for lines, more, _ in cases]
    assert fields == [field for *_, field in cases]
    assert shop.prepare(line("2479.34")).total == 3000


def test_other_trades_have_a_ceiling_of_400(sandbox):
    shop = Shop(sandbox, "verifactu", simplified_limit="400")
    assert shop.prepare(line("400"), prices_include_tax=True).document_type == "F2"
    assert refused(shop.prepare, line("331")) == ("customer.tax_id", "buyer_required")


def test_a_retailer_pays_the_surcharge_on_goods_only(shop):
    retailer = buyer(country_config={"equivalence_surcharge": True})
    document = shop.prepare(line(), line(taxes=[TOBACCO]), line(kind="service"), buyer=retailer)
    assert [str(each.total) for each in document.lines] == ["126.20", "122.75", "121.00"]


def test_the_longest_series_fits_ticketbai(shop):
    installation = numbering.next_installation({}, datetime(2080, 1, 1, tzinfo=UTC))
    config = {"series_prefix": "ABC", "till_series": "XYZ", "installation": installation}
    assert len(numbering.series_of(shop.prepare(), config)) == 20


def test_two_installations_in_one_second_differ():
    now = datetime.now(UTC)
    first = numbering.next_installation({}, now)
    assert numbering.next_installation({"installation": first}, now) != first


def test_the_legible_invoice_has_the_legal_mentions(shop):
    original = shop.issue(buyer=buyer())
    record = shop.issue(
        line(exemption="reverse_charge"), line(exemption="exempt"), original=original
    )
    layout = shop.regime.layout(record.load_document(), record)
    shown = dict(layout.identification)
    assert layout.title == "Factura rectificativa"
    assert shown["Rectifica la factura"].startswith(original.built.legal_number)
    assert (shown["Base rectificada"], shown["Cuota rectificada"]) == ("100.00", "21.00")
    assert layout.legends == (
        "Inversión del sujeto pasivo",
        "Operación exenta de IVA (art. 20 de la ley del IVA)",
    )
