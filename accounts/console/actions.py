"""Actions: a permission, perhaps a form or a confirmation, one service call and an audit entry."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Any, TypeVar, cast

from django.contrib.admin import helpers
from django.db import transaction
from django.db.models import Model
from django.http import HttpRequest, HttpResponseRedirect
from django.http.response import HttpResponseBase
from django.utils import timezone

from accounts import audit
from accounts.console.calls import Call
from accounts.console.forms import Form
from accounts.console.pages import render
from accounts.console.refusals import REFUSALS, add_refusal, sentence
from accounts.console.roles import Permission
from accounts.models import AuditEntry, User

Method = TypeVar("Method", bound=Callable[..., Any])

CONFIRMED = "_confirmed"
AUDITED_ONE_BY_ONE = 1000
"""A larger selection gets one audit entry, with the address of its list."""


@dataclass(frozen=True, slots=True)
class Action:
    place: str
    """`row`, `list` or `bulk`."""
    label: Any
    permission: Permission
    form: type[Form] | None = None
    confirm: Any = None
    """What will happen: a text, or a function of the `Call` that gives one or several."""
    when: Callable[[Any], object] | None = None
    """Whether a row is in a state for it."""
    writes: bool = True
    icon: str = ""
    """The name of a Material Symbol."""
    tone: str = ""
    """`primary` or `danger`."""
    submit: Any = None
    template: str = "console/action.html"

    @property
    def has_page(self) -> bool:
        return bool(self.form or self.confirm)

    @property
    def posts_at_once(self) -> bool:
        return self.writes and not self.has_page

    def allows(self, request: HttpRequest) -> bool:
        return self.permission.allows(request, writes=self.writes)

    def suits(self, row: Model | None) -> bool:
        return self.when is None or bool(self.when(row))


def _declaring(place: str) -> Callable[..., Callable[[Method], Method]]:
    def declare(label: Any, permission: Permission, **options: Any) -> Callable[[Method], Method]:
        def mark(method: Method) -> Method:
            method.console_action = Action(place, label, permission, **options)  # type: ignore[attr-defined]
            return method

        return mark

    return declare


row_action = _declaring("row")
list_action = _declaring("list")
bulk_action = _declaring("bulk")


def perform(
    action: Action, run: Callable[[Call], Any], call: Call, *, audited_as: str, back: str
) -> HttpResponseBase:
    """The caller has checked the permission and scoped the rows."""
    try:
        return _perform(action, run, call, audited_as=audited_as, back=back)
    except REFUSALS as error:
        call.fail(sentence(error))
        return HttpResponseRedirect(back)


def _perform(
    action: Action, run: Callable[[Call], Any], call: Call, *, audited_as: str, back: str
) -> HttpResponseBase:
    request = call.request
    sent = request.method == "POST" and (action.place != "bulk" or CONFIRMED in request.POST)
    given = (request.POST, request.FILES) if sent else ()
    call.form = action.form(call, *given) if action.form else None
    waits = action.has_page or (action.writes and action.place != "bulk")
    if (waits and not sent) or (call.form and not call.form.is_valid()):
        return _ask(action, call, back)
    call.data = call.form.cleaned_data if call.form else {}
    started = timezone.now()
    targets = _targets(call) if action.writes else []
    try:
        outcome = run(call)
    except REFUSALS as error:
        if call.form is None:
            raise
        add_refusal(call.form, error)
        return _ask(action, call, back)
    _audit(call, audited_as, targets, started)
    if isinstance(outcome, HttpResponseBase):
        return outcome
    if outcome:
        call.succeed(outcome)
    return HttpResponseRedirect(back)


def _ask(action: Action, call: Call, back: str) -> HttpResponseBase:
    told = action.confirm(call) if callable(action.confirm) else action.confirm
    posted = call.request.POST
    selection = ("action", "select_across", helpers.ACTION_CHECKBOX_NAME)
    carried = [(name, value) for name in selection for value in posted.getlist(name)]
    return render(
        call,
        action.template,
        f"{action.label} · {call.row}" if call.row else action.label,
        action=action,
        paragraphs=told if isinstance(told, list | tuple) else [told] if told else [],
        form=call.form,
        carried=[*carried, (CONFIRMED, "1")] if action.place == "bulk" else [],
        selected=call.rows.count() if action.place == "bulk" else None,
        back=back,
    )


def _targets(call: Call) -> list[Any]:
    """Taken beforehand, because the action may move rows out of the selection's filter."""
    if call.rows is not None:
        return list(call.rows[: AUDITED_ONE_BY_ONE + 1])
    return [call.row or call.request.user]


def _audit(call: Call, name: str, targets: list[Any], started: datetime) -> None:
    if not targets:
        return
    actor = call.actor
    if len(targets) > AUDITED_ONE_BY_ONE:
        selection = {"selection": call.request.get_full_path()}
        audit.record(actor, name, cast(User, call.request.user), changes=selection)
        return
    written = AuditEntry.objects.filter(created_at__gte=started, actor_id=actor.id)
    if call.row is None and call.rows is None:
        if written.filter(account=actor.account_id).exists():
            return
        covered = set()
    else:
        about = written.filter(target_id__in=[str(row.pk) for row in targets])
        covered = set(about.values_list("target_id", flat=True))
    with transaction.atomic():
        for row in targets:
            if row.pk is not None and str(row.pk) not in covered:
                audit.record(actor, name, row)
