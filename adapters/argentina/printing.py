"""The QR code (RG 4892) and what a till's receipt and the PDF show."""

from base64 import b64encode
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from stdnum.ar import cuit

from adapters import exact_json
from adapters.argentina import codes
from adapters.argentina.amounts import rate_of
from adapters.argentina.classes import type_of
from adapters.argentina.documents import service_period
from adapters.argentina.legends import legends_of, local_number
from adapters.argentina.parties import condition_of
from adapters.document import Document, Facts, Kind, Party
from adapters.money import trimmed
from adapters.printing import Labelled, Layout, Receipt, ReceiptField
from adapters.records import Record, State

QR_ADDRESS = "https://www.arca.gob.ar/fe/qr/?p="
NOT_AUTHORIZED = "Comprobante no autorizado por ARCA: no válido como factura"
_TERMS = {"cash": "Contado", "net_30": "A plazo", "cuenta": "Cuenta corriente"}


@dataclass(frozen=True, slots=True)
class Authorization:
    kind: str
    """`CAE` or `CAEA`."""
    code: str
    due_date: str | None


def authorization_of(record: Record) -> Authorization | None:
    """A CAEA voucher is valid from its issue; any other only once ARCA has approved it."""
    if record.artifact is None:
        return None
    if caea := record.artifact.facts["caea"]:
        return Authorization("CAEA", caea["code"], caea["valid_until"])
    if record.state in (State.ACCEPTED, State.CANCELLED):
        return Authorization("CAE", record.reference, record.details.get("cae_due_date"))
    return None


def qr_text(facts: Facts, authorization: Authorization) -> str:
    identified = facts["id_type"] != codes.UNIDENTIFIED
    buyer = {"tipoDocRec": facts["id_type"], "nroDocRec": facts["id_number"]} if identified else {}
    data = {
        "ver": 1,
        "fecha": facts["date"],
        "cuit": int(facts["cuit"]),
        "ptoVta": facts["point_of_sale"],
        "tipoCmp": facts["voucher_type"],
        "nroCmp": facts["number"],
        "importe": Decimal(facts["total"]),
        "moneda": facts["currency"],
        "ctz": Decimal(facts["rate"]),
        **buyer,
        "tipoCodAut": "A" if authorization.kind == "CAEA" else "E",
        "codAut": int(authorization.code),
    }
    return QR_ADDRESS + b64encode(exact_json.dumps(data)).decode()


RECEIPT_FIELDS = {
    "voucher_type": ReceiptField("ARCA's code for the type of voucher.", int),
    "letter": ReceiptField("The voucher's class, such as `A` or `B`."),
    "point_of_sale": ReceiptField("The number of the point of sale at ARCA.", int),
    "number": ReceiptField("The voucher's number within its series.", int),
    "voucher_date": ReceiptField("The voucher's date, as YYYY-MM-DD."),
    "cae": ReceiptField("The authorization code: the CAE, or the CAEA in an outage."),
    "cae_due_date": ReceiptField("When that code expires, as YYYY-MM-DD.", nullable=True),
    "authorization_type": ReceiptField("`CAE` or `CAEA`."),
}


def receipt(record: Record) -> Receipt | None:
    authorization = authorization_of(record)
    if authorization is None:
        return None
    facts = record.built.facts
    voucher_type = codes.VOUCHER_TYPES[facts["voucher_type"]]
    qr = qr_text(facts, authorization)
    return Receipt(
        qr=qr,
        verification_url=qr,
        header_text=(
            f"{voucher_type.title} {voucher_type.letter} (Cód. {voucher_type.code:03}) "
            f"N° {record.built.legal_number} - {_day(facts['date'])}"
        ),
        required_text="\n".join(f"{label}: {text}" for label, text in _proof(authorization)),
        footer_text="\n".join(facts["legends"]),
        country_data={
            "voucher_type": voucher_type.code,
            "letter": voucher_type.letter,
            "point_of_sale": facts["point_of_sale"],
            "number": facts["number"],
            "voucher_date": facts["date"],
            "cae": authorization.code,
            "cae_due_date": authorization.due_date,
            "authorization_type": authorization.kind,
        },
    )


def layout(document: Document, record: Record) -> Layout:
    voucher_type, authorization = type_of(document), authorization_of(record)
    numbered: Labelled = ()
    if authorization:
        numbered = (
            ("Comprobante N°", record.built.legal_number),
            ("Fecha de emisión", _day(record.built.facts["date"])),
            *_proof(authorization),
        )
    return Layout(
        title=voucher_type.title,
        subtitle=f"Cód. {voucher_type.code:03}",
        letter=voucher_type.letter,
        identification=_given(*numbered, *_terms(document)),
        states_issue_date=bool(numbered),
        issuer=_issuer(document.issuer),
        buyer=(("Condición frente al IVA", _label(condition_of(document.buyer))),),
        show_tax=voucher_type.letter == "A",
        legends=(*(() if authorization else (NOT_AUTHORIZED,)), *legends_of(document)),
        qr_on_top=False,
        below_qr="Comprobante autorizado" if authorization else "",
    )


def _proof(authorization: Authorization) -> Labelled:
    return _given(
        (f"{authorization.kind} N°", authorization.code),
        (f"Fecha de Vto. de {authorization.kind}", _day(authorization.due_date)),
    )


def _terms(document: Document) -> list[tuple[str, str]]:
    rows = [("Condición de venta", _TERMS.get(document.payment_terms, document.payment_terms))]
    if period := service_period(document):
        rows.append(("Período facturado", f"{period[0]:%d/%m/%Y} al {period[1]:%d/%m/%Y}"))
    if document.currency != codes.PESOS:
        rate = local_number(trimmed(rate_of(document), 2))
        rows.append(("Tipo de cambio", f"1 {document.currency} = $ {rate}"))
    if document.kind == Kind.SALE and type_of(document).is_fce:
        rows.append(("CBU del emisor", document.issuer.country_config["cbu"]))
    original = document.original.record if document.original else None
    if original and authorization_of(original):
        name = codes.VOUCHER_TYPES[int(original.document_type)].name
        rows.append(("Comprobante asociado", f"{name} {original.built.legal_number}"))
    return rows


def _issuer(issuer: Party) -> Labelled:
    return _given(
        ("CUIT", cuit.format(issuer.tax_id)),
        ("Condición frente al IVA", _label(issuer.taxpayer_type)),
        ("Ingresos Brutos", issuer.country_config.get("gross_income_id", "")),
        ("Inicio de actividades", _day(issuer.country_config.get("activity_start"))),
    )


def _label(condition: str) -> str:
    return codes.VAT_CONDITIONS[condition].label


def _given(*rows: tuple[str, str]) -> Labelled:
    return tuple(row for row in rows if row[1])


def _day(iso: str | None) -> str:
    return f"{date.fromisoformat(iso):%d/%m/%Y}" if iso else ""
