"""SdICoop's one operation, RiceviFile, over mutual TLS."""

from base64 import b64encode
from datetime import UTC, datetime

from adapters import xml
from adapters.connections import Tls
from adapters.errors import Invalid, SetupProblem
from adapters.italy import endpoints, replies
from adapters.italy.codes import CHANNEL, SERVICE
from adapters.messages import Message, joined
from adapters.site import Site
from adapters.wire import Call, Wire

_TYPES = "http://www.fatturapa.gov.it/sdi/ws/trasmissione/v1.0/types"
_HEADERS = {
    "Content-Type": "text/xml; charset=utf-8",
    "SOAPAction": '"http://www.fatturapa.it/SdIRiceviFile/RiceviFile"',
}


def hand_in(site: Site, wire: Wire, name: str, content: bytes) -> replies.Intake:
    types, tag = xml.Builder(_TYPES, {"types": _TYPES}), xml.Builder()
    file = [tag("NomeFile", name), tag("File", b64encode(content).decode())]
    call = Call(
        service=SERVICE,
        operation="RiceviFile",
        url=endpoints.url(site.environment, site.operator),
        headers=_HEADERS,
        body=xml.soap_envelope(types("fileSdIAccoglienza", file)),
        tls=_tls(site),
    )
    return replies.read_intake(wire.call(call))


def _tls(site: Site) -> Tls:
    try:
        certificate = site.credential(CHANNEL, datetime.now(UTC))
    except Invalid as error:
        hint = Message("Without an accredited channel, download the file and send it by hand.")
        raise SetupProblem(
            SERVICE, joined((str(error), hint)), code=error.problems[0].code
        ) from None
    return Tls(client=certificate, ca_file=endpoints.ca_file(site.environment, site.operator))
