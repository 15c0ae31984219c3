"""The people of an account: invitations, roles, and the second step of signing in."""

import logging
from collections.abc import Mapping
from typing import Any

from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.core.mail import send_mail
from django.db import IntegrityError, transaction
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import gettext as _

from accounts import audit
from accounts.actors import Actor
from accounts.models import Account, Authenticator, User
from accounts.notifications.mail import write
from adapters.errors import Invalid

logger = logging.getLogger(__name__)


def invite(actor: Actor, account: Account, *, email: str, role: str, first_name: str = "") -> User:
    """The person signs in with the address, once `password_link` has given them a password."""
    email = email.lower()
    user = User(username=email, email=email, account=account, role=role, first_name=first_name)
    user.is_staff = True
    user.set_unusable_password()
    try:
        with transaction.atomic():
            audit.save_new(actor, "user.created", user)
    except IntegrityError:
        raise Invalid.at("email", "taken", _("A user with this address exists.")) from None
    return user


@transaction.atomic
def update_user(actor: Actor, user: User, values: Mapping[str, Any]) -> None:
    # Two owners who demote each other at once must not both succeed.
    list(Account.objects.select_for_update(no_key=True, of=["self"]).filter(users=user))
    user.refresh_from_db()
    before = audit.snapshot(user)
    for name, value in values.items():
        setattr(user, name, value)
    changed = audit.save_changed(actor, "user.updated", user, before)
    if str(user.id) == actor.id and not user.is_active:
        raise Invalid.at("is_active", "own_access", _("You cannot end your own access."))
    owners = User.objects.filter(account=user.account_id, role=User.Role.OWNER, is_active=True)
    was_owner = user.account_id and before["role"] == User.Role.OWNER
    if was_owner and changed & {"role", "is_active"} and not owners.exists():
        raise Invalid.at("role", "last_owner", _("An account needs an owner. Name another first."))


def password_link(user: User) -> str:
    """It works for three days, or until the password is set."""
    arguments = [
        urlsafe_base64_encode(str(user.pk).encode()),
        default_token_generator.make_token(user),
    ]
    return settings.FISCAL_BASE_URL + reverse("admin:set_password", args=arguments)


def mail_password_link(user: User) -> bool:
    """Sent at once and never queued, so that the link is stored nowhere."""
    template = "password_reset" if user.has_usable_password() else "invitation"
    language = user.language or (user.account.language if user.account else "en")
    subject, text = write(template, language, {"user": user, "link": password_link(user)})
    try:
        send_mail(subject, text, None, [user.email])
    except Exception:  # Each mail backend has errors of its own.
        logger.warning("A password link could not be mailed.", exc_info=True)
        return False
    return True


def check_code(user: User, code: str, *, confirmed: bool = True) -> Authenticator:
    with transaction.atomic():
        device = (
            Authenticator.objects.select_for_update().filter(user=user, confirmed=confirmed).first()
        )
        is_right = device is not None and device.verify_token("".join(code.split()))
    if device is None or not is_right:
        message = _("That code is wrong or was used. Wait for the next one and try again.")
        raise Invalid.at("code", "wrong_code", message)
    return device  # type: ignore[no-any-return]


def turn_on_second_step(actor: Actor, user: User, code: str) -> Authenticator:
    device = check_code(user, code, confirmed=False)
    with transaction.atomic():
        device.confirmed = True
        device.save(update_fields=["confirmed"])
        audit.record(actor, "user.second_step_on", user)
    return device


@transaction.atomic
def turn_off_second_step(actor: Actor, user: User) -> None:
    Authenticator.objects.filter(user=user).delete()
    audit.record(actor, "user.second_step_off", user)


def has_second_step(user: User) -> bool:
    return bool(Authenticator.objects.filter(user=user, confirmed=True).exists())
