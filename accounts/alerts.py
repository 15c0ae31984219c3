"""Alerts: shown on the console's home page while open, and mailed to the account once."""

import logging
from datetime import datetime
from typing import TYPE_CHECKING

from django.db import transaction
from django.db.models import Model
from django.utils import timezone, translation

from accounts.messages import as_json, translated
from accounts.models import Account, Alert, Company
from accounts.notifications.mail import queue_mail
from adapters.messages import Message

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

logger = logging.getLogger(__name__)


def raise_alert(
    about: Company | Account,
    code: str,
    message: "StrOrPromise",
    *,
    key: str = "",
    target: Model | None = None,
    deadline: datetime | None = None,
) -> None:
    """Does nothing while an alert with this code and key is open.

    A lazy text or a `Message` is stored and mailed in the account's language. The console shows
    a `Message` in its reader's.
    """
    company = about if isinstance(about, Company) else None
    account = about.account if isinstance(about, Company) else about
    with translation.override(account.language):
        text = translated(message)
        alert = Alert(
            account=account,
            live=company.live if company else True,
            company=company,
            code=code,
            key=key,
            message=text,
            kept_messages={text: as_json(message)} if isinstance(message, Message) else None,
            target_type=target._meta.label_lower if target else "",
            target_id=str(target.pk) if target else "",
            deadline=deadline,
        )
    with transaction.atomic():
        Alert.objects.bulk_create([alert], ignore_conflicts=True)
        if not Alert.objects.filter(id=alert.id).exists():
            return
        for recipient in _recipients(account):
            queue_mail("alert", alert, recipient)
    logger.warning("Alert %s for account %s.", code, account.id)


def resolve_alert(about: Company | Account, code: str, key: str = "") -> None:
    whose = (
        {"company": about} if isinstance(about, Company) else {"account": about, "company": None}
    )
    still_open = Alert.objects.filter(code=code, key=key, resolved_at=None, **whose)
    still_open.update(resolved_at=timezone.now())


def _recipients(account: Account) -> set[str]:
    owners = account.users.filter(role="owner", is_active=True).values_list("email", flat=True)
    return {address.lower() for address in (account.email, *owners) if address}
