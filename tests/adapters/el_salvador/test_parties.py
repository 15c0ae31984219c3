import csv
from dataclasses import replace

import pytest

from adapters.document import Address, Party
from adapters.el_salvador.places import PLACES, place_of
from adapters.el_salvador.regime import ElSalvador
from adapters.errors import Invalid
from sandbox.el_salvador import territory
from tests.adapters.el_salvador.shop import SAMPLE, Shop


def clean(**fields):
    return ElSalvador.clean_party(Party(**fields), is_issuer=False)


@pytest.mark.parametrize(
    ("given", "kind", "expected"),
    [
        ("0614-150385-102-9", "", ("06141503851029", "nit")),
        ("01234567-8", "", ("012345678", "dui")),
        ("012345678", "36", ("012345678", "nit")),
        (" A-123 ", "Passport", ("A-123", "passport")),
    ],
)
def test_tax_ids_are_stored_as_hacienda_wants_them(given, kind, expected):
    party = clean(tax_id=given, tax_id_type=kind)

    assert (party.tax_id, party.tax_id_type) == expected


@pytest.mark.parametrize("given", ["123", "01234567-9", "00000000000000", "0614150385102X"])
def test_a_malformed_tax_id_is_refused(given):
    with pytest.raises(Invalid) as refusal:
        clean(tax_id=given)

    assert refusal.value.problems[0].field == "tax_id"


@pytest.mark.parametrize(
    ("address", "config", "codes"),
    [
        (Address(city="ANTIGUO  CUSCATLAN"), {}, "05 26 01"),
        (Address(city="El Rosario", region="la paz"), {}, "08 24 02"),
        (Address(city="El Rosario"), {}, None),
        (Address(city="Santa Tecla"), {"department": "6", "district": "14"}, "06 23 14"),
    ],
)
def test_a_district_is_found_by_codes_or_by_an_unambiguous_name(address, config, codes):
    place = place_of(Party(address=address, country_config=config))

    assert (place and f"{place.department} {place.municipality} {place.district}") == codes


def test_codes_that_disagree_are_refused():
    with pytest.raises(Invalid, match="do not agree"):
        clean(country_config={"department": "06", "municipality": "20", "district": "14"})


def test_both_tables_of_districts_match_the_official_catalogue(recordings):
    with (recordings / "el_salvador" / "catalogs" / "districts.csv").open(encoding="utf-8") as file:
        official = {tuple(row[:3]) for row in list(csv.reader(file))[1:]}

    assert {(p.department, p.municipality, p.district) for p in PLACES} == official
    assert official == territory.PLACES


def test_a_sandbox_taxpayer_needs_only_a_name_and_a_nit(sandbox):
    shop = Shop(sandbox, Party(legal_name="Tienda de Ejemplo", tax_id="0614-010100-101-0"))

    assert shop.seal().reference


@pytest.mark.parametrize(
    ("spoil", "code"),
    [
        (lambda file: {"passphrase": "wrong"}, "wrong_passphrase"),
        (lambda file: {"data": file[:900]}, "certificate_unreadable"),
        (
            lambda file: {"data": file.replace(b"<encodied>", b"<encodied>AAAA")},
            "certificate_unreadable",
        ),
        (
            lambda file: {"issuer": replace(SAMPLE.issuer, tax_id="012345678")},
            "certificate_mismatch",
        ),
    ],
)
def test_a_bad_certificate_file_names_its_fault(sandbox, spoil, code):
    given = sandbox.control("POST", "hacienda/taxpayers", {"nit": SAMPLE.issuer.tax_id})
    file = given["certificate"].encode()
    good = {"data": file, "passphrase": given["key_password"], "issuer": SAMPLE.issuer}
    with pytest.raises(Invalid) as refusal:
        ElSalvador.read_certificate(**{**good, **spoil(file)})

    assert refusal.value.problems[0].code == code
