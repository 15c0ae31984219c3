"""Issuing from the console: once only, then a try at the authority and a word on how it went."""

from collections.abc import Iterator
from contextlib import contextmanager
from uuid import UUID

from django.db import IntegrityError, transaction
from django.http import HttpResponseRedirect
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from accounts import console
from accounts.api.claims import KEPT_FOR
from accounts.errors import Conflict
from accounts.models import IdempotencyKey
from adapters.errors import Invalid
from adapters.records import State
from invoicing.delivery.immediate import deliver_now
from invoicing.fiscal.rejections import rejection_of
from invoicing.ledger import voids
from invoicing.models import FiscalRecord, Invoice


@contextmanager
def once(call: console.Call) -> Iterator[None]:
    """One transaction for the form's token and the work. A refusal frees the token again."""
    with transaction.atomic():
        try:
            IdempotencyKey.objects.create(
                account_id=UUID(call.actor.id),
                live=True,
                key=str(call.data["token"]),
                expires_at=timezone.now() + KEPT_FOR,
            )
        except IntegrityError:
            message = _("This form was already sent, and was carried out. Nothing was repeated.")
            raise Conflict("already_sent", message) from None
        yield


def deliver(call: console.Call, invoice: Invoice) -> HttpResponseRedirect:
    record = FiscalRecord.objects.get(invoice=invoice)
    deliver_now(record)
    names = {"number": invoice, "authority": invoice.company.regime_class.profile.authority}
    if record.state == State.REJECTED:
        call.fail(_("%(authority)s rejected %(number)s.") % names)
    elif record.state in FiscalRecord.UNSETTLED:
        call.succeed(_("%(number)s is issued. Fiscal sees to its delivery.") % names)
    elif record.service:
        call.succeed(_("%(authority)s accepted %(number)s.") % names)
    else:
        call.succeed(_("%(number)s is issued.") % names)
    return HttpResponseRedirect(console.url_of(invoice))


def what_finalizing_does(call: console.Call) -> list[str]:
    draft = call.row
    total = console.money(draft.total, draft.currency)
    return [
        _("%(number)s, for %(total)s, gets today's date and its legal number.")
        % {"number": draft, "total": total},
        _("After that it cannot be changed or deleted, only refunded or voided."),
    ]


def what_a_void_does(call: console.Call) -> list[str]:
    """Learned from a void that is rolled back, so it cannot differ from what will happen."""
    invoice = call.row
    told = []
    try:
        with transaction.atomic():
            record = voids.void(call.actor, invoice, reason=_("Void")).record
            transaction.set_rollback(True)
        told.append(_legal_effect(record))
    except Invalid as refusal:
        told.append(_("As it stands, the void would be refused. %s") % console.sentence(refusal))
    told.append(_("%s stays on record with its number. Balance and stock are reversed.") % invoice)
    if invoice.amount_paid and not invoice.from_till:
        paid = console.money(invoice.amount_paid, invoice.currency)
        told.append(_("The %s already paid becomes an amount to pay back.") % paid)
    return [*told, _("A void cannot be undone.")]


def _legal_effect(record: FiscalRecord) -> str:
    profile = record.company.regime_class.profile
    names = {
        "authority": profile.authority,
        "document": profile.document_types.get(record.document_type, record.document_type),
    }
    if record.is_internal:
        return _("%(authority)s never registered it, so only your books change.") % names
    if not record.service:
        return _("Fiscal issues a reversing document (%(document)s) with its own number.") % names
    if record.route.cancels_original:
        text = _(
            "Fiscal sends %(authority)s an annulment (%(document)s). "
            "Once that is accepted, this document has no legal effect."
        )
    else:
        text = _(
            "This document stays valid in law. Fiscal sends %(authority)s another one "
            "(%(document)s), which reverses all that is left of it."
        )
    return text % names


def what_a_correction_does(call: console.Call) -> list[str]:
    rejection = rejection_of(call.row.record, get_language() or "en")
    return [
        format_html(
            '<p class="note danger">{} {}</p>', rejection.meaning, " ".join(rejection.steps)
        ),
        _(
            "The document is sent again with the data below, and with your company's data as it "
            "is now. Amounts cannot change: for that, void it and issue a new one."
        ),
    ]
