"""Reading the answer to RiceviFile, which says only that a file has arrived."""

import re
from dataclasses import dataclass

from adapters import xml
from adapters.errors import SetupProblem, Unavailable
from adapters.italy import soap
from adapters.italy.codes import SERVICE
from adapters.messages import Message
from adapters.wire import Reply


@dataclass(frozen=True, slots=True)
class Intake:
    sdi_id: str
    """Empty when the SdI calls the file empty (EI01)."""
    received_at: str


def read_intake(reply: Reply) -> Intake:
    if reply.status in (401, 403):
        raise SetupProblem(
            SERVICE,
            Message("The SdI refused the channel certificate (%(status)s).", status=reply.status),
        )
    try:
        envelope = soap.read(reply.headers.get("Content-Type", ""), reply.body).envelope
    except ValueError:
        raise reply.unreadable() from None
    answer = xml.find(envelope, "rispostaSdIRiceviFile")
    if answer is None:
        fault = xml.text(envelope, "Fault/faultstring") or xml.text(envelope, "Fault/Reason/Text")
        if fault:
            raise Unavailable(
                SERVICE, Message("The SdI answered with a fault: %(fault)s", fault=fault[:300])
            )
        raise reply.unreadable()
    # Errore comes with HTTP 200 and an id of 0.
    error, sdi_id = xml.text(answer, "Errore"), xml.text(answer, "IdentificativoSdI")
    if error == "EI01":
        return Intake("", "")
    if error == "EI02":
        raise Unavailable(SERVICE, Message("The SdI is not available (EI02)."), code=error)
    if error == "EI03":
        raise SetupProblem(
            SERVICE, Message("The SdI has not enabled this channel (EI03)."), code=error
        )
    if error or not re.fullmatch(r"0*[1-9][0-9]{0,17}", sdi_id):
        raise reply.unreadable()
    return Intake(sdi_id, xml.text(answer, "DataOraRicezione")[:40])
