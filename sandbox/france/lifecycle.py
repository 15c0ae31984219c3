"""Writes the CDAR message that carries an invoice's status."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any
from uuid import uuid4

from lxml import etree
from lxml.builder import ElementMaker

_STANDARD = "urn:un:unece:uncefact:data:standard"
_PREFIXES = {
    "rsm": f"{_STANDARD}:CrossDomainAcknowledgementAndResponse:100",
    "ram": f"{_STANDARD}:ReusableAggregateBusinessInformationEntity:100",
    "udt": f"{_STANDARD}:UnqualifiedDataType:100",
    "qdt": f"{_STANDARD}:QualifiedDataType:100",
}
rsm, ram, udt, qdt = (ElementMaker(namespace=each, nsmap=_PREFIXES) for each in _PREFIXES.values())
_OF_TRANSMISSION = ("200", "201", "202", "203", "213")


def message(
    invoice: Mapping[str, Any], status: str, reason_code: str | None, reason: str, now: datetime
) -> str:
    def issued() -> Any:
        return ram.IssueDateTime(udt.DateTimeString(f"{now:%Y%m%d%H%M%S}", format="204"))

    def seller() -> Any:
        return ram.GlobalID(invoice["seller"], schemeID="0002")

    cited = ram.ReferenceReferencedDocument(
        ram.IssuerAssignedID(invoice["number"]),
        ram.TypeCode(invoice["type"]),
        ram.FormattedIssueDateTime(qdt.DateTimeString(invoice["date"], format="102")),
        ram.ProcessConditionCode(status),
        ram.IssuerTradeParty(seller()),
    )
    if reason_code:
        cited.append(ram.SpecifiedDocumentStatus(ram.ReasonCode(reason_code), ram.Reason(reason)))
    root = rsm.CrossDomainAcknowledgementAndResponse(
        rsm.ExchangedDocumentContext(
            ram.GuidelineSpecifiedDocumentContextParameter(
                ram.ID("urn.cpro.gouv.fr:1p0:CDV:invoice")
            )
        ),
        rsm.ExchangedDocument(
            ram.ID(str(uuid4())),
            issued(),
            ram.SenderTradeParty(ram.RoleCode("WK")),
            ram.RecipientTradeParty(seller(), ram.RoleCode("SE")),
        ),
        rsm.AcknowledgementDocument(
            ram.MultipleReferencesIndicator(udt.Indicator("false")),
            ram.TypeCode("305" if status in _OF_TRANSMISSION else "23"),
            issued(),
            cited,
        ),
    )
    return etree.tostring(root, encoding="unicode")
