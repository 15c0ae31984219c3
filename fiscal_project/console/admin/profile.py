"""What people settle for themselves: their language and the second step of signing in."""

from base64 import b64encode
from typing import Any

import django_otp
from django.conf import settings
from django.http import HttpResponseRedirect
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _

from accounts import console, people
from accounts.models import Authenticator, User
from adapters.errors import Invalid
from fiscal_project.console.sign_in import CodeForm
from invoicing.fiscal import qr


@console.page("language/", "language", console.READ)
def set_language(call: console.Call) -> HttpResponseBase:
    request = call.request
    if (language := request.POST.get("language")) in dict(settings.LANGUAGES):
        User.objects.filter(pk=call.actor.id).update(language=language)
    came_from = request.headers.get("Referer", "")
    is_ours = url_has_allowed_host_and_scheme(came_from, {request.get_host()})
    return HttpResponseRedirect(came_from if is_ours else reverse("admin:index"))


@console.page("two-step/", "second_step", console.READ)
def second_step(call: console.Call) -> HttpResponseBase:
    user: Any = call.request.user
    form = CodeForm(call, call.request.POST or None)
    device = Authenticator.objects.filter(user=user).order_by("-confirmed", "id").first()
    device = device or Authenticator.objects.create(user=user, name="app", confirmed=False)
    if form.is_valid():
        try:
            _switch(call, user, form.cleaned_data["code"], on=not device.confirmed)
        except Invalid as refusal:
            console.add_refusal(form, refusal)
        else:
            return HttpResponseRedirect(reverse("admin:index"))
    new = (
        {}
        if device.confirmed
        else {"key": device.typed_key, "qr": b64encode(qr.png(device.uri)).decode()}
    )
    return console.render(call, "console/second_step.html", _("Two-step sign-in"), form=form, **new)


def _switch(call: console.Call, user: User, code: str, *, on: bool) -> None:
    if on:
        django_otp.login(call.request, people.turn_on_second_step(call.actor, user, code))
        call.succeed(_("Two-step sign-in is on."))
    else:
        people.check_code(user, code)
        people.turn_off_second_step(call.actor, user)
        call.succeed(_("Two-step sign-in is off."))
