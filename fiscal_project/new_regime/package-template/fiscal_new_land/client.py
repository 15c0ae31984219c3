"""The calls. They go through the given `Wire`, which bounds and logs them."""

from adapters.errors import SetupProblem
from adapters.messages import Message
from adapters.records import Artifact, Outcome, Verdict
from adapters.site import Site
from adapters.wire import Call, Reply, Wire
from fiscal_new_land import replies
from fiscal_new_land.endpoints import SERVICE, base_url


def submit(site: Site, wire: Wire, artifact: Artifact) -> Verdict:
    return replies.verdict_in(_call(site, wire, "submit", "/documents", artifact.content))


def look_up(site: Site, wire: Wire, artifact: Artifact) -> Verdict:
    reply = _call(site, wire, "look_up", f"/documents/{artifact.fiscal_id}")
    return Verdict(Outcome.ABSENT) if replies.is_unknown(reply) else replies.verdict_in(reply)


def check_establishment(site: Site, wire: Wire) -> None:
    path = f"/establishments/{site.issuer.tax_id}/{site.config['establishment']}"
    reply = _call(site, wire, "check_establishment", path)
    if replies.is_unknown(reply):
        raise SetupProblem(SERVICE, Message("The tax office does not know this establishment."))
    if reply.status != 200:
        raise reply.unreadable()


def _call(site: Site, wire: Wire, operation: str, path: str, body: bytes = b"") -> Reply:
    call = Call(
        service=SERVICE,
        operation=operation,
        method="POST" if body else "GET",
        url=base_url(site) + path,
        headers={"Content-Type": "application/json"},
        body=body,
    )
    return wire.call(call)
