"""Sending queued mail through Django's backend, and honouring what bounces.

No backend takes an idempotency key, so a timeout can send a mail twice, with one Message-ID.
"""

import logging
from contextlib import suppress
from datetime import timedelta
from email.utils import parseaddr
from smtplib import SMTPRecipientsRefused
from typing import Any
from uuid import UUID

from anymail.exceptions import AnymailRecipientsRefused
from django.conf import settings
from django.core.mail import EmailMessage
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import audit
from accounts.actors import Actor
from accounts.background import nudge
from accounts.leases import Lease, is_free
from accounts.models import BlockedAddress, Mail
from accounts.notifications.mail import COMPOSERS, Letter
from adapters.errors import Invalid

RETRY_WAITS = tuple(timedelta(minutes=minutes) for minutes in (1, 5, 15, 60, 240, 1440, 1440))
LEASE = timedelta(minutes=5)
PERMANENT_BOUNCES = ("HardBounce", "BadEmailAddress")

Status = Mail.Status

logger = logging.getLogger(__name__)


def mail_due(*, force: bool, limit: int | None) -> list[UUID]:
    pending = Mail.objects.filter(is_free(), status=Status.PENDING)
    due = pending if force else pending.filter(next_attempt_at__lte=timezone.now())
    return list(due.order_by("next_attempt_at").values_list("id", flat=True)[:limit])


def send(mail_id: UUID, *, force: bool) -> None:
    row = Mail.objects.filter(id=mail_id, status=Status.PENDING)
    lease = Lease(row if force else row.filter(next_attempt_at__lte=timezone.now()), LEASE)
    if not lease.take():
        return
    mail = Mail.objects.get(id=mail_id)
    result = {"next_attempt_at": None, "error": "", "tries": mail.tries + 1, **_try(mail)}
    # A report of delivery or a bounce may have overtaken us, and then it stands.
    lease.release(**result)


@transaction.atomic
def resend(actor: Actor, mail: Mail, recipient: str) -> Mail:
    """As a new mail, since a receiver drops a second one with the same Message-ID."""
    if _is_blocked(recipient):
        message = _("Mail to this address bounced or was reported as spam, so it is blocked.")
        raise Invalid.at("recipient", "address_blocked", message)
    same = {name: getattr(mail, name) for name in ("account_id", "live", "kind", "target_id")}
    again = Mail.objects.create(recipient=recipient, **same)
    audit.record(actor, "mail.resent", mail, changes={"recipient": recipient})
    nudge("notifications")
    return again


@transaction.atomic
def unblock(actor: Actor, address: BlockedAddress) -> None:
    audit.record(actor, "blocked_address.deleted", address, changes={"email": address.email})
    address.delete()


def note_tracking(event: Any, **_signal: Any) -> None:
    """Receives Postmark's reports through django-anymail."""
    kind = event.esp_event.get("Type")
    if event.recipient and (kind in PERMANENT_BOUNCES or event.event_type == "complained"):
        _block(event.recipient, event.description or kind or event.event_type)
    outcomes = {
        "delivered": Status.DELIVERED,
        "bounced": Status.BOUNCED,
        "rejected": Status.BOUNCED,
    }
    # By our own id, because a report can come before the message id is stored.
    with suppress(KeyError, ValueError):
        mail = Mail.objects.filter(id=UUID(event.metadata["mail_id"]))
        status = outcomes[event.event_type]
        error = event.description or "" if status == Status.BOUNCED else ""
        mail.update(
            status=status, next_attempt_at=None, error=error, message_id=event.message_id or ""
        )


def _try(mail: Mail) -> dict[str, Any]:
    if _is_blocked(mail.recipient):
        return {"status": Status.SUPPRESSED}
    try:
        message = _message(mail, COMPOSERS[mail.kind](mail.target_id))
        message.send()
    except Exception as error:
        if _is_hard_bounce(error):
            _block(mail.recipient, "The mail server refused the address.")
            return {"status": Status.BOUNCED, "error": "The mail server refused the address."}
        logger.warning("Mail %s was not sent.", mail.id, exc_info=True)
        reason = f"{type(error).__name__}: {error}"[:500].replace("\0", "")
        if mail.tries >= len(RETRY_WAITS):
            return {"status": Status.FAILED, "error": reason}
        return {"next_attempt_at": timezone.now() + RETRY_WAITS[mail.tries], "error": reason}
    given_id = getattr(getattr(message, "anymail_status", None), "message_id", None)
    return {
        "status": Status.SENT,
        "sent_at": timezone.now(),
        "subject": message.subject,
        "message_id": given_id or message.extra_headers["Message-ID"],
    }


def _message(mail: Mail, letter: Letter) -> EmailMessage:
    domain = parseaddr(settings.DEFAULT_FROM_EMAIL)[1].rpartition("@")[2]
    message = EmailMessage(
        subject=" ".join(letter.subject.split()),
        body=letter.text,
        to=[mail.recipient],
        reply_to=[letter.reply_to] if letter.reply_to else None,
        headers={"Message-ID": f"<{mail.id}@{domain}>", "Auto-Submitted": "auto-generated"},
    )
    for file in letter.attachments:
        message.attach(file.name, file.content, _binary(file.media_type))
    message.metadata = {"mail_id": str(mail.id)}  # type: ignore[attr-defined]
    return message


def _binary(media_type: str) -> str:
    """Django recodes a text attachment, which would break a signed document."""
    bare = media_type.partition(";")[0].strip()
    if bare == "text/xml":
        return "application/xml"
    return "application/octet-stream" if bare.startswith("text/") else bare


def _is_hard_bounce(error: Exception) -> bool:
    if isinstance(error, SMTPRecipientsRefused):
        # 5.7.x is about our own standing with the server (RFC 3463), not about the address.
        return all(
            code in (550, 551, 553) and b"5.7." not in text and b"relay" not in text.lower()
            for code, text in error.recipients.values()
        )
    return isinstance(error, AnymailRecipientsRefused)


def _is_blocked(address: str) -> bool:
    return BlockedAddress.objects.filter(email=address.lower()).exists()


def _block(address: str, reason: str) -> None:
    BlockedAddress.objects.get_or_create(email=address.lower(), defaults={"reason": reason})
