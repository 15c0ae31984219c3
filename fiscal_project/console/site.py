from django.http import HttpRequest
from django.urls import URLPattern, path
from unfold.sites import UnfoldAdminSite

from accounts.console.pages import PAGES
from accounts.console.roles import may_enter
from accounts.models import User


class ConsoleSite(UnfoldAdminSite):
    def has_permission(self, request: HttpRequest) -> bool:
        return isinstance(request.user, User) and may_enter(request.user)

    def extra_urls(self) -> list[URLPattern]:
        return [
            path(route, self.admin_view(view), name=name)
            for name, (route, view, _permission) in PAGES.items()
        ]
