"""Notifications from authorities, and the way by hand: download the file, upload its verdict."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.contrib import admin
from django.core.files.uploadedfile import UploadedFile
from django.db.models import CharField, OuterRef, QuerySet
from django.db.models.functions import Cast
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils.translation import gettext_lazy as _

from accounts import console
from accounts.models import AuditEntry
from adapters.errors import Invalid
from invoicing.inbound import by_hand, services
from invoicing.inbound.models import AuthorityNotification, FileToSend
from invoicing.models import Invoice

_KINDS = {
    "RC": (_("Delivered"), "success"),
    "MC": (_("Issued, not delivered"), "info"),
    "NS": (_("Rejected"), "danger"),
    "NE": (_("The public body's answer"), "info"),
    "DT": (_("No answer in 15 days"), "info"),
    "AT": (_("Issued, undeliverable"), "warning"),
    "": (_("Unreadable"), "danger"),
}


class _SeveralFiles(forms.FileInput):
    allow_multiple_selected = True


class _FilesField(forms.FileField):
    widget = _SeveralFiles

    def clean(self, data: Any, initial: Any = None) -> list[UploadedFile]:
        clean_one = super().clean
        return [clean_one(each, initial) for each in data or [None]]


class UploadForm(console.Form):
    notifications = _FilesField(
        label=_("Notifications"),
        allow_empty_file=True,
        help_text=_("One or more XML files from the SdI, or the saved PEC messages (.eml)."),
    )


def _upload(call: console.Call) -> None:
    """Each file stands alone, so that one wrong file does not hold the others back."""
    for file in call.data["notifications"]:
        try:
            kept = services.upload_notification(call.actor, file.read(services.MAX_BYTES + 1))
        except Invalid as refusal:
            call.fail(f"{file.name}: {console.translated(refusal)}")
        else:
            tell = call.succeed if kept.applied else call.warn
            tell(f"{kept.record}: {kept.translated(kept.summary)}")


def _uploading(declare: Any, **options: Any) -> Any:
    label = _("Upload notifications")
    return declare(label, console.BOOKKEEP, form=UploadForm, icon="upload", **options)


def _kind_of(notification: AuthorityNotification) -> tuple[object, str]:
    return _KINDS.get(notification.kind, (notification.kind, ""))


@admin.register(AuthorityNotification)
class AuthorityNotificationAdmin(console.ModelAdmin):
    list_display = ("received_at", "document", "kind_badge", "result", "source")
    list_filter = ("applied", "source", "company", "created_at")
    list_select_related = ("record__invoice",)
    search_fields = ("=fiscal_id", "=reference", "=record__legal_number")
    fields = (*list_display, "company", "fiscal_id", "reference")
    readonly_fields = fields

    received_at = console.moment_column("created_at", _("received"))

    def get_queryset(self, request: HttpRequest) -> QuerySet[AuthorityNotification]:
        return super().get_queryset(request).defer("content")

    @admin.display(description=_("document"))
    def document(self, notification: AuthorityNotification) -> str:
        record = notification.record
        return console.link(record.invoice, record) if record else self.empty_value_display

    @admin.display(description=_("kind"), ordering="kind")
    def kind_badge(self, notification: AuthorityNotification) -> str:
        label, tone = _kind_of(notification)
        return console.badge(label, tone if notification.applied else "")

    @admin.display(description=_("result"))
    def result(self, notification: AuthorityNotification) -> str:
        return notification.translated(notification.summary)

    @_uploading(console.list_action, tone="primary")
    def upload(self, call: console.Call) -> None:
        _upload(call)

    @console.row_action(_("Download"), console.READ, writes=False, icon="download")
    def download(self, call: console.Call) -> HttpResponseBase:
        return console.download(call.row.file_name, bytes(call.row.content), "application/xml")


@admin.register(FileToSend)
class FileToSendAdmin(console.ModelAdmin):
    list_display = ("legal_number", "buyer", "total", "made_at", "downloaded")
    list_filter = ("company", "created_at")
    list_select_related = ("invoice",)
    search_fields = ("=legal_number", "=fiscal_id")
    ordering = ("created_at",)
    fields = ("document", "company", "fiscal_id", *list_display[1:])
    readonly_fields = fields

    total = console.money_column("invoice__total", "invoice__currency")
    made_at = console.moment_column("created_at")

    def get_queryset(self, request: HttpRequest) -> QuerySet[FileToSend]:
        downloads = AuditEntry.objects.filter(
            target_id=Cast(OuterRef("id"), CharField()),
            action__startswith="filetosend.download",
            # A correction makes a new file, which has to be fetched again.
            created_at__gte=OuterRef("version__created_at"),
        )
        latest = downloads.order_by("-created_at").values("created_at")[:1]
        waiting = super().get_queryset(request).filter(by_hand.WAITING)
        listed: QuerySet[FileToSend] = waiting.annotate(downloaded_at=latest)
        return listed

    @admin.display(description=_("document"))
    def document(self, record: Any) -> str:
        return console.link(record.invoice, record)

    @admin.display(description=_("buyer"))
    def buyer(self, record: Any) -> object:
        return record.invoice.buyer_name

    @admin.display(description=_("downloaded"), ordering="downloaded_at")
    def downloaded(self, record: Any) -> str:
        at = record.downloaded_at
        return console.moment(at) if at else console.badge(_("Not yet"), "warning")

    @console.row_action(_("Download"), console.BOOKKEEP, icon="download", tone="primary")
    def download(self, call: console.Call) -> HttpResponseBase:
        return _download([call.row])

    @console.bulk_action(_("Download"), console.BOOKKEEP)
    def download_selected(self, call: console.Call) -> HttpResponseBase:
        return _download(call.rows.select_related("company", "version"))

    @_uploading(console.list_action)
    def upload(self, call: console.Call) -> None:
        _upload(call)


def _download(records: Any) -> HttpResponseBase:
    return console.download_file(by_hand.bundle(records))


def _awaits_notification(invoice: Invoice) -> bool:
    record = getattr(invoice, "record", None)
    is_waiting = record is not None and record.state in record.UNSETTLED
    return is_waiting and services.notified_regime(invoice.company.regime) is not None


@console.extends(Invoice)
@_uploading(console.row_action, when=_awaits_notification)
def upload_notification(call: console.Call) -> None:
    _upload(call)


@console.timeline_of(Invoice)
def notifications_of(invoice: Invoice) -> Iterator[console.Event]:
    for each in AuthorityNotification.objects.filter(record__invoice=invoice).defer("content"):
        label, tone = _kind_of(each)
        yield console.Event(
            each.created_at,
            _("Notification: %s") % label,
            each.translated(each.summary),
            tone if each.applied else "",
            console.url_of(each),
        )
