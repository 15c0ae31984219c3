"""From a till's rows to the regime that issues its documents."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any
from uuid import UUID

from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from accounts import request_context, sql
from accounts.actors import Actor
from accounts.encryption import decrypt
from accounts.errors import NotFound
from accounts.models import Company, Location, PointOfSale
from accounts.operator_settings import operator
from accounts.tokens import TokenStore
from adapters.contract import Regime
from adapters.credentials import Credential
from adapters.document import Party
from adapters.errors import Invalid
from adapters.site import Environment, Site, Till

__all__ = ["find_till", "first_till", "issuer_of", "operator", "regime_for"]

_TILL = f"""
    SELECT {sql.columns(PointOfSale, "till")}, {sql.columns(Location, "location")},
           {sql.columns(Company, "company")}
    FROM accounts_pointofsale till
    JOIN accounts_location location ON location.id = till.location_id
    JOIN accounts_company company ON company.id = till.company_id
"""
_NAMED_TILL = f"{_TILL} WHERE till.id = %(id)s"
_FIRST_TILL = f"{_TILL} WHERE location.id = %(id)s ORDER BY till.active DESC, till.number LIMIT 1"
_CERTIFICATES = """
    SELECT type, private_pem, public_pem, subject_dn, issuer_dn, serial_number,
           not_before, not_after
    FROM accounts_certificate WHERE company_id = %(id)s AND replaced_at IS NULL
"""


def find_till(
    actor: Actor, location_id: UUID | None, point_of_sale_id: UUID | None = None
) -> PointOfSale:
    """Return the named till, or the location's first active one, with its location and company.

    Raises `NotFound` or `Invalid` if it is unknown, inactive or another tenant's.
    """
    if point_of_sale_id:
        till = _load(_NAMED_TILL, point_of_sale_id)
    else:
        till = _load(_FIRST_TILL, location_id)
    if not till or not _sees(actor, till.company) or location_id not in (None, till.location_id):
        raise _unknown(actor, location_id)
    request_context.country.set(till.company.country)
    if not till.location.active:
        message = _('The location is inactive. PATCH /v1/locations/%s with {"active": true}.')
        raise Invalid.at("location_id", "location_inactive", message % till.location_id)
    if not till.active:
        message = _('The till is inactive. PATCH /v1/points-of-sale/%s with {"active": true}.')
        raise Invalid.at("point_of_sale_id", "point_of_sale_inactive", message % till.id)
    return till


def first_till(location: Location) -> PointOfSale:
    """Active or not. Every location has one."""
    till = location.points_of_sale.order_by("-active", "number")[0]
    till.company = location.company
    return till


def issuer_of(till: PointOfSale) -> Party:
    """Return the seller as a document names it, from the till, its location and its company."""
    company, location = till.company, till.location
    return Party(
        legal_name=company.legal_name,
        trade_name=company.trade_name,
        tax_id=company.tax_id,
        tax_id_type=company.tax_id_type,
        person_type=company.person_type,
        taxpayer_type=company.taxpayer_type,
        address=location.address,
        email=location.email,
        phone=location.phone,
        country_config={
            **_defaults(company.regime_class),
            **company.country_config,
            **location.country_config,
            **till.country_config,
        },
    )


def regime_for(till: PointOfSale) -> Regime:
    """Return the company's regime adapter, set up with this till's settings and credentials."""
    company, location = till.company, till.location
    site = Site(
        environment=Environment(company.environment),
        account_id=str(company.account_id),
        company_id=str(company.id),
        location_id=str(location.id),
        till=Till(id=str(till.id), number=till.number, name=till.name),
        time_zone=location.zone,
        issuer=issuer_of(till),
        secrets={**company.secrets, **location.secrets, **till.secrets},
        credentials=_Credentials(company.id),
        operator=operator(),
        store=TokenStore(str(company.id)),
    )
    return company.regime_class(site)


def _load(query: str, id: UUID | None) -> PointOfSale | None:
    rows = sql.fetch(query, {"id": id})
    if not rows:
        return None
    values = iter(rows[0])
    till = sql.instance(PointOfSale, values)
    till.location = sql.instance(Location, values)
    till.company = till.location.company = sql.instance(Company, values)
    return till


def _sees(actor: Actor, company: Company) -> bool:
    own = company.account_id == actor.account_id and actor.live in (None, company.live)
    return own or actor.sees_all_accounts


def _unknown(actor: Actor, location_id: UUID | None) -> Exception:
    if location_id and not Location.objects.visible_to(actor).filter(id=location_id).exists():
        return NotFound(_("No such location."), field="location_id", code="location_not_found")
    message = _("No such till at this location.") if location_id else _("No such till.")
    return Invalid.at("point_of_sale_id", "not_found", message)


@cache
def _defaults(regime: type[Regime]) -> dict[str, Any]:
    fields = regime.profile.config_fields
    return {
        each.name: each.default for each in fields if each.default is not None and not each.secret
    }


class _Credentials(Mapping[str, Credential]):
    """Read on first use and never shared, so a replacement holds at once in every process."""

    def __init__(self, company_id: UUID) -> None:
        self._company_id = company_id

    @cached_property
    def _by_type(self) -> dict[str, Credential]:
        rows = sql.fetch(_CERTIFICATES, {"id": self._company_id})
        return {
            kind: Credential(
                private_pem=decrypt(private),
                public_pem=public,
                subject=subject,
                issuer=issuer,
                serial_number=serial,
                not_before=start,
                not_after=end,
            )
            for kind, private, public, subject, issuer, serial, start, end in rows
        }

    def __getitem__(self, kind: str) -> Credential:
        return self._by_type[kind]

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_type)

    def __len__(self) -> int:
        return len(self._by_type)
