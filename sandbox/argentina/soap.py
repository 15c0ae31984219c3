"""SOAP envelopes as ARCA reads and writes them."""

from collections.abc import Iterable, Mapping
from typing import Any

from lxml import etree

from sandbox.messages import Refusal, Request, Response

FEV1 = "http://ar.gov.afip.dif.FEV1/"
SOAP_11 = "http://schemas.xmlsoap.org/soap/envelope/"
SOAP_12 = "http://www.w3.org/2003/05/soap-envelope"
_AXIS = "http://xml.apache.org/axis/"

Note = tuple[int, str]
"""The code and text of an error or an observation."""


def parse(data: bytes) -> etree._Element:
    return etree.fromstring(data, etree.XMLParser(resolve_entities=False, no_network=True))


def body_of(request: Request) -> etree._Element:
    try:
        envelope = parse(request.body)
    except etree.XMLSyntaxError:
        raise Refusal(Response(400)) from None
    for version in (SOAP_11, SOAP_12):
        if envelope.tag == f"{{{version}}}Envelope":
            found = envelope.find(f"{{{version}}}Body/*")
            if found is not None:
                return found
    raise fault("The request is not a SOAP envelope with a body.")


def action_of(request: Request) -> str:
    """SOAP 1.1 names the operation in a header, SOAP 1.2 in the content type."""
    named = request.headers.get("SOAPAction") or request.headers.get_param("action") or ""
    return str(named).strip('"')


def respond(content: etree._Element, *, status: int = 200, header: Any = None) -> Response:
    envelope = etree.Element(f"{{{SOAP_11}}}Envelope", nsmap={"soap": SOAP_11})
    if header is not None:
        etree.SubElement(envelope, f"{{{SOAP_11}}}Header").append(header)
    etree.SubElement(envelope, f"{{{SOAP_11}}}Body").append(content)
    body = etree.tostring(envelope, encoding="utf-8", xml_declaration=True)
    return Response(status, body, "text/xml; charset=utf-8")


def fault(text: str, code: str = "soap:Client") -> Refusal:
    element = etree.Element(f"{{{SOAP_11}}}Fault", nsmap={"soap": SOAP_11})
    etree.SubElement(element, "faultcode", nsmap={"ns1": _AXIS}).text = code
    etree.SubElement(element, "faultstring").text = text
    return Refusal(respond(element, status=500))


def element(name: str, content: Any, namespace: str = FEV1) -> etree._Element:
    """A mapping gives children, a list in it repeats its name, and `None` is left out."""
    made = etree.Element(etree.QName(namespace or None, name), nsmap=_default(namespace))
    if not isinstance(content, Mapping):
        made.text = str(content) or None
        return made
    for key, value in content.items():
        for each in value if isinstance(value, list) else [value]:
            if each is not None:
                made.append(element(key, each, namespace))
    return made


def _default(namespace: str) -> Any:
    return {None: namespace} if namespace else None


def listed(name: str, notes: Iterable[Note]) -> dict[str, Any] | None:
    entries = [{"Code": code, "Msg": text} for code, text in notes]
    return {name: entries} if entries else None


def errors(*notes: Note) -> dict[str, Any]:
    return {"Errors": listed("Err", notes)}
