"""Getting test credentials from the sandbox, which plays every certification authority."""

from typing import Any

from adapters import exact_json
from adapters.credentials import Credential, read_x509
from adapters.document import Facts
from adapters.errors import SetupProblem
from adapters.messages import Message
from adapters.site import Operator
from adapters.wire import Call, Reply, Wire


def call_control(operator: Operator, wire: Wire, path: str, body: Facts) -> Any:
    """POST to one of the sandbox's own `/_control` routes and return its JSON."""
    return _post(operator, wire, path, body).json()


def issue_certificate(operator: Operator, wire: Wire, subject: str) -> Credential:
    """A certificate for an RFC 4514 subject, good for signing and as a TLS client."""
    return read_x509(_post(operator, wire, "certificates", {"subject": subject}).body, "")


def _post(operator: Operator, wire: Wire, path: str, body: Facts) -> Reply:
    call = Call(
        service="sandbox",
        operation="enrol",
        url=operator.sandbox_control(path),
        headers={"Content-Type": "application/json"},
        body=exact_json.dumps(body),
        confidential=True,
    )
    reply = wire.call(call)
    if reply.status != 200:
        reason = reply.body[:200].decode(errors="replace")
        raise SetupProblem(
            "sandbox", Message("The sandbox refused the enrolment: %(reason)s", reason=reason)
        )
    return reply
