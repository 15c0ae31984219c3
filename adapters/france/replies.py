"""Reads what the platforms and Chorus Pro answer. Whatever is garbled is `Unavailable`."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

from adapters import xml
from adapters.records import Remark
from adapters.wire import Reply, storable


@dataclass(frozen=True, slots=True, kw_only=True)
class Flow:
    id: str
    tracking_id: str
    submitted_at: datetime
    updated_at: datetime
    acknowledgement: str
    """`Pending`, `Ok` or `Error`."""
    remarks: tuple[Remark, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class Status:
    """What a lifecycle message (CDAR) says of one invoice."""

    invoice_number: str
    seller: str
    code: str
    reasons: tuple[Remark, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class Deposit:
    state: str
    errors: tuple[Remark, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class PublicInvoice:
    id: int
    number: str
    date: str
    total: Decimal | None
    status: str
    comment: str
    deposit: str


@contextmanager
def _reading(reply: Reply, *, any_status: bool = False) -> Iterator[Any]:
    if reply.status // 100 != 2 and not any_status:
        raise reply.unreadable()
    try:
        yield reply.json()
    except (LookupError, TypeError, AttributeError, ValueError, ArithmeticError):
        raise reply.unreadable() from None


def _text(value: object) -> str:
    if not isinstance(value, str | None):
        raise TypeError
    return storable(value or "")[:2000]


def _id(value: object) -> str:
    if not isinstance(value, str) or not (0 < len(value) <= 64 and value.isprintable()):
        raise ValueError
    return value


def _amount(value: Any) -> Decimal:
    amount = Decimal(value)
    if not amount.is_finite():
        raise ValueError
    return abs(amount)


def _moment(value: str) -> datetime:
    moment = datetime.fromisoformat(value)
    if not 2000 < moment.year < 3000:
        raise ValueError
    return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)


def _flow(fields: Any) -> Flow:
    acknowledgement = fields.get("acknowledgement") or {"status": "Pending"}
    details = sorted(acknowledgement.get("details") or (), key=lambda d: d["level"] != "Error")
    return Flow(
        id=_id(fields["flowId"]),
        tracking_id=_text(fields.get("trackingId")),
        submitted_at=_moment(fields["submittedAt"]),
        updated_at=_moment(fields.get("updatedAt") or fields["submittedAt"]),
        acknowledgement=_text(acknowledgement["status"]),
        remarks=tuple(Remark(_text(d["reasonCode"]), _text(d["reasonMessage"])) for d in details),
    )


def flow(reply: Reply) -> Flow:
    with _reading(reply) as answer:
        return _flow(answer)


def flows(reply: Reply) -> tuple[list[Flow], str]:
    """One page of a search, and the cursor of the next."""
    with _reading(reply) as answer:
        # The schema lets `results` be left out, but then something else must show a search.
        found = answer.get("results", [] if {"limit", "filters"} & answer.keys() else None)
        if not isinstance(found, list):
            raise TypeError
        return [_flow(each) for each in found], _text(answer.get("nextCursor"))


def platform_refusal(reply: Reply) -> Remark:
    with _reading(reply, any_status=True) as answer:
        code = _id(answer["errorCode"])
        return Remark(code, _text(answer.get("errorMessage")) or code)


def statuses(reply: Reply) -> list[Status]:
    root = reply.xml()
    if reply.status != 200 or xml.local_name(root) != "CrossDomainAcknowledgementAndResponse":
        raise reply.unreadable()
    return [
        Status(
            invoice_number=xml.text(each, "IssuerAssignedID"),
            seller=xml.text(each, "IssuerTradeParty/GlobalID")[:9],
            code=xml.text(each, "ProcessConditionCode"),
            reasons=tuple(map(_reason, xml.find_all(each, "SpecifiedDocumentStatus"))),
        )
        for each in xml.find_all(root, "AcknowledgementDocument/ReferenceReferencedDocument")
    ]


def _reason(status: xml.Element) -> Remark:
    words = (xml.text(status, "Reason"), xml.text(status, "IncludedNote/Content"))
    return Remark(xml.text(status, "ReasonCode"), " ".join(filter(None, words))[:2000])


def chorus_refusal(reply: Reply) -> Remark | None:
    """A `codeRetour` other than 0 is a failure, even under HTTP 200."""
    with _reading(reply, any_status=True) as answer:
        code = answer["codeRetour"]
        if type(code) is not int:
            raise TypeError
        return Remark(str(code), _text(answer.get("libelle")) or str(code)) if code else None


def deposit_number(reply: Reply) -> str:
    with _reading(reply) as answer:
        return _id(answer["numeroFluxDepot"])


def deposit(reply: Reply) -> Deposit:
    with _reading(reply) as answer:
        state = _id(answer["etatCourantDepotFlux"])
        texts = [
            *(each["libelleErreurDP"] for each in answer.get("listeErreurDP") or ()),
            *(each["libelleErreur"] for each in answer.get("listeErreurTechnique") or ()),
        ]
        return Deposit(state=state, errors=tuple(Remark(state, _text(each)) for each in texts))


def public_invoices(reply: Reply) -> list[PublicInvoice]:
    """The code for an empty search is not published, so any refusal counts as one."""
    if chorus_refusal(reply):
        return []
    with _reading(reply) as answer:
        return [
            PublicInvoice(
                id=int(_id(str(each["identifiantFactureCPP"]))),
                number=_text(each["numeroFacture"]),
                date=_text(each.get("dateFacture"))[:10],
                total=_amount(each["montantTTC"]) if each.get("montantTTC") else None,
                status=_id(each["statut"]),
                comment=_text(each.get("commentaireEtatCourant")),
                deposit=_text(each.get("numeroFluxDepot")),
            )
            for each in answer.get("listeFactures") or ()
        ]
