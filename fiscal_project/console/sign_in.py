"""Signing in: the password, the lockout, the code from an app, and a forgotten password."""

from hashlib import sha256
from typing import Any

import django_otp
from axes.utils import reset as forget_failures
from django import forms
from django.contrib import admin, messages
from django.contrib.auth import logout, views
from django.contrib.auth.forms import SetPasswordForm
from django.core.cache import cache
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.http.response import HttpResponseBase
from django.urls import path, reverse, reverse_lazy
from django.utils.cache import add_never_cache_headers
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext_lazy as _
from unfold.forms import AuthenticationForm

from accounts import audit, console, people
from accounts.callers import actor_from
from accounts.console.forms import style
from accounts.console.roles import may_enter
from accounts.models import User
from adapters.errors import Invalid

SECONDS_BETWEEN_MAILS = 60
_FORM = "console/sign_in.html"


def spelled(username: str) -> str:
    """Addresses are stored in lower case, and phones like to begin them with a capital."""
    username = username.strip()
    return username.lower() if "@" in username else username


def username_tried(request: HttpRequest, credentials: dict[str, Any] | None = None) -> str:
    return spelled((credentials or request.POST).get("username") or "")[:150].replace("\0", "")


class LoginForm(AuthenticationForm):
    error_messages = {
        **AuthenticationForm.error_messages,
        "invalid_login": _("The username or the password is wrong."),
    }

    def clean_username(self) -> str:
        typed = self.cleaned_data["username"]
        return str(typed if User.objects.filter(username=typed).exists() else spelled(typed))

    def confirm_login_allowed(self, user: User) -> None:
        super().confirm_login_allowed(user)
        if not may_enter(user):
            raise ValidationError(_("This account is closed. Ask the server's operator."))


def locked_out(request: HttpRequest, *_arguments: Any) -> HttpResponse:
    text = _("There were too many wrong passwords. Wait 15 minutes, or choose a new password.")
    links = [(_("Choose a new password"), reverse("admin:admin_password_reset"))]
    response = console.render(console.Call(request), _FORM, _("Locked"), text=text, links=links)
    response.status_code = 429
    return response.render()


class CodeForm(console.Form):
    code = forms.CharField(
        label=_("Code from your app"),
        max_length=12,
        widget=forms.TextInput(
            {"autocomplete": "one-time-code", "inputmode": "numeric", "autofocus": True}
        ),
    )


def owes_code(request: HttpRequest) -> bool:
    user: Any = request.user
    if "owes_code" not in vars(request):
        unverified = user.is_authenticated and not user.is_verified()
        vars(request)["owes_code"] = unverified and people.has_second_step(user)
    return bool(vars(request)["owes_code"])


def ask_for_code(request: HttpRequest) -> HttpResponseBase:
    call, user = console.Call(request), request.user
    if "cancel" in request.POST or not isinstance(user, User):
        logout(request)
        return HttpResponseRedirect(reverse("admin:login"))
    form = CodeForm(call, request.POST or None)
    if form.is_valid():
        try:
            django_otp.login(request, people.check_code(user, form.cleaned_data["code"]))
        except Invalid as refusal:
            console.add_refusal(form, refusal)
        else:
            request.session.cycle_key()
            wanted = request.GET.get("next", "")
            is_ours = url_has_allowed_host_and_scheme(wanted, allowed_hosts=None)
            return HttpResponseRedirect(wanted if is_ours else reverse("admin:index"))
    response = console.render(
        call, _FORM, _("Two-step sign-in"), form=form, submit=_("Continue"), can_cancel=True
    )
    add_never_cache_headers(response)
    return response


class AddressForm(console.Form):
    email = forms.EmailField(label=_("e-mail"), max_length=254)


def forgot_password(request: HttpRequest) -> HttpResponseBase:
    call = console.Call(request)
    form = AddressForm(call, request.POST or None)
    if not form.is_valid():
        title = _("Choose a new password")
        return console.render(call, _FORM, title, form=form, submit=_("Send me a link"))
    address = form.cleaned_data["email"].lower()
    if cache.add(f"password:{sha256(address.encode()).hexdigest()}", 1, SECONDS_BETWEEN_MAILS):
        for user in filter(may_enter, User.objects.filter(email__iexact=address)):
            people.mail_password_link(user)
    call.succeed(_("If that address has a login here, a link is on its way to it."))
    return HttpResponseRedirect(reverse("admin:login"))


class SetPassword(views.PasswordResetConfirmView):
    template_name = _FORM
    success_url = reverse_lazy("admin:login")

    def get_form(self, form_class: Any = None) -> SetPasswordForm:
        form = super().get_form(form_class)
        for field in form.fields.values():
            style(field)
        return form

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = {**admin.site.each_context(self.request), **super().get_context_data(**kwargs)}
        context.update(title=_("Choose a new password"), submit=_("Save"))
        if self.validlink and self.user:
            context["text"] = _("Your username is %s.") % self.user.get_username()
        else:
            context["text"] = _("This link was used already, or is over three days old.")
            context["links"] = [(_("Send me a link"), reverse("admin:admin_password_reset"))]
        return context

    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)
        name = form.user.get_username()
        forget_failures(username=spelled(name))
        actor = actor_from(self.request, kind="user", name=name, id=str(form.user.pk))
        audit.record(actor, "user.password_set", form.user)
        messages.success(self.request, str(_("The password is saved. You can log in now.")))
        return response


OPEN_PAGES = [
    path("password/", forgot_password, name="admin_password_reset"),
    path("password/<uidb64>/<token>/", SetPassword.as_view(), name="set_password"),
]
