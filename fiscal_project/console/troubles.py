"""What is wrong, and where it is put right. Each kind costs one query, however much is wrong."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any

from django.apps import apps
from django.contrib import admin
from django.contrib.admin.exceptions import NotRegistered
from django.db.models import Case, Count, F, Min, Q, Value, When
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
from django.utils.timesince import timesince
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from accounts import console
from accounts.models import Alert, Certificate, Company
from accounts.models.certificates import EXPIRING_WITHIN
from adapters.records import State
from contingency.models import ContingencyPeriod
from economics_sync.models import EconomicsUpload
from fiscal_project.console import job_states
from invoicing.chain_health.models import ChainHealth
from invoicing.models import FiscalRecord

MOST_OF_A_KIND = 6
USUAL_WAIT = timedelta(minutes=5)
"""A document that has waited less, and has not failed, is simply on its way."""
_NEVER = datetime.max.replace(tzinfo=UTC)


@dataclass(frozen=True, slots=True, kw_only=True)
class Trouble:
    icon: str
    title: str
    detail: str = ""
    tone: str = "danger"
    deadline: datetime | None = None
    is_test_data: bool = False
    remedy: str
    address: str
    dismissal: str = ""
    """Where a person closes it, since some causes end outside Fiscal's sight."""


def troubles(call: console.Call, companies: list[Company]) -> list[Trouble]:
    """The real before the test ones, and then by deadline."""
    found = [
        *_outages(companies),
        *_documents(companies),
        *_uploads(companies),
        *_certificates(call.request, companies),
        *_alerts(call),
        *_jobs(call),
    ]
    return sorted(found, key=lambda t: (t.is_test_data, t.deadline or _NEVER, t.tone != "danger"))


def remedy_for(request: HttpRequest, alert: Alert) -> str:
    """The page of what the alert is about, or else of its company, if the user may open it."""
    candidates = [(alert.target_type, alert.target_id), ("accounts.company", alert.company_id)]
    for label, row_id in candidates:
        if address := row_id and _page_of(request, label, row_id):
            return address
    return console.url_of(alert)


def _page_of(request: HttpRequest, label: str, row_id: object) -> str:
    try:
        model_admin = admin.site.get_model_admin(apps.get_model(label))
    except (LookupError, NotRegistered):
        return ""
    if not model_admin.has_view_permission(request):
        return ""
    return reverse(f"admin:{label.replace('.', '_')}_change", args=[row_id])


def _list(model: str, query: str = "") -> str:
    return reverse(f"admin:{model}_changelist") + (query and f"?{query}")


def _and_more(rows: list[Any], model: str, title: str) -> Iterator[Trouble]:
    if len(rows) > MOST_OF_A_KIND:
        is_test_data = (
            not rows[-1].live if isinstance(rows[-1], Alert) else not rows[-1].company.live
        )
        address = _list(model)
        yield Trouble(
            icon="more_horiz",
            title=title,
            tone="warning",
            is_test_data=is_test_data,
            remedy=_("See all"),
            address=address,
        )


def _outages(companies: list[Company]) -> Iterator[Trouble]:
    status = ContingencyPeriod.Status
    unfinished = ContingencyPeriod.objects.filter(company__in=companies).exclude(
        status=status.COMPLETED
    )
    ordered = unfinished.order_by("deadline", "started_at")
    periods = list(
        ordered.select_related("company", "point_of_sale__location")[: MOST_OF_A_KIND + 1]
    )
    for period in periods[:MOST_OF_A_KIND]:
        till = period.point_of_sale
        names = {"till": f"{till.location} · {till}", "time": timesince(period.started_at)}
        if period.status == status.ACTIVE:
            title = _("Outage at %(till)s") % names
            detail = _("For %(time)s now. Sales go on, and are reported when it ends.") % names
        else:
            title = _("The outage at %(till)s is being reported") % names
            error = period.translated(period.last_error)
            detail = error or _("Fiscal is handing its documents to the authority.")
        yield Trouble(
            icon="cloud_off",
            title=title,
            detail=detail,
            tone="warning",
            deadline=period.deadline,
            is_test_data=not period.company.live,
            remedy=_("Follow the outage"),
            address=console.url_of(period),
        )
    yield from _and_more(periods, "contingency_contingencyperiod", _("There are more outages"))


def _documents(companies: list[Company]) -> Iterator[Trouble]:
    is_late = ~Q(last_error="") | Q(queued_at__lt=timezone.now() - USUAL_WAIT)
    # Spain wants the count shown whenever it is not zero (Orden HAC/1177/2024, art. 16.4).
    is_late |= Q(company__in=ChainHealth.objects.filter(company__in=companies).values("company"))
    unsent = Q(state=State.HELD) | (Q(state=State.PENDING) & is_late)
    open_records = FiscalRecord.objects.filter(
        company__in=companies, state__in=(State.PENDING, State.HELD, State.REJECTED)
    )
    groups = open_records.values(is_test_data=_is_test(companies)).annotate(
        rejected=Count("state", filter=Q(state=State.REJECTED)),
        unsent=Count("state", filter=unsent),
        oldest=Min("queued_at", filter=unsent),
    )
    for group in groups:
        mode = "test" if group["is_test_data"] else "live"
        if count := group["rejected"]:
            yield Trouble(
                icon="error",
                title=ngettext("%s document was rejected", "%s documents were rejected", count)
                % console.number(count),
                detail=_("A rejected document has no legal effect until it is corrected."),
                is_test_data=group["is_test_data"],
                remedy=_("Review and correct"),
                address=_list("invoicing_invoice", f"state=rejected&mode={mode}"),
            )
        if count := group["unsent"]:
            yield Trouble(
                icon="schedule_send",
                title=ngettext(
                    "%s document waits to be sent", "%s documents wait to be sent", count
                )
                % console.number(count),
                detail=_("The oldest has waited %s. Fiscal keeps trying.")
                % timesince(group["oldest"]),
                tone="warning",
                is_test_data=group["is_test_data"],
                remedy=_("See why"),
                address=_list("invoicing_fiscalrecord", f"state__in=pending,held&mode={mode}"),
            )


def _uploads(companies: list[Company]) -> Iterator[Trouble]:
    failed = EconomicsUpload.objects.filter(
        company__in=companies, status=EconomicsUpload.Status.FAILED
    )
    for group in (
        failed.values(is_test_data=_is_test(companies))
        .annotate(count=Count("*"))
        .filter(count__gt=0)
    ):
        count, mode = group["count"], "test" if group["is_test_data"] else "live"
        yield Trouble(
            icon="sync_problem",
            title=ngettext("%s upload to e-conomic failed", "%s uploads to e-conomic failed", count)
            % console.number(count),
            detail=_("The invoices are valid, but are missing from your accounts."),
            is_test_data=group["is_test_data"],
            remedy=_("Review and retry"),
            address=_list("economics_sync_economicsupload", f"status__exact=FAILED&mode={mode}"),
        )


def _is_test(companies: list[Company]) -> Case | Value:
    live = [company.id for company in companies if company.live]
    return Case(When(company__in=live, then=False), default=True) if live else Value(True)


def _certificates(request: HttpRequest, companies: list[Company]) -> Iterator[Trouble]:
    now = timezone.now()
    ending = Certificate.objects.filter(
        company__in=companies, replaced_at=None, not_after__lte=now + EXPIRING_WITHIN
    )
    rows = list(
        ending.defer("private_pem")
        .select_related("company")
        .order_by("not_after")[: MOST_OF_A_KIND + 1]
    )
    for certificate in rows[:MOST_OF_A_KIND]:
        expired = certificate.not_after <= now
        title = (
            _("A certificate of %s has expired")
            if expired
            else _("A certificate of %s expires soon")
        )
        address = _page_of(request, "accounts.certificate", certificate.id)
        yield Trouble(
            icon="license",
            title=title % certificate.company,
            detail=_(
                "Without a valid one, no document reaches the authority. An owner can replace it."
            ),
            tone="danger" if expired else "warning",
            deadline=certificate.not_after,
            is_test_data=not certificate.company.live,
            remedy=_("Replace it"),
            address=address,
        )
    yield from _and_more(rows, "accounts_certificate", _("More certificates expire soon"))


def _alerts(call: console.Call) -> Iterator[Trouble]:
    """Chain faults, refused passwords, near deadlines, and all else that a job has reported."""
    still_open = console.visible(Alert, call.actor).filter(resolved_at=None)
    others = still_open.exclude(target_type="accounts.certificate").select_related(
        "company", "account"
    )
    alerts = list(
        others.order_by("-live", F("deadline").asc(nulls_last=True), "-created_at")[
            : MOST_OF_A_KIND + 1
        ]
    )
    may_dismiss = console.BOOKKEEP.allows(call.request)
    for alert in alerts[:MOST_OF_A_KIND]:
        yield Trouble(
            icon="notification_important",
            title=str(alert.company or alert.account),
            detail=alert.translated(alert.message),
            deadline=alert.deadline,
            is_test_data=not alert.live,
            remedy=_("See to it"),
            address=remedy_for(call.request, alert),
            dismissal=console.url_of(alert, "dismiss") if may_dismiss else "",
        )
    yield from _and_more(alerts, "accounts_alert", _("There are more alerts"))


def _jobs(call: console.Call) -> Iterator[Trouble]:
    """A job's error may be about any account, so only the operator hears of it."""
    is_operator = call.actor.sees_all_accounts
    tasks = list(job_states.scheduled())
    address = _list("django_celery_beat_periodictask") if is_operator else ""
    if stopped := [task for task in tasks if task.enabled and job_states.has_stopped(task)]:
        if is_operator:
            detail = _("Check that the worker and the scheduler run. Stopped: %s.")
            detail %= ", ".join(task.name for task in stopped)
        else:
            detail = _(
                "Sales are safe, but may not be reaching the authority. Tell the server's operator."
            )
        title = _("Background work has stopped")
        yield Trouble(
            icon="timer_off", title=title, detail=detail, remedy=_("See the jobs"), address=address
        )
    if is_operator and (failed := [task.name for task in tasks if task.error]):
        title, detail = _("The last run of a job failed"), ", ".join(failed)
        yield Trouble(
            icon="report",
            title=title,
            detail=detail,
            tone="warning",
            remedy=_("See the jobs"),
            address=address,
        )
