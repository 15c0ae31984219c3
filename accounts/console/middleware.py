"""Shows the console in its user's language, and in the formats and time zone of their shop."""

from collections.abc import Callable
from typing import Any

from django.db.models import Model, QuerySet
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils import timezone, translation

from accounts.console.display import territory
from accounts.models import Account, Location, User


class LocalHabits:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        user = request.user if request.path_info.startswith("/admin/") else None
        if not isinstance(user, User):
            return self.get_response(request)
        if language := user.language or (user.account.language if user.account else ""):
            translation.activate(language)
            request.LANGUAGE_CODE = language
        token = territory.set("")
        try:
            with timezone.override(None):
                if user.account_id:
                    _follow_first(Location.objects.filter(company__account=user.account_id))
                elif user.is_superuser:
                    _follow_first(Location.objects.all())
                return self.get_response(request)
        finally:
            territory.reset(token)


def follow_shop_of(row: Model) -> None:
    """For the rest of the request, use the formats and time zone of the shop that `row` is from.

    That is its location, or else the first location of its company or of its account.
    """
    company: Any = row
    for step in filter(None, getattr(row, "company_path", "company").split("__")):
        company = getattr(company, step, None)
    location = row.pk if isinstance(row, Location) else getattr(row, "location_id", None)
    account = row.pk if isinstance(row, Account) else getattr(row, "account_id", None)
    for lookup, value in (("id", location), ("company", company), ("company__account", account)):
        if value is not None:
            _follow_first(Location.objects.filter(**{lookup: value}))
            return


def _follow_first(locations: QuerySet[Location]) -> None:
    if first := locations.order_by("id").values_list("time_zone", "country").first():
        zone, country = first
        timezone.activate(zone)
        territory.set(country)
