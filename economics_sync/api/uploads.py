from typing import Any
from uuid import UUID

from django.db.models import Count, Prefetch, Q
from drf_spectacular.utils import extend_schema
from rest_framework import serializers as fields
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.idempotency import idempotent_call
from accounts.api.serializers import StrictSerializer
from accounts.api.views import ApiView
from accounts.routes.shapes import show
from economics_sync import retries, waits
from economics_sync.models import Cause, EconomicsUpload, UploadAttempt
from invoicing.models import Invoice

Status = EconomicsUpload.Status


class _TextOrNull(fields.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_null=True, **options)

    def to_representation(self, value: Any) -> Any:
        return value or None


class _ChoiceOrNull(fields.ChoiceField):
    def __init__(self, choices: list[str], **options: Any) -> None:
        super().__init__(choices, allow_null=True, **options)

    def to_representation(self, value: Any) -> Any:
        return value or None


class EconomicsAttemptSerializer(fields.Serializer[Any]):
    attemptedAt = fields.DateTimeField(source="created_at")
    step = fields.ChoiceField(UploadAttempt.Step.values)
    succeeded = fields.BooleanField()
    errorCode = _ChoiceOrNull(Cause.values, source="cause")
    message = fields.CharField()
    requestedBy = _TextOrNull(source="requested_by", help_text="Null for an automatic attempt.")


class EconomicsUploadSerializer(fields.Serializer[Any]):
    uuid = fields.UUIDField(source="id")
    uploadType = fields.ChoiceField(EconomicsUpload.Type.values, source="upload_type")
    companyUuid = fields.UUIDField(source="company_id")
    status = fields.ChoiceField(Status.values)
    attemptCount = fields.IntegerField(source="attempt_count", help_text="Automatic retries made.")
    maxAttempts = fields.SerializerMethodField("max_attempts")
    lastAttemptAt = fields.DateTimeField(source="last_attempt_at", allow_null=True)
    nextAttemptAt = fields.DateTimeField(
        source="next_attempt_at", allow_null=True, help_text="Null if FAILED: a person must act."
    )
    voucherNumber = fields.IntegerField(source="voucher_number", allow_null=True)
    accountingYear = _TextOrNull(source="accounting_year")
    voucherStatus = _ChoiceOrNull(EconomicsUpload.Voucher.values, source="voucher_status")
    lastError = _TextOrNull(source="last_error")
    errorCode = _ChoiceOrNull(Cause.values, source="cause")
    attachmentStatus = fields.ChoiceField(
        EconomicsUpload.Attachment.values, source="attachment_status"
    )
    attachmentError = _TextOrNull(source="attachment_error")
    attempts = EconomicsAttemptSerializer(many=True)

    def max_attempts(self, _upload: EconomicsUpload) -> int:
        return waits.max_attempts()


class EconomicsUploadStatusSerializer(fields.Serializer[Any]):
    invoiceUuid = fields.UUIDField(source="id")
    invoiceNumber = fields.CharField(source="invoice_number")
    economicsStatus = fields.ChoiceField(Invoice.EconomicsStatus.values, source="economics_status")
    uploads = EconomicsUploadSerializer(many=True)


class EconomicsRetrySerializer(fields.Serializer[Any]):
    message = fields.CharField()
    successCount = fields.IntegerField(source="succeeded")
    failedCount = fields.IntegerField(source="failed")
    queuedCount = fields.IntegerField(
        source="queued", help_text="Left to the job for want of time."
    )
    totalCount = fields.IntegerField(source="total")


class EconomicsStatsSerializer(fields.Serializer[Any]):
    pending = fields.IntegerField()
    success = fields.IntegerField()
    failed = fields.IntegerField()
    retryable = fields.IntegerField(help_text="The failed ones that will be retried unasked.")


class UploadStatus(ApiView):
    @extend_schema(responses=EconomicsUploadStatusSerializer)
    def get(self, request: Request, id: UUID) -> Response:
        """Read an invoice's uploads to e-conomic, each with its attempts."""
        uploads = EconomicsUpload.objects.order_by("-upload_type").prefetch_related("attempts")
        with_uploads = Prefetch("economics_uploads", uploads, to_attr="uploads")
        invoice = self.find(Invoice.objects.prefetch_related(with_uploads), id)
        return Response(show(EconomicsUploadStatusSerializer, invoice))


class Retry(ApiView):
    @extend_schema(request=None, responses=EconomicsRetrySerializer)
    @idempotent_call(seconds=retries.SECONDS_IN_ALL + 5)
    def post(self, request: Request, id: UUID) -> Response:
        """Try the invoice's unfinished uploads now. This never makes a second voucher."""
        self.parse(StrictSerializer)
        invoice = self.find(Invoice.objects.all(), id)
        tally = retries.retry_now(self.actor, invoice.economics_uploads.all())
        return Response(show(EconomicsRetrySerializer, tally))


class Stats(ApiView):
    @extend_schema(responses=EconomicsStatsSerializer)
    def get(self, request: Request) -> Response:
        """Count the uploads to e-conomic by status."""
        counts = EconomicsUpload.objects.visible_to(self.actor).aggregate(
            **{status.lower(): Count("id", filter=Q(status=status)) for status in Status.values},
            retryable=Count("id", filter=Q(status=Status.FAILED, next_attempt_at__isnull=False)),
        )
        return Response(show(EconomicsStatsSerializer, counts))
