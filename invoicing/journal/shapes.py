"""The journal's requests and replies."""

from collections.abc import Callable, Sequence
from typing import Any

from rest_framework import serializers as api

from accounts.api.serializers import CreatedFilters, IdField, StrictSerializer, TextField, shared
from adapters.till_journal import ReportKind
from invoicing.api.replies import RemarkSerializer, Reply, number, text
from invoicing.journal.models import REGISTERS, JournalReport


def presenter(shape: type[Reply]) -> Callable[[Sequence[Any]], list[Any]]:
    return lambda rows: [shared(shape).to_representation(row) for row in rows]


class JournalTillSerializer(StrictSerializer):
    location_id = IdField(required=False)
    point_of_sale_id = IdField(required=False, help_text="Default: the location's first till.")


class NewJournalEventSerializer(JournalTillSerializer):
    type = TextField(
        40, help_text="`login`, `logout`, `drawer_count`, `sale_abandoned` or `maintenance`."
    )
    description = TextField(500, required=False)
    operator = TextField(100, required=False, help_text="Default: the name of the API key.")


class NewDuplicateSerializer(StrictSerializer):
    operator = TextField(100, required=False, help_text="Default: the name of the API key.")
    reason = TextField(500, required=False)


class NewJournalArchiveSerializer(JournalTillSerializer):
    starts_on = api.DateField()
    ends_on = api.DateField(help_text="The last day. Only what has been closed is archived.")


class JournalEntryFilters(CreatedFilters):
    location_id = IdField(required=False, source="point_of_sale__location")
    point_of_sale_id = IdField(required=False)
    register = api.ChoiceField([name for name, _label in REGISTERS], required=False)


class JournalArchiveFilters(CreatedFilters):
    location_id = IdField(required=False, source="manifest__point_of_sale__location")
    point_of_sale_id = IdField(required=False, source="manifest__point_of_sale")


class JournalReportFilters(CreatedFilters):
    company_id = IdField(required=False)
    kind = api.ChoiceField(list(map(str, ReportKind)), required=False)
    status = api.ChoiceField(JournalReport.Status.values, required=False)


class JournalRateSerializer(Reply):
    tax_rate = number(source="rate")
    pretax_amount = number(source="net")
    tax_amount = number(source="tax")


class JournalTotalsSerializer(Reply):
    count = api.IntegerField()
    pretax_amount = number(source="net")
    tax_amount = number(source="tax")
    total_amount = number(source="total")
    rates = JournalRateSerializer(many=True)
    payments = api.DictField(child=number())
    perpetual_total = number(allow_null=True, help_text="Sales less returns, ever.")
    perpetual_absolute_total = number(allow_null=True, help_text="Sales plus returns, ever.")


class JournalEntrySerializer(Reply):
    """What is read from the signed bytes is null once those have been damaged."""

    id = api.UUIDField()
    object = text(default="journal_entry")
    location_id = api.UUIDField(source="point_of_sale.location_id")
    point_of_sale_id = api.UUIDField()
    register = text()
    number = api.IntegerField(source="position")
    starts_on = api.DateField()
    ends_on = api.DateField()
    invoice_id = api.UUIDField(source="record.invoice_id", allow_null=True)
    operator = text(source="entry.operator", allow_null=True)
    description = text(source="entry.description", allow_null=True)
    required_text = text(source="entry.required_text", allow_null=True)
    totals = JournalTotalsSerializer(source="entry.figures", allow_null=True)
    signed_data = api.DictField(source="entry.data", allow_null=True)
    signed_text = text(source="entry.text", allow_null=True)
    signature = text(source="entry.signature", allow_null=True)
    certificate = text(source="entry.certificate", allow_null=True)
    created_at = api.DateTimeField()


class JournalArchiveSerializer(Reply):
    id = api.UUIDField()
    object = text(default="journal_archive")
    location_id = api.UUIDField(source="manifest.point_of_sale.location_id")
    point_of_sale_id = api.UUIDField(source="manifest.point_of_sale_id")
    number = api.IntegerField(source="manifest.position")
    starts_on = api.DateField(source="manifest.starts_on")
    ends_on = api.DateField(source="manifest.ends_on")
    totals = JournalTotalsSerializer(source="manifest.entry.figures", allow_null=True)
    file_name = text()
    size = api.IntegerField()
    sha256 = text()
    created_at = api.DateTimeField()


class JournalReportLineSerializer(Reply):
    date = api.DateField(source="day")
    category = text()
    tax_rate = number(source="rate")
    pretax_amount = number(source="net", allow_null=True)
    tax_amount = number(source="tax", allow_null=True)
    total_amount = number(source="total")


class JournalReportSerializer(Reply):
    id = api.UUIDField()
    object = text(default="journal_report")
    company_id = api.UUIDField()
    kind = text()
    starts_on = api.DateField()
    ends_on = api.DateField()
    status = text()
    revision = api.IntegerField(allow_null=True)
    corrective = api.BooleanField()
    lines = JournalReportLineSerializer(many=True)
    reference = text()
    remarks = RemarkSerializer(many=True)
    last_error = text()
    sealed_at = api.DateTimeField(allow_null=True)
    created_at = api.DateTimeField()
