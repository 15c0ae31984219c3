"""An account's life: sign-up, changes, suspension and cancellation."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import audit
from accounts.actors import Actor
from accounts.background import nudge
from accounts.errors import Conflict, Forbidden
from accounts.keys import create_api_key
from accounts.models import Account, User
from accounts.operator_settings import operator
from accounts.setup.configuration import assign
from adapters.errors import Invalid
from adapters.site import Environment

Status = Account.Status
EDITABLE = ("name", "email", "language")
OPERATORS_FIELDS = ("is_partner", "partner", "external_id")


@dataclass(frozen=True, slots=True)
class OpenedAccount:
    account: Account
    test_key: str
    live_key: str | None
    """None when a partner's test key asked, because a test key never yields a live one."""


def check_signup_is_open() -> None:
    if not operator().flag("SIGNUP"):
        raise Forbidden("signup_closed", _("Sign-up is off. Ask the operator for an account."))


def editable_by(actor: Actor) -> tuple[str, ...]:
    return EDITABLE + OPERATORS_FIELDS if actor.sees_all_accounts else EDITABLE


@transaction.atomic
def add_account(actor: Actor, values: Mapping[str, Any]) -> Account:
    """By the operator, by a partner for a merchant, or by anyone while sign-up is on."""
    account = Account(partner=_partner_behind(actor))
    _assign(actor, account, values)
    audit.save_new(actor, "account.created", account)
    nudge("billing")
    return account


@transaction.atomic
def create_account(actor: Actor, values: Mapping[str, Any]) -> OpenedAccount:
    """With its first keys. A `password` also makes an owner, who signs in with the address."""
    account = add_account(actor, values)
    may_go_live = actor.live is not False or account.partner is None
    if password := values.get("password"):
        if not may_go_live:
            raise Forbidden("live_key_required", _("A test key cannot make a console login."))
        _add_owner(actor, account, password)
    maker = replace(actor, live=None)
    test_key = create_api_key(maker, account.id, live=False, name=_("First test key"))[1]
    live_key = None
    if may_go_live:
        live_key = create_api_key(maker, account.id, live=True, name=_("First live key"))[1]
    return OpenedAccount(account, test_key, live_key)


def update_account(actor: Actor, account: Account, values: Mapping[str, Any]) -> Account:
    with _changing(actor, account, "account.updated"):
        _assign(actor, account, values)
    return account


def suspend_account(actor: Actor, account: Account, *, by: str = "") -> Account:
    """Its keys get a 403. Documents that were already issued still reach their authority."""
    by = by or _authority_of(actor, account)
    with _changing(actor, account, "account.suspended"):
        if account.status == Status.CANCELLED:
            raise Conflict("account_cancelled", _("The account is cancelled."))
        if account.status == Status.ACTIVE or by == Account.Suspender.OPERATOR:
            account.status, account.suspended_by = Status.SUSPENDED, by
    return account


def restore_account(actor: Actor, account: Account, *, by: str = "") -> Account:
    """Only the operator may undo a cancellation, or a suspension that another imposed."""
    by = by or _authority_of(actor, account)
    with _changing(actor, account, "account.restored"):
        own_doing = account.status == Status.SUSPENDED and account.suspended_by == by
        if not (own_doing or by == Account.Suspender.OPERATOR or account.status == Status.ACTIVE):
            raise Forbidden("operator_only", _("Only the operator can restore this account."))
        account.status, account.suspended_by, account.cancelled_at = Status.ACTIVE, "", None
    return account


def cancel_account(actor: Actor, account: Account) -> Account:
    """It can be read and exported for 90 days more. Nothing is deleted."""
    with _changing(actor, account, "account.cancelled"):
        if account.suspended_by == Account.Suspender.OPERATOR and not actor.sees_all_accounts:
            raise Forbidden("operator_only", _("Only the operator can cancel this account."))
        account.status, account.suspended_by = Status.CANCELLED, ""
        account.cancelled_at = account.cancelled_at or timezone.now()
        nudge("billing")
    return account


def _assign(actor: Actor, account: Account, values: Mapping[str, Any]) -> None:
    assign(account, values, editable_by(actor))
    others = Account.objects.exclude(id=account.id)
    if account.external_id and others.filter(external_id=account.external_id).exists():
        raise Invalid.at("external_id", "taken", _("Another account has this tenant id."))
    if account.is_partner and account.partner_id:
        raise Invalid.at("partner", "invalid", _("A partner cannot have a partner itself."))
    if not account.is_partner and others.filter(partner=account.id).exists():
        raise Invalid.at("is_partner", "invalid", _("Give its merchants another partner first."))


@contextmanager
def _changing(actor: Actor, account: Account, action: str) -> Iterator[None]:
    with transaction.atomic():
        account.refresh_from_db(from_queryset=Account.objects.select_for_update(no_key=True))
        if actor.live is False and account.companies.filter(environment=Environment.PRODUCTION):
            message = _("This account issues real documents, so only a live key can change it.")
            raise Forbidden("live_key_required", message)
        before = audit.snapshot(account)
        yield
        audit.save_changed(actor, action, account, before)


def _authority_of(actor: Actor, account: Account) -> str:
    if actor.sees_all_accounts:
        return Account.Suspender.OPERATOR
    if account.partner_id and account.partner_id == actor.account_id:
        return Account.Suspender.PARTNER
    raise Forbidden(
        "not_a_partner", _("Only its partner or the operator can do this to an account.")
    )


def _partner_behind(actor: Actor) -> Account | None:
    if actor.sees_all_accounts:
        return None
    if actor.account_id is None:
        check_signup_is_open()
        return None
    partner = Account.objects.filter(id=actor.account_id, is_partner=True).first()
    if partner is None:
        raise Forbidden("not_a_partner", _("Only a partner's key can make accounts."))
    return partner


def _add_owner(actor: Actor, account: Account, password: str) -> None:
    email = account.email.lower()
    user = User(username=email, email=email, account=account, role=User.Role.OWNER, is_staff=True)
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise Invalid.at("password", "weak_password", " ".join(error.messages)) from None
    user.set_password(password)
    try:
        with transaction.atomic():
            audit.save_new(actor, "user.created", user)
    except IntegrityError:
        raise Invalid.at("email", "taken", _("A user with this address exists.")) from None
