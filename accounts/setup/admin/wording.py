"""Names for what the API gives as codes."""

from django.utils.translation import gettext as _

from accounts.console import regime_fields, translated
from accounts.console.display import locale
from accounts.models import Certificate, Company
from adapters.registry import BY_COUNTRY, regime_class


def country_name(code: str) -> str:
    return str(locale().territories.get(code, code))


def regime_name(name: str) -> str:
    profile = regime_class(name).profile
    country = country_name(profile.country)
    is_alone = len(BY_COUNTRY[profile.country]) == 1
    return country if is_alone else f"{country} ({profile.compliance_system})"


def certificate_kind(certificate: Certificate) -> str:
    kinds = certificate.company.regime_class.profile.certificate_types
    return _(kinds.get(certificate.type, certificate.type))


def with_labels(message: str, company: Company) -> str:
    return regime_fields.with_labels(translated(message), [company.regime])
