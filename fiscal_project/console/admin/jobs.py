"""The schedule, for the server's operator."""

from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _
from django_celery_beat.models import PeriodicTask
from unfold.widgets import UnfoldAdminIntegerFieldWidget

from accounts import audit, console
from accounts.background import nudge
from fiscal_project.console import job_states
from fiscal_project.schedule import DAY, interval_of


def _minutes(task: Any) -> int:
    return max(int(job_states.period_of(task).total_seconds() // 60), 1)


class ScheduleForm(forms.ModelForm):
    minutes = forms.IntegerField(
        label=_("Minutes between runs"),
        min_value=1,
        max_value=7 * DAY,
        widget=UnfoldAdminIntegerFieldWidget,
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["minutes"] = _minutes(self.instance)
        self.fields["enabled"].help_text = _("While a job is off, legal deadlines may be missed.")


@admin.register(PeriodicTask)
class JobAdmin(console.ModelAdmin):
    view_permission = change_permission = console.OPERATE
    form = ScheduleForm
    list_display = ("job", "purpose", "every", "last_run", "state")
    fields = ("purpose", "state", "last_run", "last_error", "minutes", "enabled")
    readonly_fields = fields[:4]
    ordering = ("id",)

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        return console.visible(job_states.scheduled(), console.actor_of(request)).order_by("id")

    @admin.display(description=_("job"))
    def job(self, task: Any) -> str:
        return str(task.name)

    @admin.display(description=_("What it does"))
    def purpose(self, task: Any) -> str:
        return str(job_states.PURPOSES.get(task.name, ""))

    @admin.display(description=_("Minutes between runs"))
    def every(self, task: Any) -> str:
        return console.number(_minutes(task))

    @admin.display(description=_("last finished"))
    def last_run(self, task: Any) -> str:
        return console.moment(task.finished_at)

    @admin.display(description=_("error of the last run"))
    def last_error(self, task: Any) -> str:
        return str(task.error or self.empty_value_display)

    @admin.display(description=_("state"))
    def state(self, task: Any) -> str:
        if not task.enabled:
            return console.badge(_("Turned off"), "warning")
        if job_states.has_stopped(task):
            return console.badge(_("Stopped"), "danger")
        return (
            console.badge(_("Failed"), "danger")
            if task.error
            else console.badge(_("On time"), "success")
        )

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        obj.interval = interval_of(form.cleaned_data["minutes"])
        obj.crontab = obj.solar = obj.clocked = None
        obj.save()
        changes = {name: form.cleaned_data[name] for name in form.changed_data}
        audit.record(console.actor_of(request), "job.updated", obj, changes=changes)

    @console.row_action(_("Run now"), console.OPERATE, icon="play_arrow")
    def run_now(self, call: console.Call) -> str:
        nudge(call.row.name)
        return str(_("A worker has been asked to run it."))
