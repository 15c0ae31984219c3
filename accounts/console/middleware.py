"""Shows the console in its user's language, and in the formats and time zone of their account."""

from collections.abc import Callable

from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils import timezone, translation

from accounts.console.display import territory
from accounts.models import Location, User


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
        locations = Location.objects.filter(company__account=user.account_id).order_by("id")
        zone, country = locations.values_list("time_zone", "country").first() or (None, "")
        token = territory.set(country)
        try:
            with timezone.override(zone or None):
                return self.get_response(request)
        finally:
            territory.reset(token)
