from typing import Any

from django.http import HttpRequest, HttpResponseRedirect
from django.http.response import HttpResponseBase
from django.urls import URLPattern, path, reverse
from unfold.sites import UnfoldAdminSite

from accounts.console import Call
from accounts.console.pages import PAGES
from accounts.console.roles import may_enter
from accounts.models import User
from fiscal_project.console import home, navigation, sign_in


class ConsoleSite(UnfoldAdminSite):
    def __init__(self, name: str = "admin") -> None:
        super().__init__(name)
        self.login_form = sign_in.LoginForm

    def has_permission(self, request: HttpRequest) -> bool:
        user = request.user
        return isinstance(user, User) and may_enter(user) and not sign_in.owes_code(request)

    def login(self, request: HttpRequest, extra_context: Any = None) -> Any:
        if sign_in.owes_code(request):
            return sign_in.ask_for_code(request)
        return super().login(request, extra_context)

    def extra_urls(self) -> list[URLPattern]:
        pages = (
            path(route, self.admin_view(view), name=name)
            for name, (route, view, _permission) in PAGES.items()
        )
        return [*sign_in.OPEN_PAGES, *pages]

    def index(self, request: HttpRequest, extra_context: Any = None) -> HttpResponseBase:
        return home.page(Call(request))

    def app_index(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        return HttpResponseRedirect(reverse("admin:index"))

    def get_sidebar_list(self, request: HttpRequest) -> list[dict[str, Any]]:
        return navigation.sidebar(request)

    def extra_context(self, context: dict[str, Any], request: HttpRequest) -> dict[str, Any]:
        items = (item for group in context["sidebar_navigation"] for item in group["items"])
        tabs: list[Any] = next((item["tabs"] for item in items if item["active"]), [])
        return {**context, "section_tabs": tabs}

    def get_app_list(self, request: HttpRequest, app_label: str | None = None) -> list[Any]:
        """The sidebar takes its place."""
        return []
