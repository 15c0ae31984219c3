"""Which voucher a document is, and in which series it is numbered."""

from dataclasses import dataclass
from typing import Self

from adapters.argentina import codes, dates
from adapters.argentina.codes import VoucherType
from adapters.argentina.parties import condition_of
from adapters.document import Document, Facts, Kind
from adapters.errors import Invalid
from adapters.messages import Message
from adapters.site import Till

FCE, RECEIPT = "FCE", "RECIBO"
"""Requested document types: the FCE invoice or receipt of the class the parties call for."""


@dataclass(frozen=True, slots=True)
class Series:
    point_of_sale: int
    voucher_type: int

    def __str__(self) -> str:
        return f"{self.point_of_sale:05}-{self.voucher_type:03}"

    @classmethod
    def parse(cls, key: str) -> Self:
        return cls(*map(int, key.split("-")))


def series_of(document: Document, till: Till) -> Series:
    if document.contingency:
        return Series(document.contingency["point_of_sale"], int(document.document_type))
    point = cae_point(document.issuer.country_config, till.number)
    return Series(point, int(document.document_type))


def cae_point(config: Facts, till_number: int) -> int:
    point: int = config.get("point_of_sale", till_number)
    return point


def issuable_types(issuer_condition: str) -> list[int]:
    is_registered = issuer_condition in ("", codes.REGISTERED)
    return [t.code for t in codes.VOUCHER_TYPES.values() if (t.family != "C") == is_registered]


def type_of(document: Document) -> VoucherType:
    return codes.VOUCHER_TYPES[int(document.document_type)]


def concept_of(document: Document) -> int:
    services = {line.kind == "service" for line in document.lines}
    if len(services) > 1:
        return dates.GOODS_AND_SERVICES
    return dates.SERVICES if True in services else dates.GOODS


def ordinary_type(document: Document) -> VoucherType:
    """What the parties call for. A note follows its original, FCE or not (10040)."""
    if document.kind == Kind.SALE:
        return _existing(_family(document), Kind.SALE, is_fce=False)
    if document.original is None:
        message = Message("An Argentine note must refer to the voucher that it corrects.")
        raise Invalid.at("references_invoice_id", "original_required", message)
    original = codes.VOUCHER_TYPES[int(document.original.record.document_type)]
    return _existing(original.family, document.kind, is_fce=original.is_fce)


def final_type(document: Document, ordinary: VoucherType, *, over_fce_limit: bool) -> VoucherType:
    """The ordinary type, its receipt, or its FCE where asked for or compulsory (Ley 27.440)."""
    requested = document.document_type.strip().upper().lstrip("0")
    chosen = ordinary
    if document.kind == Kind.SALE:
        asked, receipt = requested in (FCE, "201", "206", "211"), codes.RECEIPTS[ordinary.family]
        if asked or (over_fce_limit and _fce_binds(document, ordinary)):
            chosen = _existing(ordinary.family, Kind.SALE, is_fce=True)
        elif requested in (RECEIPT, str(receipt.code)):
            return receipt
    if requested not in ("", str(chosen.code), chosen.letter, FCE if chosen.is_fce else ""):
        message = Message(
            "For these parties and this amount the voucher is type %(code)s, %(name)s. Leave "
            "document_type out, or check the buyer's taxpayer_type.",
            code=chosen.code,
            name=chosen.name,
        )
        raise Invalid.at("document_type", "document_type_mismatch", message)
    return chosen


def _family(document: Document) -> str:
    if document.issuer.taxpayer_type != codes.REGISTERED:
        return "C"
    family = codes.VAT_CONDITIONS[condition_of(document.buyer)].receives
    restricted = document.issuer.country_config.get("class_a") == "withholding"
    return "ALEY" if family == "A" and restricted else family


def _fce_binds(document: Document, ordinary: VoucherType) -> bool:
    receives_fce = document.buyer and document.buyer.country_config.get("receives_fce")
    is_mipyme = document.issuer.country_config.get("mipyme")
    return bool(is_mipyme and receives_fce) and ordinary.family != "ALEY"


def _existing(family: str, kind: Kind, *, is_fce: bool) -> VoucherType:
    found = codes.find_type(family, kind, is_fce=is_fce)
    if found is None:
        message = Message("ARCA has no FCE for an issuer whose class A is subject to withholding.")
        raise Invalid.at("document_type", "document_type_unsupported", message)
    return found
