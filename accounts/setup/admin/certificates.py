from collections.abc import Iterator
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest, HttpResponseRedirect
from django.utils.translation import gettext_lazy as _

from accounts import console
from accounts.console.regime_fields import choices_for
from accounts.models import Certificate, Company, Location
from accounts.setup.admin.wording import certificate_kind
from accounts.setup.certificates import (
    MAX_CERTIFICATE_BYTES,
    remove_certificate,
    upload_certificate,
)

REPLACES = _("It serves all of the company's locations, in place of any earlier one of its type.")
_TONES = {"active": "success", "expiring": "warning", "expired": "danger"}


class UploadForm(console.Form):
    """For a location, or for a certificate that is to be replaced."""

    type = forms.ChoiceField(label=_("type"), widget=forms.RadioSelect)
    certificate = forms.FileField(
        label=_("file"), help_text=_("As its issuer gave it: .p12, .pfx, .pem or .crt.")
    )
    passphrase = forms.CharField(
        label=_("passphrase"),
        required=False,
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )

    def prepare(self) -> None:
        row = self.call.row
        field: Any = self.fields["type"]
        field.choices = choices_for(row.company.regime_class.profile.certificate_types)[1:]
        field.initial = row.type if isinstance(row, Certificate) else field.choices[0][0]


def upload(call: console.Call, location: Location) -> Certificate:
    data = call.data.pop("certificate").read(MAX_CERTIFICATE_BYTES + 1)
    certificate = upload_certificate(call.actor, location, data=data, **call.data)
    until = console.day(certificate.not_after.date())
    call.succeed(_("The certificate is in use. It is valid until %s.") % until)
    return certificate


def state_of(certificate: Certificate) -> str:
    if certificate.replaced_at:
        return console.badge(_("Out of use"))
    return console.badge(certificate.status.label, _TONES[certificate.status])


def certificates_table(company: Company) -> str:
    """A line for each type that the regime knows, also where there is none yet."""
    held = {each.type: each for each in company.certificates.filter(replaced_at=None)}
    lines = [
        (console.link(one, _(text)), state_of(one), console.day(one.not_after.date()))
        if (one := held.get(kind))
        else (_(text), console.badge(_("None yet"), "warning"), "")
        for kind, text in company.regime_class.profile.certificate_types.items()
    ]
    return console.table((_("type"), _("status"), _("valid until")), lines) if lines else ""


def _is_in_use(certificate: Certificate) -> bool:
    return certificate.replaced_at is None


@admin.register(Certificate)
class CertificateAdmin(console.SheetAdmin):
    list_display = ("kind", "company", "state", "until")
    list_filter = ("company", "not_after")
    list_select_related = ("company",)
    search_fields = ("company__legal_name", "subject_dn", "serial_number")

    until = console.moment_column("not_after")

    @admin.display(description=_("type"))
    def kind(self, certificate: Certificate) -> str:
        return certificate_kind(certificate)

    @admin.display(description=_("status"))
    def state(self, certificate: Certificate) -> str:
        return state_of(certificate)

    def cards(self, request: HttpRequest, row: Certificate) -> Iterator[console.Card]:
        use = (
            (_("company"), console.link(row.company)),
            (_("type"), certificate_kind(row)),
            (_("status"), state_of(row)),
            (_("valid from"), console.moment(row.not_before)),
            (_("valid until"), console.moment(row.not_after)),
            (_("replaced"), console.moment(row.replaced_at)),
        )
        yield _("certificate"), console.facts(use)
        origin = (
            (_("holder"), row.subject_dn),
            (_("issuer"), row.issuer_dn),
            (_("serial number"), row.serial_number),
        )
        yield _("Details"), console.facts(origin)

    @console.row_action(
        _("Replace"),
        console.MANAGE,
        form=UploadForm,
        confirm=REPLACES,
        when=_is_in_use,
        icon="upload",
        tone="primary",
    )
    def replace(self, call: console.Call) -> HttpResponseRedirect:
        location = call.row.location or call.row.company.locations.earliest("created_at")
        return HttpResponseRedirect(console.url_of(upload(call, location)))

    @console.row_action(
        _("Remove"),
        console.MANAGE,
        confirm=_(
            "Its private key is erased for good. "
            "Nothing that needs it is signed or sent until you upload another."
        ),
        when=_is_in_use,
        icon="delete",
        tone="danger",
    )
    def remove(self, call: console.Call) -> object:
        remove_certificate(call.actor, call.row)
        return _("The certificate is out of use, and its private key is erased.")
