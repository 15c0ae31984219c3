from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import Q
from django.http import HttpRequest, HttpResponseRedirect
from django.utils.translation import gettext_lazy as _

from accounts import console
from invoicing.admin import finding
from invoicing.ledger.payments import reverse_payment
from invoicing.models import Payment


class ReversalForm(console.Form):
    reason = forms.CharField(label=_("reason"), max_length=500)


def _can_be_reversed(payment: Payment) -> bool:
    return payment.reverses_id is None and not hasattr(payment, "reversal")


@admin.register(Payment)
class PaymentAdmin(console.ModelAdmin):
    list_display = ("day", "document", "buyer", "payment_method", "reference_number", "paid")
    list_filter = ("payment_method", "payment_date")
    list_select_related = ("invoice",)
    search_fields = ("reference_number",)
    mode_filter = finding.ModeFilter
    search_help_text = _("Reference or invoice number")
    ordering = ("-id",)
    sortable_by = ()
    fields = ("document", "paid", "day", "payment_method", "reference_number", "notes", "undone")
    readonly_fields = fields

    paid = console.money_column("amount", "invoice__currency")

    def get_search_results(self, request: HttpRequest, queryset: Any, search_term: str) -> Any:
        if term := search_term.strip():
            numbered = finding.numbered(term, console.actor_of(request))
            queryset = queryset.filter(Q(reference_number=term) | Q(invoice__in=numbered))
        return queryset, False

    @admin.display(description=_("date"))
    def day(self, payment: Payment) -> str:
        return console.day(payment.payment_date)

    @admin.display(description=_("invoice"))
    def document(self, payment: Payment) -> str:
        return console.link(payment.invoice)

    @admin.display(description=_("client"))
    def buyer(self, payment: Payment) -> str:
        return payment.invoice.buyer_name

    @admin.display(description=_("Reversal"))
    def undone(self, payment: Payment) -> str:
        return console.link(payment.reverses or getattr(payment, "reversal", None))

    @console.row_action(
        _("Reverse"),
        console.COLLECT,
        form=ReversalForm,
        when=_can_be_reversed,
        icon="undo",
        tone="danger",
        confirm=_("The payment stays on record. An opposite entry makes its amount due again."),
    )
    def reverse(self, call: console.Call) -> HttpResponseRedirect:
        reverse_payment(call.actor, call.row, **call.data)
        call.succeed(_("The payment is reversed."))
        return HttpResponseRedirect(console.url_of(call.row.invoice))
