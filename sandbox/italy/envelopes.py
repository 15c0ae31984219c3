"""SOAP as SdICoop speaks it: MTOM even where nothing is attached."""

from uuid import uuid4

from lxml import etree
from lxml.builder import E, ElementMaker

from sandbox.italy.structure import Element
from sandbox.messages import Response

SOAP = "http://schemas.xmlsoap.org/soap/envelope/"
TYPES = "http://www.fatturapa.gov.it/sdi/ws/trasmissione/v1.0/types"
_XOP = "http://www.w3.org/2004/08/xop/include"
_soap = ElementMaker(namespace=SOAP, nsmap={"soapenv": SOAP})
_types = ElementMaker(namespace=TYPES, nsmap={"ns2": TYPES})


def receipt(sdi_id: str, received_at: str, error: str = "") -> Response:
    fields = [E.IdentificativoSdI(sdi_id), E.DataOraRicezione(received_at)]
    answer = _types.rispostaSdIRiceviFile(*fields, *([E.Errore(error)] if error else []))
    content_type, body = _mtom(answer)
    return Response(200, body, content_type)


def fault(reason: str) -> Response:
    body = _envelope(_soap.Fault(E.faultcode("soapenv:Client"), E.faultstring(reason)))
    return Response(500, body, "text/xml; charset=utf-8")


def notification(
    operation: str, sdi_id: str, name: str, content: bytes
) -> tuple[dict[str, str], bytes]:
    """The headers and body of a call to TrasmissioneFatture."""
    include = ElementMaker(namespace=_XOP, nsmap={"xop": _XOP}).Include(href="cid:file%40sdi")
    fields = [E.IdentificativoSdI(sdi_id), E.NomeFile(name), E.File(include)]
    content_type, body = _mtom(_types(operation[0].lower() + operation[1:], *fields), content)
    action = f'"http://www.fatturapa.it/TrasmissioneFatture/{operation}"'
    return {"Content-Type": content_type, "SOAPAction": action}, body


def _envelope(content: Element) -> bytes:
    envelope = _soap.Envelope(_soap.Body(content))
    return etree.tostring(envelope, encoding="UTF-8", xml_declaration=True)


def _mtom(content: Element, attachment: bytes = b"") -> tuple[str, bytes]:
    boundary = f"MIMEBoundary_{uuid4().hex}"
    parts = [("root", 'application/xop+xml; charset=UTF-8; type="text/xml"', _envelope(content))]
    if attachment:
        parts.append(("file", "application/octet-stream", attachment))
    body = b"".join(
        f"--{boundary}\r\nContent-Type: {media_type}\r\nContent-Transfer-Encoding: binary\r\n"
        f"Content-ID: <{name}@sdi>\r\n\r\n".encode()
        + data
        + b"\r\n"
        for name, media_type, data in parts
    )
    content_type = (
        f'multipart/related; boundary="{boundary}"; type="application/xop+xml"; '
        'start="<root@sdi>"; start-info="text/xml"'
    )
    return content_type, body + f"--{boundary}--\r\n".encode()
