"""Queueing mail. A row is written with its cause; the text is composed when it is sent."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.conf import settings
from django.template.loader import render_to_string
from django.utils import translation

from accounts.background import nudge
from accounts.models import Alert, Mail, TenantModel
from adapters.printing import File


@dataclass(frozen=True, slots=True, kw_only=True)
class Letter:
    subject: str
    text: str
    reply_to: str = ""
    attachments: Sequence[File] = ()


def queue_mail(kind: str, target: TenantModel, recipient: str) -> None:
    account_id, live = target.owner()
    assert account_id, "Every mail belongs to an account."
    Mail.objects.create(
        account_id=account_id, live=bool(live), kind=kind, target_id=target.id, recipient=recipient
    )
    nudge("notifications")


def write(template: str, language: str, context: dict[str, Any]) -> tuple[str, str]:
    """The subject, which is a template's first line, and the text.

    `mail/{template}.{language}.txt` is taken where it exists, and else `mail/{template}.txt`.
    """
    variants = (f".{language}", f".{language.partition('-')[0]}", "")
    names = [f"mail/{template}{variant}.txt" for variant in variants]
    with translation.override(language):
        subject, _, text = render_to_string(names, context).partition("\n")
    return subject.strip(), text.strip() + "\n"


def _compose_alert(alert_id: UUID) -> Letter:
    alert = Alert.objects.select_related("account", "company").get(id=alert_id)
    context = {
        "alert": alert,
        "name": " ".join(str(alert.company or alert.account).split()),
        "summary": " ".join(alert.message.split()),
        "base_url": settings.FISCAL_BASE_URL,
    }
    subject, text = write("alert", alert.account.language, context)
    return Letter(subject=subject, text=text)


COMPOSERS: dict[str, Callable[[UUID], Letter]] = {"alert": _compose_alert}
"""By `Mail.kind`. Packages above this one add theirs when they connect their receivers."""

SHOP_TARGETS: dict[str, type[TenantModel]] = {}
"""By `Mail.kind`, the model of targets that have a `location`. Such mail is shown in its zone."""
