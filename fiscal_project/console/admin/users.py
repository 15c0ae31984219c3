from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.auth.models import Permission
from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldBooleanSwitchWidget

from accounts import audit, console, people
from accounts.console import MANAGE, Call, history
from accounts.models import Account, Authenticator, User

RETRY = ("economics_sync", "retry_economicsupload")
ROLES_EXPLAINED = _(
    "An owner does everything. An accountant keeps the books but changes no set-up. Finance "
    "records payments and retries uploads. A viewer only reads and downloads."
)

history.VERBS.update(
    {
        "user.password_set": _("Password set"),
        "user.second_step_on": _("Two-step sign-in turned on"),
        "user.second_step_off": _("Two-step sign-in turned off"),
    }
)


class InvitationForm(console.Form):
    account = forms.ModelChoiceField(Account.objects.order_by("name"), label=_("account"))
    email = forms.EmailField(label=_("e-mail"), max_length=150)
    first_name = forms.CharField(label=_("name"), max_length=150, required=False)
    role = forms.ChoiceField(
        label=_("role"), choices=User.Role.choices, initial=User.Role.ACCOUNTANT
    )

    def prepare(self) -> None:
        if not self.call.actor.sees_all_accounts:
            del self.fields["account"]


class UserForm(forms.ModelForm):
    may_retry = forms.BooleanField(
        label=_("May retry e-conomic uploads"),
        help_text=_("Owners and finance staff always may."),
        required=False,
        widget=UnfoldBooleanSwitchWidget,
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["may_retry"] = self.instance.user_permissions.filter(
            codename=RETRY[1]
        ).exists()
        self.fields["role"].help_text = ROLES_EXPLAINED
        self.fields["is_active"].help_text = _("Turn this off when the person leaves.")


def _is_invited(user: User) -> bool:
    return user.is_active and not user.has_usable_password()


@admin.register(User)
class UserAdmin(console.ModelAdmin):
    view_permission = change_permission = MANAGE
    form = UserForm
    list_display = ("username", "first_name", "role", "standing", "two_step", "last_seen")
    list_filter = ("role", "is_active")
    list_select_related = ("account",)
    search_fields = ("username", "first_name", "last_name", "email", "account__name")
    ordering = ("username",)
    fields = ("username", "first_name", "last_name", "role", "may_retry", "language", "is_active")
    readonly_fields = ("username",)

    last_seen = console.moment_column("last_login")

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        devices = Authenticator.objects.filter(user=OuterRef("pk"), confirmed=True)
        users = super().get_queryset(request).annotate(has_second_step=Exists(devices))
        return users if request.user.is_superuser else users.filter(is_superuser=False)  # type: ignore[no-any-return]

    def get_list_display(self, request: HttpRequest) -> Any:
        return [*self.list_display, "account"] if request.user.is_superuser else self.list_display

    @admin.display(description=_("status"))
    def standing(self, user: User) -> str:
        if _is_invited(user):
            return console.badge(_("Invited"), "info")
        return (
            console.badge(_("Active"), "success")
            if user.is_active
            else console.badge(_("Inactive"))
        )

    @admin.display(description=_("Two-step sign-in"), boolean=True)
    def two_step(self, user: Any) -> bool:
        return bool(user.has_second_step)

    def save_model(self, request: HttpRequest, obj: User, form: Any, change: bool) -> None:
        actor, values = console.actor_of(request), dict(form.cleaned_data)
        may_retry = values.pop("may_retry")
        people.update_user(actor, obj, values)
        if "may_retry" in form.changed_data:
            retry = Permission.objects.get(content_type__app_label=RETRY[0], codename=RETRY[1])
            (obj.user_permissions.add if may_retry else obj.user_permissions.remove)(retry)
            audit.record(actor, "user.updated", obj, changes={"may retry uploads": may_retry})

    @console.list_action(
        _("Invite someone"),
        MANAGE,
        form=InvitationForm,
        confirm=ROLES_EXPLAINED,
        icon="person_add",
        tone="primary",
        submit=_("Send the invitation"),
    )
    def invite(self, call: Call) -> HttpResponseBase:
        inviter: Any = call.request.user
        user = people.invite(call.actor, **{"account": inviter.account, **call.data})
        return _send_invitation(call, user)

    @console.row_action(_("Invite again"), MANAGE, when=_is_invited, icon="forward_to_inbox")
    def invite_again(self, call: Call) -> HttpResponseBase:
        return _send_invitation(call, call.row)

    @console.row_action(
        _("Turn off two-step sign-in"),
        MANAGE,
        when=lambda user: user.has_second_step,
        tone="danger",
        confirm=_(
            "Do this when the person has lost their phone. The password alone then lets them in."
        ),
    )
    def end_second_step(self, call: Call) -> str:
        people.turn_off_second_step(call.actor, call.row)
        return str(_("Two-step sign-in is off."))


def _send_invitation(call: Call, user: User) -> HttpResponseBase:
    if people.mail_password_link(user):
        text = _("The invitation was mailed to %s. You may also pass on this link yourself.")
    else:
        text = _("The mail to %s could not be sent. Pass on this link yourself.")
    link, back = people.password_link(user), console.url_of(user)
    return console.show(call, _("Invited"), text=text % user.email, secret=link, back=back)
