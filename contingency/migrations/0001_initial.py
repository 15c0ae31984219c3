import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import accounts.models.base


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("invoicing", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Caea",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=accounts.models.base.new_id,
                        editable=False,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                (
                    "created_at",
                    models.DateTimeField(
                        default=django.utils.timezone.now, editable=False, verbose_name="created"
                    ),
                ),
                ("code", models.CharField(max_length=14, verbose_name="CAEA")),
                ("valid_from", models.DateField(verbose_name="valid from")),
                ("valid_until", models.DateField(verbose_name="valid until")),
                ("report_by", models.DateField(verbose_name="to be reported by")),
                (
                    "warnings",
                    models.JSONField(blank=True, default=list, verbose_name="ARCA's warnings"),
                ),
                (
                    "company",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="caeas",
                        to="accounts.company",
                        verbose_name="company",
                    ),
                ),
            ],
            options={
                "verbose_name": "CAEA",
                "verbose_name_plural": "CAEA codes",
            },
        ),
        migrations.CreateModel(
            name="CaeaPoint",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=accounts.models.base.new_id,
                        editable=False,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                (
                    "created_at",
                    models.DateTimeField(
                        default=django.utils.timezone.now, editable=False, verbose_name="created"
                    ),
                ),
                ("number", models.PositiveIntegerField(verbose_name="point of sale")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "Still to be accounted for"),
                            ("reported", "All vouchers reported"),
                            ("unused", "Declared without movement"),
                        ],
                        default="open",
                        max_length=10,
                        verbose_name="status",
                    ),
                ),
                ("closed_at", models.DateTimeField(null=True, verbose_name="accounted for")),
                (
                    "caea",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="points",
                        to="contingency.caea",
                        verbose_name="CAEA",
                    ),
                ),
            ],
            options={
                "verbose_name": "CAEA point of sale",
                "verbose_name_plural": "CAEA points of sale",
            },
        ),
        migrations.CreateModel(
            name="ContingencyPeriod",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=accounts.models.base.new_id,
                        editable=False,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                (
                    "created_at",
                    models.DateTimeField(
                        default=django.utils.timezone.now, editable=False, verbose_name="created"
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("active", "Active"),
                            ("reporting", "Reporting"),
                            ("completed", "Completed"),
                        ],
                        default="active",
                        max_length=10,
                        verbose_name="status",
                    ),
                ),
                (
                    "type",
                    models.PositiveSmallIntegerField(
                        choices=[
                            (1, "The authority's system is down"),
                            (2, "The issuer's system is down"),
                            (3, "The issuer has no internet"),
                            (4, "The issuer has no power"),
                            (5, "Another cause"),
                        ],
                        verbose_name="type",
                    ),
                ),
                ("reason", models.CharField(blank=True, max_length=500, verbose_name="reason")),
                (
                    "origin",
                    models.CharField(
                        choices=[
                            ("authority", "The authority stopped answering"),
                            ("signer", "The signer stopped answering"),
                            ("offline", "The till sold offline"),
                            ("declared", "Declared by hand"),
                        ],
                        max_length=10,
                        verbose_name="origin",
                    ),
                ),
                (
                    "keep_open",
                    models.BooleanField(
                        default=False, verbose_name="stays open until closed by hand"
                    ),
                ),
                ("started_at", models.DateTimeField(verbose_name="started")),
                ("restored_at", models.DateTimeField(null=True)),
                ("ended_at", models.DateTimeField(null=True, verbose_name="ended")),
                ("completed_at", models.DateTimeField(null=True, verbose_name="completed")),
                ("deadline", models.DateTimeField(null=True, verbose_name="next legal deadline")),
                ("next_attempt_at", models.DateTimeField(null=True, verbose_name="next try")),
                ("last_error", models.TextField(blank=True, verbose_name="last error")),
                ("lease", models.UUIDField(null=True)),
                ("leased_until", models.DateTimeField(null=True)),
                (
                    "company",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="contingency_periods",
                        to="accounts.company",
                        verbose_name="company",
                    ),
                ),
                (
                    "point_of_sale",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="contingency_periods",
                        to="accounts.pointofsale",
                        verbose_name="till",
                    ),
                ),
            ],
            options={
                "verbose_name": "contingency period",
                "verbose_name_plural": "contingency periods",
            },
        ),
        migrations.CreateModel(
            name="ContingencyEvent",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=accounts.models.base.new_id,
                        editable=False,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                (
                    "created_at",
                    models.DateTimeField(
                        default=django.utils.timezone.now, editable=False, verbose_name="created"
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("pending", "To be sent"),
                            ("rejected", "Rejected"),
                            ("accepted", "Accepted"),
                            ("completed", "Completed"),
                        ],
                        default="pending",
                        max_length=10,
                        verbose_name="status",
                    ),
                ),
                (
                    "generation_code",
                    models.CharField(max_length=36, unique=True, verbose_name="generation code"),
                ),
                (
                    "document_count",
                    models.PositiveIntegerField(default=0, verbose_name="documents"),
                ),
                ("signed", models.TextField(blank=True)),
                ("maybe_delivered", models.BooleanField(default=False)),
                ("seal", models.CharField(blank=True, max_length=40, verbose_name="seal")),
                ("remarks", models.JSONField(default=list, verbose_name="Hacienda's remarks")),
                ("attempts", models.PositiveIntegerField(default=0, verbose_name="tries")),
                ("sent_at", models.DateTimeField(null=True, verbose_name="sent")),
                ("rejected_at", models.DateTimeField(null=True, verbose_name="first rejected")),
                ("accepted_at", models.DateTimeField(null=True, verbose_name="accepted")),
                ("completed_at", models.DateTimeField(null=True, verbose_name="completed")),
                ("deadline", models.DateTimeField(null=True, verbose_name="next legal deadline")),
                (
                    "period",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="events",
                        to="contingency.contingencyperiod",
                        verbose_name="period",
                    ),
                ),
            ],
            options={
                "verbose_name": "contingency event",
                "verbose_name_plural": "contingency events",
            },
        ),
        migrations.CreateModel(
            name="Lote",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=accounts.models.base.new_id,
                        editable=False,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                (
                    "created_at",
                    models.DateTimeField(
                        default=django.utils.timezone.now, editable=False, verbose_name="created"
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("pending", "To be sent"),
                            ("submitted", "Awaiting verdicts"),
                            ("completed", "Completed"),
                            ("refused", "Refused; its documents go one by one"),
                        ],
                        default="pending",
                        max_length=10,
                        verbose_name="status",
                    ),
                ),
                ("document_count", models.PositiveIntegerField(verbose_name="documents")),
                (
                    "code",
                    models.CharField(blank=True, max_length=64, verbose_name="Hacienda's code"),
                ),
                ("sent_codes", models.JSONField(default=list)),
                ("submissions", models.PositiveIntegerField(default=0, verbose_name="times sent")),
                ("polls", models.PositiveIntegerField(default=0)),
                ("submitted_at", models.DateTimeField(null=True, verbose_name="sent")),
                ("last_polled_at", models.DateTimeField(null=True, verbose_name="last polled")),
                ("next_attempt_at", models.DateTimeField(null=True, verbose_name="next try")),
                ("completed_at", models.DateTimeField(null=True, verbose_name="completed")),
                ("last_error", models.TextField(blank=True, verbose_name="last error")),
                (
                    "event",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="lotes",
                        to="contingency.contingencyevent",
                        verbose_name="event",
                    ),
                ),
            ],
            options={
                "verbose_name": "lote",
                "verbose_name_plural": "lotes",
            },
        ),
        migrations.CreateModel(
            name="ContingencyEntry",
            fields=[
                (
                    "id",
                    models.UUIDField(
                        default=accounts.models.base.new_id,
                        editable=False,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                (
                    "created_at",
                    models.DateTimeField(
                        default=django.utils.timezone.now, editable=False, verbose_name="created"
                    ),
                ),
                ("was_tried", models.BooleanField(default=False)),
                ("must_ask", models.BooleanField(default=False)),
                (
                    "record",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="contingency_entry",
                        to="invoicing.fiscalrecord",
                        verbose_name="document",
                    ),
                ),
                (
                    "event",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="entries",
                        to="contingency.contingencyevent",
                        verbose_name="event",
                    ),
                ),
                (
                    "period",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="entries",
                        to="contingency.contingencyperiod",
                        verbose_name="period",
                    ),
                ),
                (
                    "lote",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="entries",
                        to="contingency.lote",
                        verbose_name="lote",
                    ),
                ),
            ],
            options={
                "verbose_name": "document in contingency",
                "verbose_name_plural": "documents in contingency",
            },
        ),
        migrations.AddConstraint(
            model_name="caea",
            constraint=models.UniqueConstraint(fields=("company", "valid_from"), name="caea_once"),
        ),
        migrations.AddConstraint(
            model_name="caeapoint",
            constraint=models.UniqueConstraint(fields=("caea", "number"), name="caea_point_once"),
        ),
        migrations.AddIndex(
            model_name="contingencyperiod",
            index=models.Index(
                condition=models.Q(("status", "completed"), _negated=True),
                fields=["status"],
                name="period_unfinished",
            ),
        ),
        migrations.AddConstraint(
            model_name="contingencyperiod",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status", "active")),
                fields=("point_of_sale",),
                name="one_active_period_per_till",
            ),
        ),
        migrations.AddConstraint(
            model_name="contingencyperiod",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("ended_at", None), ("status", "active")),
                    models.Q(
                        models.Q(("status", "active"), _negated=True),
                        ("ended_at__gt", models.F("started_at")),
                        ("ended_at__isnull", False),
                    ),
                    _connector="OR",
                ),
                name="period_ends_after_it_starts",
            ),
        ),
    ]
