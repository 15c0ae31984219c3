"""Builds the WSFEv1 request of one voucher. It is stored without the ticket, which expires."""

from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal

from adapters import xml
from adapters.argentina import codes, dates
from adapters.argentina.amounts import Amounts, amounts_of, rate_of, tribute_id
from adapters.argentina.classes import Series, concept_of, type_of
from adapters.argentina.legends import legends_of
from adapters.argentina.parties import condition_of, identity_of
from adapters.document import Charge, Document, Facts, Kind, Original
from adapters.messages import Message
from adapters.money import cents, plain
from adapters.records import Artifact, Order

NAMESPACE = "http://ar.gov.afip.dif.FEV1/"
tag = xml.Builder(NAMESPACE, {None: NAMESPACE})

_ASK_FOR_CAE = ("FECAESolicitar", "FeCAEReq", "FECAEDetRequest")
_REPORT_CAEA = ("FECAEARegInformativo", "FeCAEARegInfReq", "FECAEADetRequest")


def build(order: Order, series: Series) -> Artifact:
    document, number = order.document, order.number
    if number is None:
        raise ValueError(Message("A voucher is built with its number."))
    amounts, generated_at = amounts_of(document), _generated_at(order)
    day = _date_under_caea(document, generated_at) if document.contingency else _date(order)
    operation, wrapper, detail = _REPORT_CAEA if document.contingency else _ASK_FOR_CAE
    header = _fields(CantReg=1, PtoVta=series.point_of_sale, CbteTipo=series.voucher_type)
    content = [
        _identity(document, number, day),
        _totals(amounts),
        _period(document, day, dates.day_of(order.now)),
        _currency(document),
        tag("CondicionIVAReceptorId", codes.VAT_CONDITIONS[condition_of(document.buyer)].code),
        tag.optional("CbtesAsoc", _associated(document)),
        tag.optional("Tributos", map(_tribute, amounts.tributes)),
        tag.optional("Iva", map(_vat, amounts.vat_by_rate)),
        tag.optional("Opcionales", _optionals(document)),
        _caea(document.contingency, generated_at),
    ]
    request = tag(wrapper, tag("FeCabReq", header), tag("FeDetReq", tag(detail, content)))
    return Artifact(
        content=xml.serialize(tag(operation, request), declaration=False),
        media_type="application/xml",
        fiscal_id=f"{document.issuer.tax_id}-{series}-{number:08}",
        legal_number=f"{series.point_of_sale:05}-{number:08}",
        facts={
            **_facts(document, amounts),
            "point_of_sale": series.point_of_sale,
            "number": number,
            "date": day.isoformat(),
            "generated_at": generated_at.isoformat(),
        },
    )


def _facts(document: Document, amounts: Amounts) -> Facts:
    id_type, id_number = identity_of(document.buyer)
    return {
        "cuit": document.issuer.tax_id,
        "voucher_type": int(document.document_type),
        "total": plain(amounts.total),
        "currency": codes.CURRENCIES[document.currency],
        "rate": plain(rate_of(document)),
        "id_type": id_type,
        "id_number": id_number,
        "legends": legends_of(document),
        "keep_date": bool(document.country_data.get("keep_date")),
        "caea": document.contingency,
    }


def _generated_at(order: Order) -> datetime:
    """A CAEA voucher is already with its buyer, so a correction keeps its date and time."""
    earlier = order.earlier.artifact if order.earlier else None
    if earlier and earlier.facts["caea"]:
        return datetime.fromisoformat(earlier.facts["generated_at"])
    return order.now


def _date_under_caea(document: Document, generated_at: datetime) -> date:
    """The day of issue, which never runs backwards (704) nor leaves the fortnight (702)."""
    caea = document.contingency or {}
    first, last = (date.fromisoformat(caea[key]) for key in ("valid_from", "valid_until"))
    return min(max(dates.day_of(generated_at), first), last)


def _date(order: Order) -> date:
    """The day of the sale, unless ARCA no longer takes it and the caller did not insist."""
    document, today = order.document, dates.day_of(order.now)
    day = dates.day_of(document.issued_at)
    if document.country_data.get("keep_date"):
        return day
    if order.earlier and (floor := order.earlier.details.get("not_before")):
        return max(date.fromisoformat(floor), today)
    first, last = dates.window(type_of(document), concept_of(document), today)
    if not first <= day <= last:
        day = today
    if original := _corrected(document):
        return max(day, date.fromisoformat(original.record.built.facts["date"]))
    return day


def _fields(**values: str | int | None) -> list[xml.Element]:
    return [tag(name, value) for name, value in values.items() if value is not None]


def _money(amount: Decimal) -> str:
    return plain(amount, 2)


def _identity(document: Document, number: int, day: date) -> list[xml.Element]:
    id_type, id_number = identity_of(document.buyer)
    return _fields(
        Concepto=concept_of(document),
        DocTipo=id_type,
        DocNro=id_number,
        CbteDesde=number,
        CbteHasta=number,
        CbteFch=dates.compact(day),
    )


def _totals(amounts: Amounts) -> list[xml.Element]:
    return _fields(
        ImpTotal=_money(amounts.total),
        ImpTotConc=_money(amounts.untaxed),
        ImpNeto=_money(amounts.taxed),
        ImpOpEx=_money(amounts.exempt),
        ImpTrib=_money(amounts.other_taxes),
        ImpIVA=_money(amounts.vat),
    )


def service_period(document: Document) -> tuple[date, date] | None:
    """None for goods. A service with no period was given on the day of the sale."""
    if concept_of(document) == dates.GOODS:
        return None
    given = document.country_data
    day = dates.day_of(document.issued_at).isoformat()
    start, end = given.get("service_from"), given.get("service_to")
    return date.fromisoformat(start or end or day), date.fromisoformat(end or start or day)


def _period(document: Document, day: date, today: date) -> Iterator[xml.Element]:
    period, due = service_period(document), max(document.due_date or day, day)
    if period:
        yield tag("FchServDesde", dates.compact(period[0]))
        yield tag("FchServHasta", dates.compact(period[1]))
    # An FCE invoice always has a due date, never a past one (10163, 10164); its notes none (10175).
    if type_of(document).is_fce:
        if document.kind == Kind.SALE:
            yield tag("FchVtoPago", dates.compact(max(due, today)))
    elif period:
        yield tag("FchVtoPago", dates.compact(due))


def _currency(document: Document) -> list[xml.Element]:
    # A note keeps its invoice's rate, which ARCA would refuse on a later day if flagged `S`.
    same = document.country_data.get("paid_in_currency") and document.kind == Kind.SALE
    return _fields(
        MonId=codes.CURRENCIES[document.currency],
        MonCotiz=plain(rate_of(document)),
        CanMisMonExt=None if document.currency == codes.PESOS else "S" if same else "N",
    )


def _corrected(document: Document) -> Original | None:
    return None if document.kind == Kind.SALE else document.original


def _associated(document: Document) -> xml.Element | None:
    original = _corrected(document)
    if original is None:
        return None
    facts = original.record.built.facts
    cited = _fields(
        Tipo=facts["voucher_type"],
        PtoVta=facts["point_of_sale"],
        Nro=facts["number"],
        Cuit=facts["cuit"],
        CbteFch=dates.compact(date.fromisoformat(facts["date"])),
    )
    return tag("CbteAsoc", cited)


def _tribute(charge: Charge) -> xml.Element:
    fields = _fields(
        Id=tribute_id(charge.tax),
        Desc=(charge.tax.name.strip() or charge.tax.code)[:80],
        BaseImp=_money(charge.base),
        Alic=_money(cents(charge.tax.rate * 100)),
        Importe=_money(charge.amount),
    )
    return tag("Tributo", fields)


def _vat(charge: Charge) -> xml.Element:
    rate_id = codes.VAT_IDS[charge.tax.rate]
    fields = _fields(Id=rate_id, BaseImp=_money(charge.base), Importe=_money(charge.amount))
    return tag("AlicIva", fields)


def _optionals(document: Document) -> list[xml.Element]:
    if not type_of(document).is_fce:
        return []
    config, given = document.issuer.country_config, document.country_data
    if document.kind == Kind.SALE:
        transfer = given.get("fce_transfer") or config.get("fce_transfer", "SCA")
        values = {"2101": config["cbu"], "2102": config.get("cbu_alias"), "27": transfer}
    else:
        values = {"22": "S" if given.get("buyer_rejected") else "N"}
    return [tag("Opcional", _fields(Id=key, Valor=value)) for key, value in values.items() if value]


def _caea(caea: Facts | None, generated_at: datetime) -> list[xml.Element]:
    if not caea:
        return []
    moment = generated_at.astimezone(dates.ZONE)
    return _fields(CAEA=caea["code"], CbteFchHsGen=f"{moment:%Y%m%d%H%M%S}")
