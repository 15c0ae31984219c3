"""Putting certificates into use, taking them out, and warning before they expire."""

from datetime import timedelta
from uuid import UUID

from django.db import transaction
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from accounts import audit, signals
from accounts.actors import Actor
from accounts.alerts import raise_alert, resolve_alert
from accounts.background import nudge
from accounts.models import Certificate, Company, Location
from accounts.models.certificates import EXPIRING_WITHIN
from accounts.notifications.events import publish
from accounts.routes.shapes import CertificateSerializer, show
from accounts.sites import first_till, issuer_of
from adapters.credentials import Credential
from adapters.errors import Invalid

MAX_CERTIFICATE_BYTES = 100 * 1024
WARNING_DAYS = (0, 7, EXPIRING_WITHIN.days)
CLOCK_SKEW = timedelta(minutes=10)


def upload_certificate(
    actor: Actor, location: Location, *, type: str = "", data: bytes, passphrase: str = ""
) -> Certificate:
    """It replaces the company's certificate of that type, for all its locations."""
    if len(data) > MAX_CERTIFICATE_BYTES:
        raise Invalid.at("certificate", "too_large", _("The file is over the limit of 100 KB."))
    kind = _type_for(location.company, type)
    issuer = issuer_of(first_till(location))
    credential = location.company.regime_class.read_certificate(data, passphrase, issuer=issuer)
    if credential.not_after <= timezone.now():
        message = _("The certificate expired on %s. Ask its issuer for a new one.")
        raise Invalid.at(
            "certificate", "certificate_expired", message % credential.not_after.date()
        )
    if credential.not_before > timezone.now() + CLOCK_SKEW:
        message = _("The certificate is not valid until %s. Upload it then.")
        start = f"{credential.not_before:%Y-%m-%d %H:%M %Z}"
        raise Invalid.at("certificate", "certificate_not_yet_valid", message % start)
    with transaction.atomic():
        company = Company.objects.select_for_update(no_key=True).get(id=location.company_id)
        for old in company.certificates.filter(type=kind, replaced_at=None):
            _retire(actor, old, "certificate.replaced")
        certificate = install_certificate(actor, location, kind, credential)
        signals.credentials_changed.send(Company, company=company)
    return certificate


def install_certificate(
    actor: Actor, location: Location, kind: str, credential: Credential
) -> Certificate:
    certificate = Certificate.objects.create(
        company=location.company,
        location=location,
        type=kind,
        private_pem=credential.private_pem,
        public_pem=credential.public_pem,
        subject_dn=credential.subject.replace("\0", ""),
        issuer_dn=credential.issuer.replace("\0", ""),
        serial_number=credential.serial_number,
        not_before=credential.not_before,
        not_after=credential.not_after,
    )
    told = ("type", "subject_dn", "serial_number", "not_after")
    changes = {name: {"from": None, "to": getattr(certificate, name)} for name in told}
    audit.record(actor, "certificate.created", certificate, changes=changes)
    if certificate.status != Certificate.Status.ACTIVE:
        nudge("certificates")
    return certificate


@transaction.atomic
def remove_certificate(actor: Actor, certificate: Certificate) -> None:
    """Erase its private key. The public part stays, to verify what it signed."""
    if certificate.replaced_at is None:
        _retire(actor, certificate, "certificate.removed")


@transaction.atomic
def warn_if_expiring(certificate_id: UUID) -> None:
    """Gives each of the three warnings once, however often and concurrently it is called."""
    in_use = Certificate.objects.select_for_update(no_key=True).filter(replaced_at=None)
    for certificate in in_use.filter(pk=certificate_id):
        left = certificate.not_after - timezone.now()
        stage = next((days for days in WARNING_DAYS if left <= timedelta(days=days)), None)
        given = certificate.warned_days
        if stage is not None and (given is None or stage < given):
            certificate.warned_days = stage
            certificate.save(update_fields=["warned_days"])
            _warn(certificate, expired=stage == 0)


def _warn(certificate: Certificate, *, expired: bool) -> None:
    company = certificate.company
    with translation.override(company.account.language):
        if expired:
            message = _("The certificate %(name)s expired on %(date)s. Upload a new one now.")
        else:
            message = _("The certificate %(name)s expires on %(date)s. Upload a new one before.")
    message %= {"name": certificate.subject_dn, "date": certificate.not_after.date()}
    state = "expired" if expired else "expiring"
    _resolve_warnings(certificate)
    raise_alert(
        company,
        f"certificate_{state}",
        message,
        key=str(certificate.id),
        target=certificate,
        deadline=certificate.not_after,
    )
    publish(company, f"certificate.{state}", lambda: show(CertificateSerializer, certificate))


def _retire(actor: Actor, certificate: Certificate, action: str) -> None:
    before = audit.snapshot(certificate)
    certificate.replaced_at, certificate.private_pem = timezone.now(), ""
    audit.save_changed(actor, action, certificate, before)
    _resolve_warnings(certificate)


def _resolve_warnings(certificate: Certificate) -> None:
    for code in ("certificate_expiring", "certificate_expired"):
        resolve_alert(certificate.company, code, str(certificate.id))


def _type_for(company: Company, wanted: str) -> str:
    known = list(company.regime_class.profile.certificate_types)
    if not known:
        raise Invalid.at("type", "invalid", _("This location's regime uses no certificate."))
    if wanted in known:
        return wanted
    if wanted in ("", "signing", company.regime):
        return known[0]
    raise Invalid.at("type", "invalid", _("Give one of: %s.") % ", ".join(known))
