"""Replies as verdicts. One that cannot be read is an outage, never a rejection."""

from adapters.records import Outcome, Remark, Verdict
from adapters.wire import Reply


def verdict_in(reply: Reply) -> Verdict:
    match reply.status, reply.json():
        case 200, {"status": "accepted", "receipt": str(receipt)}:
            return Verdict(Outcome.ACCEPTED, receipt)
        case 200, {"status": "rejected", "code": str(code), "message": str(message)}:
            return Verdict(Outcome.REJECTED, remarks=(Remark(code, message),))
    raise reply.unreadable()


def is_unknown(reply: Reply) -> bool:
    """A proxy's own 404 says nothing about what the authority holds."""
    return reply.status == 404 and reply.json() == {"status": "unknown"}
