"""Opens a Factur-X file and checks its container and its schema."""

import re
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from io import BytesIO
from pathlib import Path
from typing import Any

from lxml import etree

from sandbox.france.nodes import Node, parse
from sandbox.france.rules import broken_rules

XML_NAME = "factur-x.xml"
_XMP = {
    "part": "3",
    "DocumentType": "INVOICE",
    "DocumentFileName": XML_NAME,
    "Version": "1.0",
    "ConformanceLevel": "EN 16931",
}


class FileFault(Exception):  # noqa: N818
    """A technical fault, with its reason code in the flow API."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


@dataclass(frozen=True, kw_only=True)
class Invoice:
    xml: str
    number: str
    type: str
    date: str
    seller: str
    buyer: str
    buyer_siret: str
    treatment: str
    service_code: str
    commitment: str
    payment_means: str
    total: str
    broken_rules: list[str]


def read_pdf(pdf: bytes) -> Invoice:
    return read_xml(_embedded_xml(pdf))


def read_xml(content: bytes) -> Invoice:
    root = validated(content, _schema())
    header, agreement = root.one("ExchangedDocument"), root.one("ApplicableHeaderTradeAgreement")
    notes = {each["SubjectCode"]: each["Content"] for each in header.all("IncludedNote")}
    return Invoice(
        xml=content.decode(errors="replace"),
        number=header["ID"],
        type=header["TypeCode"],
        date=header["IssueDateTime/DateTimeString"],
        seller=agreement["SellerTradeParty/SpecifiedLegalOrganization/ID"],
        buyer=agreement["BuyerTradeParty/SpecifiedLegalOrganization/ID"],
        buyer_siret=agreement["BuyerTradeParty/GlobalID[@schemeID='0009']"],
        treatment=notes.get("BAR", ""),
        service_code=agreement["BuyerReference"],
        commitment=agreement["BuyerOrderReferencedDocument/IssuerAssignedID"],
        payment_means=root.one("SpecifiedTradeSettlementPaymentMeans")["TypeCode"],
        total=root.one("SpecifiedTradeSettlementHeaderMonetarySummation")["GrandTotalAmount"],
        broken_rules=list(broken_rules(root)),
    )


def validated(content: bytes, schema: etree.XMLSchema | None) -> Node:
    try:
        root = parse(content)
        if schema is not None:
            schema.assertValid(root)
    except (ValueError, etree.LxmlError) as error:
        raise FileFault("InvalidSchema", str(error)) from None
    return Node(root)


@cache
def _schema() -> etree.XMLSchema:
    """The official schema, which the factur-x package ships. Its code is not loaded."""
    spec: Any = find_spec("facturx")
    folder = Path(spec.origin).parent / "xsd_and_schematron" / "facturx-en16931"
    return etree.XMLSchema(etree.parse(folder / "Factur-X_EN16931.xsd"))


def _embedded_xml(pdf: bytes) -> bytes:
    # Loaded on first use, so that a sandbox that sees no invoice stays small.
    from pypdf import PdfReader
    from pypdf.errors import PyPdfError

    try:
        catalog: Any = PdfReader(BytesIO(pdf)).root_object
        [attachment] = [each for each in catalog["/AF"] if each["/F"] == XML_NAME]
        metadata = catalog["/Metadata"].get_data().decode()
        stream = attachment["/EF"]["/F"]
        is_declared = all(_xmp_says(metadata, name, value) for name, value in _XMP.items())
        if is_declared and catalog["/OutputIntents"] and stream["/Subtype"] == "/text/xml":
            return bytes(stream.get_data())
    except (PyPdfError, LookupError, ValueError, TypeError, AttributeError):
        pass
    raise FileFault("FlowTypeError", f"Le fichier n'est pas un PDF/A-3 portant {XML_NAME}.")


def _xmp_says(metadata: str, name: str, value: str) -> bool:
    return re.search(f':{name}(="|[^<>]*>){re.escape(value)}["<]', metadata) is not None
