"""The simulated WSFEv1 refuses what ARCA's manual says that the real one does."""

import re
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import pytest
import requests

from adapters import xml
from adapters.argentina import dates
from adapters.argentina.client import Client
from adapters.argentina.documents import NAMESPACE, tag
from adapters.errors import SetupProblem
from adapters.wire import Wire
from sandbox.argentina import schema
from sandbox.messages import Refusal
from tests.adapters.argentina.vouchers import (
    BUSINESS,
    GROSS_INCOME,
    authorized,
    built,
    issuer,
    line,
    note_on,
    sale,
)

# For each voucher: the code, a pattern in its valid request, and what to put in its place.
CLASS_A = [
    (10002, "<CantReg>1", "<CantReg>2"),
    (10004, "<PtoVta>1", "<PtoVta>99999"),
    (10005, "<PtoVta>1", "<PtoVta>9001"),
    (10007, "<CbteTipo>1", "<CbteTipo>5"),
    (10012, "<CbteHasta>1", "<CbteHasta>2"),
    (10013, "<DocTipo>80", "<DocTipo>86"),
    (10016, "(<Cbte(?:Desde|Hasta)>)1", r"\g<1>2"),
    (10016, "20261209", "20261203"),
    (10016, "20261209", "20261215"),
    (10018, "<Iva>.*</Iva>", "<Iva/>"),
    (10019, "<Id>5", "<Id>7"),
    (10022, "(<AlicIva>.*</AlicIva>)", r"\1\1"),
    (10023, "<ImpIVA>21.00", "<ImpIVA>21.02"),
    (10024, "<Tributos>.*</Tributos>", ""),
    (10029, "<Importe>3.00", "<Importe>3.02"),
    (10030, "<Concepto>1", "<Concepto>4"),
    (10037, "PES", "ARS"),
    (10039, "<MonCotiz>1", "<MonCotiz>2"),
    (10042, "<Id>7</Id><Desc>.*</Desc>", "<Id>99</Id>"),
    (10048, "124.00", "124.02"),
    (10049, "<Concepto>1", "<Concepto>2"),
    (10051, "<Id>5", "<Id>4"),
    (10056, "124.00", "124.001"),
    (10061, "<ImpNeto>100.00", "<ImpNeto>100.02"),
    (10069, "30000000007", "30111111118"),
    (10070, "<Iva>.*</Iva>", ""),
    (10241, "</MonCotiz>", "</MonCotiz><CanMisMonExt>S</CanMisMonExt>"),
    (10242, "ReceptorId>1<", "ReceptorId>2<"),
    (10243, "ReceptorId>1<", "ReceptorId>5<"),
    (10246, "<CondicionIVAReceptorId>.*</CondicionIVAReceptorId>", ""),
    (10284, "30000000007", "30000000008"),
]
CLASS_B = [(10015, "<DocNro>0", "<DocNro>7"), (10015, r"(>(?:100|21|121))\.", r"\g<1>00000.")]
CLASS_C = [(10047, "<ImpIVA>0.00", "<ImpIVA>0.01"), (10071, "(</FECAEDet)", r"<Iva/>\1")]
IN_DOLLARS = [(10038, ">N<", ">S<"), (10119, ">1400<", ">9000<"), (10239, ">N<", ">X<")]
FCE = [
    (10163, "<FchVtoPago>.*</FchVtoPago>", ""),
    (10165, "0{22}", "123"),
    (10169, "<CbteTipo>201", "<CbteTipo>1"),
    (10215, "SCA", "XYZ"),
    (10216, "<Id>27", "<Id>23"),
]
NOTE = [(10040, "<Tipo>6", "<Tipo>1"), (10197, "<CbtesAsoc>.*</CbtesAsoc>", "")]
FCE_NOTE = [(10154, ">N<", ">S<"), (10160, "<Nro>1", "<Nro>2"), (10173, ">N<", ">X<")]
REPORT = [
    (701, "<PtoVta>9001", "<PtoVta>1"),
    (702, "<CbteFch>20261209", "<CbteFch>20261216"),
    (703, "(<Cbte(?:Desde|Hasta)>)1", r"\g<1>2"),
    (780, "<CAEA>[0-9]+", "<CAEA>00000000000001"),
    (782, "<CAEA>.*</CAEA>", ""),
    (826, "<CondicionIVAReceptorId>.*</CondicionIVAReceptorId>", ""),
    (1440, "<CbteFchHsGen>.*</CbteFchHsGen>", ""),
]


def answer(regime, request):
    """The result and the codes that came with it."""
    try:
        result = Client(regime.site, Wire()).call(xml.parse(request.encode()))
    except SetupProblem as refusal:
        return "R", [int(refusal.code)]
    return result.text("Resultado"), [int(each.code) for each in result.reasons]


def request_for(regime, document):
    return built(regime, document).built.content.decode()


def under_caea(regime):
    grant = Client(regime.site, Wire()).obtain_caea(dates.Fortnight.of(dates.today()))
    days = {"valid_from": str(grant.valid_from), "valid_until": str(grant.valid_until)}
    return sale(contingency={"code": grant.code, "point_of_sale": 9001, **days})


def fce():
    return sale(buyer=BUSINESS, document_type="FCE")


@pytest.mark.parametrize(
    ("make", "faults"),
    [
        (lambda _: sale(line("100", "0.21", GROSS_INCOME), buyer=BUSINESS), CLASS_A),
        (lambda _: sale(), CLASS_B),
        (lambda _: sale(issuer=issuer("monotributo")), CLASS_C),
        (lambda _: sale(currency="USD", exchange_rate=Decimal(1400)), IN_DOLLARS),
        (lambda _: fce(), FCE),
        (lambda regime: note_on(authorized(regime, sale())), NOTE),
        (lambda regime: note_on(authorized(regime, fce())), FCE_NOTE),
        (under_caea, REPORT),
    ],
    ids=["A", "B", "C", "dollars", "FCE", "note", "FCE note", "CAEA"],
)
def test_each_fault_draws_its_code_and_uses_no_number(regime, make, faults):
    valid = request_for(regime, make(regime))

    for code, pattern, replacement in faults:
        result, codes = answer(regime, re.sub(pattern, replacement, valid))
        assert (result, code in codes) == ("R", True), (code, codes)
    assert answer(regime, valid) == ("A", [])


def test_a_voucher_is_authorized_once_and_dates_never_run_backwards(regime):
    first = request_for(regime, sale())
    yesterday = built(regime, sale(issued_at=sale().issued_at - timedelta(days=1)), number=2)

    assert answer(regime, first) == ("A", [])
    assert answer(regime, first) == ("R", [10016])
    assert answer(regime, yesterday.built.content.decode()) == ("R", [10016])


def test_a_cent_of_rounding_passes_and_an_unknown_original_only_warns(regime):
    assert answer(regime, request_for(regime, sale()).replace("121.00", "121.01")) == ("A", [])
    unknown = replace(built(regime, sale(), number=9), state="accepted")
    assert answer(regime, request_for(regime, note_on(unknown))) == ("A", [10041])


def test_the_first_rejection_of_a_batch_fails_what_follows(regime, sandbox):
    valid = request_for(regime, sale())
    one = re.search("<FECAEDetRequest>.*</FECAEDetRequest>", valid)[0]
    two = re.sub("(<Cbte(?:Desde|Hasta)>)1", r"\g<1>2", one)
    rows = one + two.replace("121.00", "999.00") + two

    assert answer(regime, valid.replace(one, rows).replace("Reg>1", "Reg>3")) == ("P", [10048])
    assert [each["state"] for each in sandbox.documents("arca")] == ["accepted", "rejected"]


def test_a_caea_is_granted_once_in_its_window_and_a_used_point_is_not_declared_unused(regime):
    def ask(period, half):
        request = tag("FECAEASolicitar", tag("Periodo", period), tag("Orden", half))
        return answer(regime, xml.serialize(request).decode())[1]

    voucher = under_caea(regime)
    assert [ask(202612, 1), ask(202612, 2), ask(202611, 2)] == [[15008], [15006], [15006]]
    assert answer(regime, request_for(regime, voucher)) == ("A", [])
    client, code = Client(regime.site, Wire()), voucher.contingency["code"]
    assert [client.declare_unused(code, point) for point in (9001, 9002)] == [False, True]


@pytest.mark.parametrize(
    ("pattern", "replacement"),
    [
        ("ImpNeto>", "ImpNet>"),
        ("(<DocTipo>.*</DocTipo>)(<DocNro>.*</DocNro>)", r"\2\1"),
        ("<ImpTrib>0.00</ImpTrib>", ""),
        ("121.00", "121,00"),
        ("<DocNro>", '<DocNro xmlns="">'),
    ],
)
def test_a_misshapen_request_is_a_fault_even_without_the_official_schema(
    regime, pattern, replacement
):
    valid = request_for(regime, sale())
    assert schema.read(xml.parse(valid.encode()), "FECAESolicitar")

    with pytest.raises(Refusal):
        schema.read(xml.parse(re.sub(pattern, replacement, valid).encode()), "FECAESolicitar")


def test_broken_xml_is_an_empty_400_and_an_unknown_action_a_fault(sandbox):
    def post(action, body):
        url, headers = f"{sandbox.url}/arca/wsfev1/service.asmx", {"SOAPAction": NAMESPACE + action}
        return requests.post(url, body, headers=headers, timeout=60)

    broken, unknown = post("FEDummy", b"<a"), post("FEDumy", xml.soap_envelope(tag("FEDummy")))
    assert (broken.status_code, broken.content, unknown.status_code) == (400, b"", 500)
