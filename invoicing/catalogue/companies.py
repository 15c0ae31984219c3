"""Which company a request or a command means."""

from datetime import date
from uuid import UUID

from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.actors import Actor
from accounts.errors import NotFound
from accounts.models import Company, Location
from adapters.errors import Invalid


def find_company(
    actor: Actor, *, company_id: UUID | None = None, location_id: UUID | None = None
) -> Company:
    """Named by its id or by one of its locations. A caller with one company need not name it."""
    companies = Company.objects.visible_to(actor)
    if company_id and not companies.filter(id=company_id).exists():
        raise NotFound(_("No such company."), field="company_id")
    if location_id:
        company = find_location(actor, location_id).company
        if company_id not in (None, company.id):
            message = _("The location belongs to another company.")
            raise Invalid.at("location_id", "conflicting_fields", message)
        return company
    found = list(companies.filter(id=company_id) if company_id else companies[:2])
    if not found:
        raise Invalid.at("location_id", "required", _("Create a location first."))
    if len(found) > 1:
        message = _("There are several companies. Name one by location_id or company_id.")
        raise Invalid.at("location_id", "required", message)
    return found[0]


def find_location(actor: Actor, location_id: UUID) -> Location:
    locations = Location.objects.visible_to(actor).select_related("company")
    if location := locations.filter(id=location_id).first():
        return location
    raise NotFound(_("No such location."), field="location_id", code="location_not_found")


def today_at(company: Company) -> date:
    """The date at the company's first location."""
    first = min(company.locations.all(), key=lambda location: location.created_at)
    return timezone.localdate(timezone=first.zone)
