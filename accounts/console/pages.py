"""Pages and replies that are not a model's list or form."""

from collections.abc import Callable, Iterable
from typing import IO, Any

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import FileResponse, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.template.response import TemplateResponse
from django.utils.http import content_disposition_header

from accounts.console import display
from accounts.console.calls import Call
from accounts.console.roles import Permission
from accounts.console.scoping import is_test_data
from adapters.printing import File

View = Callable[..., HttpResponseBase]

PAGES: dict[str, tuple[str, View, Permission]] = {}
"""The route, view and permission of each `page`, by its name."""


def page(
    route: str, name: str, permission: Permission, *, writes: bool = False
) -> Callable[[View], View]:
    def register(function: View) -> View:
        def view(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
            if not permission.allows(request, writes=writes):
                raise PermissionDenied
            return function(Call(request), **arguments)

        PAGES[name] = (route, view, permission)
        return function

    return register


def render(call: Call, template: str, title: object, **context: Any) -> TemplateResponse:
    """`test_data=True` marks the page. A call about a row is marked by that row."""
    request = call.request
    request.current_app = admin.site.name
    about = {"row": call.row, "test_data": is_test_data(call.row)} if call.row else {}
    context = {**admin.site.each_context(request), "title": title, **about, **context}
    return TemplateResponse(request, template, context)


def show(
    call: Call,
    title: object,
    *,
    text: object = "",
    facts: Iterable[tuple[object, object]] = (),
    secret: str = "",
    back: str,
) -> TemplateResponse:
    """An action's outcome. A `secret` is in this reply alone, never in a message or a session."""
    shown = {"text": text, "facts": display.facts(facts), "secret": secret, "back": back}
    return render(call, "console/outcome.html", title, **shown)


def download(name: str, content: bytes | IO[bytes], media_type: str) -> HttpResponseBase:
    if not isinstance(content, bytes):
        return FileResponse(content, as_attachment=True, filename=name, content_type=media_type)
    disposition = content_disposition_header(as_attachment=True, filename=name) or "attachment"
    return HttpResponse(content, media_type, headers={"Content-Disposition": disposition})


def download_file(file: File) -> HttpResponseBase:
    return download(file.name, file.content, file.media_type)
