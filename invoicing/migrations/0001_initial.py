from decimal import Decimal

import django.contrib.postgres.fields
import django.contrib.postgres.indexes
import django.contrib.postgres.search
import django.core.serializers.json
import django.db.models.deletion
import django.utils.timezone
import pgtrigger.compiler
import pgtrigger.migrations
from django.db import migrations, models

import accounts.models.base
import adapters.records
import invoicing.models.invoices


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Chain",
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
                ("key", models.CharField(max_length=200, verbose_name="chain")),
                ("length", models.BigIntegerField(default=0, verbose_name="length")),
                ("head", models.JSONField(null=True)),
                (
                    "company",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="chains",
                        to="accounts.company",
                        verbose_name="company",
                    ),
                ),
            ],
            options={
                "verbose_name": "chain",
                "verbose_name_plural": "chains",
            },
        ),
        migrations.CreateModel(
            name="ChainHealth",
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
                ("checked_at", models.DateTimeField(null=True, verbose_name="last recomputed")),
                (
                    "compared_at",
                    models.DateTimeField(
                        null=True, verbose_name="last compared with the authority"
                    ),
                ),
                (
                    "comparison_error",
                    models.TextField(blank=True, verbose_name="why the last comparison failed"),
                ),
                ("sound", models.JSONField(default=dict)),
                (
                    "company",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="chain_health",
                        to="accounts.company",
                        verbose_name="company",
                    ),
                ),
            ],
            options={
                "verbose_name": "chain health",
                "verbose_name_plural": "chain health",
            },
        ),
        migrations.CreateModel(
            name="ChainFault",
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
                    "kind",
                    models.CharField(
                        choices=[
                            ("altered", "The stored record was changed"),
                            ("broken", "Links are missing from the chain"),
                            ("differs", "The invoice no longer matches its record"),
                            ("unknown", "The authority holds a record that this database lacks"),
                            ("absent", "The authority lacks a record that it accepted"),
                            (
                                "number_taken",
                                "The authority holds another invoice with this number",
                            ),
                        ],
                        max_length=20,
                        verbose_name="fault",
                    ),
                ),
                ("chain_key", models.CharField(max_length=200)),
                ("document", models.CharField(blank=True, max_length=200, verbose_name="document")),
                ("detail", models.TextField(blank=True, verbose_name="details")),
                ("period", models.CharField(blank=True, max_length=7)),
                ("fingerprint", models.CharField(max_length=64)),
                ("cleared_at", models.DateTimeField(null=True, verbose_name="no longer found")),
                ("acknowledged_at", models.DateTimeField(null=True, verbose_name="dealt with")),
                (
                    "health",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="faults",
                        to="invoicing.chainhealth",
                    ),
                ),
            ],
            options={
                "verbose_name": "chain fault",
                "verbose_name_plural": "chain faults",
            },
        ),
        migrations.CreateModel(
            name="Circuit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("service", models.CharField(max_length=50, verbose_name="service")),
                (
                    "environment",
                    models.CharField(
                        choices=[
                            ("sandbox", "Sandbox"),
                            ("authority_test", "Authority's test service"),
                            ("production", "Production"),
                        ],
                        max_length=20,
                        verbose_name="environment",
                    ),
                ),
                (
                    "failures",
                    models.PositiveIntegerField(default=0, verbose_name="failures in a row"),
                ),
                ("probe_at", models.DateTimeField(null=True, verbose_name="next probe")),
                ("last_failure_at", models.DateTimeField(null=True, verbose_name="last failure")),
            ],
            options={
                "verbose_name": "circuit",
                "verbose_name_plural": "circuits",
                "constraints": [
                    models.UniqueConstraint(fields=("service", "environment"), name="circuit")
                ],
            },
        ),
        migrations.CreateModel(
            name="Client",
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
                ("street", models.CharField(blank=True, max_length=200, verbose_name="street")),
                ("city", models.CharField(blank=True, max_length=100, verbose_name="city")),
                (
                    "postal_code",
                    models.CharField(blank=True, max_length=20, verbose_name="postal code"),
                ),
                ("region", models.CharField(blank=True, max_length=100, verbose_name="region")),
                ("country", models.CharField(max_length=2, verbose_name="country")),
                ("email", models.EmailField(blank=True, max_length=254, verbose_name="e-mail")),
                ("phone", models.CharField(blank=True, max_length=30, verbose_name="phone")),
                ("legal_name", models.CharField(max_length=250, verbose_name="legal name")),
                (
                    "trade_name",
                    models.CharField(blank=True, max_length=150, verbose_name="trade name"),
                ),
                ("tax_id", models.CharField(blank=True, max_length=30, verbose_name="tax id")),
                (
                    "tax_id_type",
                    models.CharField(blank=True, max_length=30, verbose_name="kind of tax id"),
                ),
                (
                    "person_type",
                    models.CharField(
                        blank=True,
                        choices=[("natural", "Natural person"), ("legal", "Legal person")],
                        max_length=10,
                        verbose_name="person type",
                    ),
                ),
                (
                    "taxpayer_type",
                    models.CharField(blank=True, max_length=40, verbose_name="taxpayer type"),
                ),
                (
                    "tax_category",
                    models.CharField(
                        default="standard", max_length=40, verbose_name="tax category"
                    ),
                ),
                ("country_config", models.JSONField(blank=True, default=dict)),
                (
                    "credit_limit",
                    models.DecimalField(
                        blank=True,
                        decimal_places=2,
                        help_text="Empty means no limit.",
                        max_digits=18,
                        null=True,
                        verbose_name="credit limit",
                    ),
                ),
                (
                    "credit_blocked",
                    models.BooleanField(default=False, verbose_name="credit blocked"),
                ),
                (
                    "current_balance",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0.00"),
                        editable=False,
                        max_digits=18,
                        verbose_name="balance",
                    ),
                ),
                ("active", models.BooleanField(default=True, verbose_name="active")),
                (
                    "company",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="clients",
                        to="accounts.company",
                        verbose_name="company",
                    ),
                ),
            ],
            options={
                "verbose_name": "client",
                "verbose_name_plural": "clients",
            },
        ),
        migrations.CreateModel(
            name="Counter",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.CharField(max_length=200)),
                ("value", models.BigIntegerField()),
                ("floor", models.BigIntegerField(db_default=0)),
                (
                    "reserved",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.BigIntegerField(), db_default=[], size=None
                    ),
                ),
                (
                    "company",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.company",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Exchange",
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
                    "record_ids",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.UUIDField(), default=list, size=None
                    ),
                ),
                ("service", models.CharField(max_length=50, verbose_name="service")),
                ("operation", models.CharField(max_length=100, verbose_name="operation")),
                ("method", models.CharField(max_length=10, verbose_name="method")),
                ("url", models.TextField(verbose_name="address")),
                ("request", models.BinaryField()),
                ("status", models.PositiveSmallIntegerField(null=True, verbose_name="HTTP status")),
                ("response", models.BinaryField()),
                ("error", models.TextField(blank=True, verbose_name="error")),
                ("duration_ms", models.PositiveIntegerField(verbose_name="milliseconds")),
                (
                    "company",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.company",
                        verbose_name="company",
                    ),
                ),
            ],
            options={
                "verbose_name": "exchange",
                "verbose_name_plural": "exchanges",
            },
        ),
        migrations.CreateModel(
            name="FiscalRecord",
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
                    "state",
                    models.CharField(
                        choices=[
                            ("pending", "Pending"),
                            ("held", "In contingency"),
                            ("submitted", "Awaiting the verdict"),
                            ("accepted", "Accepted"),
                            ("rejected", "Rejected"),
                            ("cancelled", "Cancelled"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default=adapters.records.State["PENDING"],
                        max_length=10,
                        verbose_name="state",
                    ),
                ),
                ("document_type", models.CharField(max_length=30, verbose_name="document type")),
                ("series", models.CharField(blank=True, max_length=200, verbose_name="series")),
                (
                    "sequence_number",
                    models.BigIntegerField(null=True, verbose_name="sequence number"),
                ),
                ("numbered_by_till", models.BooleanField(default=False)),
                (
                    "legal_number",
                    models.CharField(blank=True, max_length=100, verbose_name="legal number"),
                ),
                (
                    "fiscal_id",
                    models.CharField(blank=True, max_length=200, verbose_name="fiscal id"),
                ),
                ("contingency", models.JSONField(null=True)),
                ("amendments", models.JSONField(default=dict)),
                ("routing", models.JSONField(default=dict)),
                ("service", models.CharField(blank=True, max_length=50, verbose_name="service")),
                ("lane", models.CharField(blank=True, max_length=200)),
                ("awaits_build", models.BooleanField(default=False)),
                ("awaits_signature", models.BooleanField(default=False, verbose_name="unsigned")),
                ("send_before", models.DateTimeField(null=True)),
                ("queued_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("next_attempt_at", models.DateTimeField(null=True, verbose_name="next try")),
                ("last_attempt_at", models.DateTimeField(null=True, verbose_name="last try")),
                ("attempts", models.PositiveIntegerField(default=0, verbose_name="failed tries")),
                (
                    "signing_attempts",
                    models.PositiveIntegerField(default=0, verbose_name="failed signing tries"),
                ),
                ("maybe_delivered", models.BooleanField(default=False)),
                ("lease", models.UUIDField(null=True)),
                ("leased_until", models.DateTimeField(null=True)),
                ("last_error", models.TextField(blank=True, verbose_name="last error")),
                (
                    "reference",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="authority's reference"
                    ),
                ),
                ("details", models.JSONField(default=dict)),
                ("remarks", models.JSONField(default=list)),
                ("settled_at", models.DateTimeField(null=True, verbose_name="settled")),
                (
                    "company",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="records",
                        to="accounts.company",
                        verbose_name="company",
                    ),
                ),
                (
                    "point_of_sale",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.pointofsale",
                        verbose_name="till",
                    ),
                ),
                (
                    "waits_for",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="invoicing.fiscalrecord",
                    ),
                ),
            ],
            options={
                "verbose_name": "fiscal record",
                "verbose_name_plural": "fiscal records",
            },
        ),
        migrations.CreateModel(
            name="AuthorityNotification",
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
                ("regime", models.CharField(max_length=30, verbose_name="regime")),
                (
                    "environment",
                    models.CharField(
                        choices=[
                            ("sandbox", "Sandbox"),
                            ("authority_test", "Authority's test service"),
                            ("production", "Production"),
                        ],
                        max_length=20,
                        verbose_name="environment",
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        choices=[("push", "Sent by the authority"), ("upload", "Uploaded by hand")],
                        max_length=10,
                        verbose_name="source",
                    ),
                ),
                ("kind", models.CharField(blank=True, max_length=20, verbose_name="kind")),
                (
                    "fiscal_id",
                    models.CharField(blank=True, max_length=200, verbose_name="fiscal id"),
                ),
                (
                    "reference",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="authority's reference"
                    ),
                ),
                ("content", models.BinaryField()),
                ("digest", models.CharField(max_length=64)),
                ("applied", models.BooleanField(default=False, verbose_name="applied")),
                ("summary", models.TextField(blank=True, verbose_name="result")),
                (
                    "company",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.company",
                        verbose_name="company",
                    ),
                ),
                (
                    "record",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="notifications",
                        to="invoicing.fiscalrecord",
                        verbose_name="fiscal record",
                    ),
                ),
            ],
            options={
                "verbose_name": "notification from an authority",
                "verbose_name_plural": "notifications from authorities",
            },
        ),
        migrations.CreateModel(
            name="ArcaRequest",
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
                    "operation",
                    models.CharField(
                        choices=[
                            ("invoice", "Invoice"),
                            ("credit_invoice", "FCE MiPyME"),
                            ("credit_note", "Credit note"),
                            ("debit_note", "Debit note"),
                        ],
                        max_length=20,
                        verbose_name="operation",
                    ),
                ),
                ("actor_kind", models.CharField(max_length=20, verbose_name="kind of caller")),
                ("actor_id", models.TextField(blank=True, verbose_name="caller's id")),
                ("actor_name", models.TextField(blank=True, verbose_name="caller")),
                (
                    "payload",
                    models.JSONField(
                        encoder=django.core.serializers.json.DjangoJSONEncoder,
                        verbose_name="request",
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("pending", "Outcome not known yet"),
                            ("authorized", "Authorized"),
                            ("rejected", "Rejected"),
                            ("not_issued", "Not issued"),
                        ],
                        default="pending",
                        max_length=12,
                        verbose_name="status",
                    ),
                ),
                ("reasons", models.JSONField(blank=True, default=list, verbose_name="reasons")),
                (
                    "company",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.company",
                        verbose_name="company",
                    ),
                ),
                (
                    "point_of_sale",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.pointofsale",
                        verbose_name="till",
                    ),
                ),
                (
                    "record",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="invoicing.fiscalrecord",
                        verbose_name="fiscal record",
                    ),
                ),
            ],
            options={
                "verbose_name": "ARCA request",
                "verbose_name_plural": "ARCA requests",
            },
        ),
        migrations.CreateModel(
            name="FileToSend",
            fields=[],
            options={
                "verbose_name": "file to send by hand",
                "verbose_name_plural": "files to send by hand",
                "proxy": True,
                "indexes": [],
                "constraints": [],
            },
            bases=("invoicing.fiscalrecord",),
        ),
        migrations.CreateModel(
            name="Invoice",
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
                ("live", models.BooleanField(default=False, verbose_name="live")),
                ("invoice_number", models.CharField(max_length=30, verbose_name="number")),
                (
                    "invoice_type",
                    models.CharField(
                        choices=[
                            ("sale", "Sale"),
                            ("credit_note", "Credit note"),
                            ("debit_note", "Debit note"),
                        ],
                        default="sale",
                        max_length=12,
                        verbose_name="type",
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("awaiting", "Awaiting authorization"),
                            ("finalized", "Finalized"),
                            ("void", "Void"),
                        ],
                        default="draft",
                        max_length=10,
                        verbose_name="status",
                    ),
                ),
                ("from_till", models.BooleanField(default=False, verbose_name="from a till")),
                ("voids", models.BooleanField(default=False, verbose_name="voids its original")),
                (
                    "purchase",
                    models.BooleanField(default=False, verbose_name="issued as the buyer"),
                ),
                (
                    "requested_type",
                    models.CharField(blank=True, max_length=30, verbose_name="document type"),
                ),
                ("issued_at", models.DateTimeField(verbose_name="issued")),
                (
                    "issue_date",
                    models.DateField(help_text="In the location's time zone.", verbose_name="date"),
                ),
                (
                    "finalized_at",
                    models.DateTimeField(blank=True, null=True, verbose_name="finalized"),
                ),
                (
                    "receipt_token",
                    models.CharField(
                        default=invoicing.models.invoices.new_receipt_token,
                        editable=False,
                        max_length=40,
                        unique=True,
                    ),
                ),
                ("issuer", models.JSONField(default=dict)),
                ("buyer", models.JSONField(blank=True, null=True)),
                ("buyer_name", models.CharField(blank=True, max_length=250, verbose_name="buyer")),
                (
                    "buyer_tax_id",
                    models.CharField(blank=True, max_length=30, verbose_name="buyer's tax id"),
                ),
                ("currency", models.CharField(max_length=3, verbose_name="currency")),
                (
                    "exchange_rate",
                    models.DecimalField(
                        blank=True,
                        decimal_places=8,
                        max_digits=20,
                        null=True,
                        verbose_name="exchange rate",
                    ),
                ),
                (
                    "prices_include_tax",
                    models.BooleanField(default=False, verbose_name="prices include tax"),
                ),
                (
                    "payment_method",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("cash", "Cash"),
                            ("card", "Card"),
                            ("transfer", "Transfer"),
                            ("other", "Other"),
                        ],
                        max_length=10,
                        verbose_name="payment method",
                    ),
                ),
                (
                    "payment_terms",
                    models.CharField(
                        choices=[("cash", "Cash"), ("net_30", "30 days"), ("cuenta", "On account")],
                        default="cash",
                        max_length=10,
                        verbose_name="terms",
                    ),
                ),
                ("due_date", models.DateField(blank=True, null=True, verbose_name="due date")),
                ("notes", models.TextField(blank=True, verbose_name="notes")),
                ("reason", models.TextField(blank=True, verbose_name="reason")),
                ("country_data", models.JSONField(blank=True, default=dict)),
                ("offline", models.JSONField(blank=True, null=True)),
                ("customer_context", models.JSONField(blank=True, default=dict)),
                ("metadata", models.JSONField(blank=True, default=dict)),
                ("warnings", models.JSONField(blank=True, default=list)),
                (
                    "net",
                    models.DecimalField(
                        decimal_places=2, default=Decimal("0.00"), max_digits=18, verbose_name="net"
                    ),
                ),
                (
                    "total_discount",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0.00"),
                        max_digits=18,
                        verbose_name="discount",
                    ),
                ),
                (
                    "total_taxes",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0.00"),
                        max_digits=18,
                        verbose_name="taxes",
                    ),
                ),
                (
                    "total",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0.00"),
                        max_digits=18,
                        verbose_name="total",
                    ),
                ),
                (
                    "total_withheld",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0.00"),
                        max_digits=18,
                        verbose_name="withheld",
                    ),
                ),
                (
                    "amount_paid",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0.00"),
                        max_digits=18,
                        verbose_name="paid",
                    ),
                ),
                (
                    "amount_credited",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0.00"),
                        max_digits=18,
                        verbose_name="set off",
                    ),
                ),
                (
                    "balance_due",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0.00"),
                        max_digits=18,
                        verbose_name="balance due",
                    ),
                ),
                (
                    "payment_status",
                    models.CharField(
                        choices=[
                            ("unpaid", "Unpaid"),
                            ("partial", "Partly paid"),
                            ("paid", "Paid"),
                            ("overdue", "Overdue"),
                        ],
                        default="unpaid",
                        max_length=10,
                        verbose_name="payment",
                    ),
                ),
                (
                    "economics_status",
                    models.CharField(
                        choices=[
                            ("NA", "Not connected"),
                            ("PENDING", "Pending"),
                            ("PARTIALLY_UPLOADED", "Partly uploaded"),
                            ("UPLOADED", "Uploaded"),
                            ("BOOKED", "Booked"),
                            ("PAID", "Paid"),
                        ],
                        default="NA",
                        max_length=20,
                        verbose_name="e-conomic",
                    ),
                ),
                (
                    "account",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="accounts.account",
                        verbose_name="account",
                    ),
                ),
                (
                    "client",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="invoices",
                        to="invoicing.client",
                        verbose_name="client",
                    ),
                ),
                (
                    "company",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="invoices",
                        to="accounts.company",
                        verbose_name="company",
                    ),
                ),
                (
                    "location",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="invoices",
                        to="accounts.location",
                        verbose_name="location",
                    ),
                ),
                (
                    "point_of_sale",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="invoices",
                        to="accounts.pointofsale",
                        verbose_name="till",
                    ),
                ),
                (
                    "references",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="followers",
                        to="invoicing.invoice",
                        verbose_name="original",
                    ),
                ),
            ],
            options={
                "verbose_name": "invoice",
                "verbose_name_plural": "invoices",
            },
        ),
        migrations.AddField(
            model_name="fiscalrecord",
            name="invoice",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="record",
                to="invoicing.invoice",
                verbose_name="invoice",
            ),
        ),
        migrations.CreateModel(
            name="InvoiceLine",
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
                ("number", models.PositiveIntegerField(verbose_name="line")),
                (
                    "original_number",
                    models.PositiveIntegerField(
                        blank=True, null=True, verbose_name="original line"
                    ),
                ),
                (
                    "adjusts_price",
                    models.BooleanField(default=False, verbose_name="price adjustment"),
                ),
                ("description", models.TextField(verbose_name="description")),
                ("sku", models.CharField(blank=True, max_length=64, verbose_name="SKU")),
                (
                    "kind",
                    models.CharField(
                        choices=[("goods", "Goods"), ("service", "Service")],
                        default="goods",
                        max_length=10,
                        verbose_name="kind",
                    ),
                ),
                ("unit", models.CharField(blank=True, max_length=20, verbose_name="unit")),
                (
                    "quantity",
                    models.DecimalField(decimal_places=8, max_digits=20, verbose_name="quantity"),
                ),
                (
                    "unit_price",
                    models.DecimalField(decimal_places=8, max_digits=20, verbose_name="unit price"),
                ),
                (
                    "discount_percentage",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        max_digits=9,
                        null=True,
                        verbose_name="discount in %",
                    ),
                ),
                (
                    "discount_amount",
                    models.DecimalField(
                        decimal_places=2,
                        default=Decimal("0.00"),
                        max_digits=18,
                        verbose_name="discount",
                    ),
                ),
                (
                    "tax_exemption",
                    models.CharField(blank=True, max_length=30, verbose_name="exemption"),
                ),
                ("net", models.DecimalField(decimal_places=2, max_digits=18, verbose_name="net")),
                (
                    "total_taxes",
                    models.DecimalField(decimal_places=2, max_digits=18, verbose_name="taxes"),
                ),
                (
                    "total",
                    models.DecimalField(decimal_places=2, max_digits=18, verbose_name="total"),
                ),
                ("identifiers", models.JSONField(blank=True, default=dict)),
                ("metadata", models.JSONField(blank=True, default=dict)),
                (
                    "invoice",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="lines",
                        to="invoicing.invoice",
                        verbose_name="invoice",
                    ),
                ),
            ],
            options={
                "verbose_name": "line",
                "verbose_name_plural": "lines",
                "ordering": ["number"],
            },
        ),
        migrations.CreateModel(
            name="JournalEntry",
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
                ("position", models.BigIntegerField(null=True, verbose_name="position")),
                ("link", models.JSONField(null=True)),
                (
                    "register",
                    models.CharField(
                        choices=[
                            ("day", "Daily closing"),
                            ("month", "Monthly closing"),
                            ("year", "Yearly closing"),
                            ("duplicate", "Duplicate"),
                            ("event", "Event"),
                            ("archive", "Archive"),
                        ],
                        max_length=20,
                        verbose_name="kind",
                    ),
                ),
                ("starts_on", models.DateField(verbose_name="first day")),
                ("ends_on", models.DateField(verbose_name="last day")),
                ("content", models.BinaryField()),
                (
                    "chain",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="invoicing.chain",
                    ),
                ),
                (
                    "company",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.company",
                        verbose_name="company",
                    ),
                ),
                (
                    "point_of_sale",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.pointofsale",
                        verbose_name="till",
                    ),
                ),
                (
                    "record",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="duplicates",
                        to="invoicing.fiscalrecord",
                        verbose_name="fiscal record",
                    ),
                ),
            ],
            options={
                "verbose_name": "journal entry",
                "verbose_name_plural": "journal entries",
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="JournalArchive",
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
                ("file_name", models.CharField(max_length=200, verbose_name="file")),
                ("media_type", models.CharField(max_length=100)),
                ("size", models.BigIntegerField(verbose_name="size")),
                ("sha256", models.CharField(max_length=64, verbose_name="SHA-256")),
                ("content", models.BinaryField()),
                (
                    "manifest",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="archive",
                        to="invoicing.journalentry",
                    ),
                ),
            ],
            options={
                "verbose_name": "journal archive",
                "verbose_name_plural": "journal archives",
            },
        ),
        migrations.CreateModel(
            name="JournalReport",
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
                    "kind",
                    models.CharField(
                        choices=[("sales", "Sales"), ("payments", "Payments for services")],
                        max_length=20,
                        verbose_name="kind",
                    ),
                ),
                ("starts_on", models.DateField(verbose_name="first day")),
                ("ends_on", models.DateField(verbose_name="last day")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "Still collecting"),
                            ("ready", "Ready to file"),
                            ("pending", "Pending"),
                            ("submitted", "Awaiting the verdict"),
                            ("accepted", "Accepted"),
                            ("rejected", "Rejected"),
                        ],
                        default="open",
                        max_length=10,
                        verbose_name="status",
                    ),
                ),
                ("revision", models.PositiveIntegerField(null=True, verbose_name="revision")),
                ("corrective", models.BooleanField(default=False, verbose_name="corrective")),
                (
                    "closing_ids",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.UUIDField(), default=list, size=None
                    ),
                ),
                ("totals", models.JSONField(default=list)),
                ("file_name", models.CharField(blank=True, max_length=200, verbose_name="file")),
                ("media_type", models.CharField(blank=True, max_length=100)),
                ("content", models.BinaryField(default=b"")),
                ("sealed_at", models.DateTimeField(null=True, verbose_name="made")),
                ("leased_until", models.DateTimeField(null=True)),
                ("last_error", models.TextField(blank=True, verbose_name="last error")),
                (
                    "reference",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="authority's reference"
                    ),
                ),
                ("remarks", models.JSONField(default=list)),
                (
                    "company",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.company",
                        verbose_name="company",
                    ),
                ),
            ],
            options={
                "verbose_name": "e-report",
                "verbose_name_plural": "e-reports",
            },
        ),
        migrations.CreateModel(
            name="Lane",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.CharField(max_length=200)),
                ("lease", models.UUIDField(null=True)),
                ("leased_until", models.DateTimeField(null=True)),
                ("rests_until", models.DateTimeField(null=True)),
                (
                    "company",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="accounts.company",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="LineTax",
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
                ("position", models.PositiveSmallIntegerField()),
                ("code", models.CharField(max_length=30, verbose_name="code")),
                ("name", models.CharField(max_length=100, verbose_name="name")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("vat", "VAT"),
                            ("surcharge", "Surcharge"),
                            ("other", "Other tax"),
                            ("perception", "Perception"),
                            ("withholding", "Withholding"),
                        ],
                        max_length=20,
                        verbose_name="kind",
                    ),
                ),
                (
                    "authority_code",
                    models.CharField(blank=True, max_length=20, verbose_name="authority's code"),
                ),
                ("rate", models.DecimalField(decimal_places=6, max_digits=9, verbose_name="rate")),
                ("base", models.DecimalField(decimal_places=2, max_digits=18, verbose_name="base")),
                (
                    "amount",
                    models.DecimalField(decimal_places=2, max_digits=18, verbose_name="amount"),
                ),
                (
                    "invoice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="line_taxes",
                        to="invoicing.invoice",
                    ),
                ),
                (
                    "line",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="taxes",
                        to="invoicing.invoiceline",
                    ),
                ),
            ],
            options={
                "verbose_name": "tax on a line",
                "verbose_name_plural": "taxes on a line",
                "ordering": ["position"],
            },
        ),
        migrations.CreateModel(
            name="Payment",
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
                    "amount",
                    models.DecimalField(decimal_places=2, max_digits=18, verbose_name="amount"),
                ),
                (
                    "payment_method",
                    models.CharField(
                        choices=[
                            ("cash", "Cash"),
                            ("card", "Card"),
                            ("transfer", "Transfer"),
                            ("other", "Other"),
                        ],
                        max_length=10,
                        verbose_name="payment method",
                    ),
                ),
                ("payment_date", models.DateField(verbose_name="date")),
                (
                    "reference_number",
                    models.CharField(blank=True, max_length=100, verbose_name="reference"),
                ),
                ("notes", models.CharField(blank=True, max_length=500, verbose_name="notes")),
                (
                    "invoice",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="payments",
                        to="invoicing.invoice",
                        verbose_name="invoice",
                    ),
                ),
                (
                    "reverses",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reversal",
                        to="invoicing.payment",
                        verbose_name="reverses",
                    ),
                ),
            ],
            options={
                "verbose_name": "payment",
                "verbose_name_plural": "payments",
            },
        ),
        migrations.CreateModel(
            name="Product",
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
                ("sku", models.CharField(max_length=64, verbose_name="SKU")),
                ("name", models.CharField(max_length=250, verbose_name="name")),
                (
                    "kind",
                    models.CharField(
                        choices=[("goods", "Goods"), ("service", "Service")],
                        default="goods",
                        max_length=10,
                        verbose_name="kind",
                    ),
                ),
                ("unit", models.CharField(blank=True, max_length=20, verbose_name="unit")),
                (
                    "unit_price",
                    models.DecimalField(decimal_places=8, max_digits=20, verbose_name="unit price"),
                ),
                (
                    "tax_category",
                    models.CharField(
                        default="standard", max_length=40, verbose_name="tax category"
                    ),
                ),
                ("track_stock", models.BooleanField(default=False, verbose_name="track stock")),
                (
                    "stock_quantity",
                    models.DecimalField(
                        decimal_places=8,
                        default=Decimal("0.00"),
                        editable=False,
                        max_digits=20,
                        verbose_name="in stock",
                    ),
                ),
                ("active", models.BooleanField(default=True, verbose_name="active")),
                (
                    "company",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="products",
                        to="accounts.company",
                        verbose_name="company",
                    ),
                ),
            ],
            options={
                "verbose_name": "product",
                "verbose_name_plural": "products",
            },
        ),
        migrations.AddField(
            model_name="invoiceline",
            name="product",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="invoicing.product",
                verbose_name="product",
            ),
        ),
        migrations.CreateModel(
            name="RecordVersion",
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
                ("position", models.BigIntegerField(null=True, verbose_name="position")),
                ("link", models.JSONField(null=True)),
                ("number", models.PositiveIntegerField(verbose_name="version")),
                (
                    "reason",
                    models.CharField(
                        choices=[
                            ("issue", "Issued"),
                            ("signature", "Signed"),
                            ("contingency", "Reissued in contingency"),
                            ("correction", "Corrected"),
                            ("restoration", "Earlier version restored"),
                            ("renumbering", "Renumbered"),
                        ],
                        max_length=12,
                        verbose_name="reason",
                    ),
                ),
                ("content", models.BinaryField()),
                ("media_type", models.CharField(max_length=100)),
                (
                    "fiscal_id",
                    models.CharField(blank=True, max_length=200, verbose_name="fiscal id"),
                ),
                (
                    "legal_number",
                    models.CharField(blank=True, max_length=100, verbose_name="legal number"),
                ),
                ("signature", models.TextField(blank=True)),
                ("awaits_signature", models.BooleanField(default=False, verbose_name="unsigned")),
                ("facts", models.JSONField(default=dict)),
                ("contingency", models.JSONField(null=True)),
                ("amendments", models.JSONField(default=dict)),
                (
                    "chain",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="invoicing.chain",
                    ),
                ),
                (
                    "record",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="versions",
                        to="invoicing.fiscalrecord",
                    ),
                ),
            ],
            options={
                "verbose_name": "document version",
                "verbose_name_plural": "document versions",
                "abstract": False,
            },
        ),
        migrations.AddField(
            model_name="fiscalrecord",
            name="version",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="invoicing.recordversion",
            ),
        ),
        migrations.CreateModel(
            name="StockMovement",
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
                    "quantity",
                    models.DecimalField(decimal_places=8, max_digits=20, verbose_name="quantity"),
                ),
                ("reason", models.CharField(blank=True, max_length=250, verbose_name="reason")),
                (
                    "invoice",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="stock_movements",
                        to="invoicing.invoice",
                        verbose_name="invoice",
                    ),
                ),
                (
                    "product",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="movements",
                        to="invoicing.product",
                        verbose_name="product",
                    ),
                ),
            ],
            options={
                "verbose_name": "stock movement",
                "verbose_name_plural": "stock movements",
            },
        ),
        migrations.CreateModel(
            name="Tax",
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
                ("code", models.CharField(max_length=30, verbose_name="code")),
                ("name", models.CharField(max_length=100, verbose_name="name")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("vat", "VAT"),
                            ("surcharge", "Surcharge"),
                            ("other", "Other tax"),
                            ("perception", "Perception"),
                            ("withholding", "Withholding"),
                        ],
                        default="vat",
                        max_length=20,
                        verbose_name="kind",
                    ),
                ),
                (
                    "authority_code",
                    models.CharField(blank=True, max_length=20, verbose_name="authority's code"),
                ),
                (
                    "company",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="taxes",
                        to="accounts.company",
                        verbose_name="company",
                    ),
                ),
            ],
            options={
                "verbose_name": "tax",
                "verbose_name_plural": "taxes",
            },
        ),
        migrations.CreateModel(
            name="TaxRate",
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
                    "rate",
                    models.DecimalField(
                        decimal_places=6,
                        help_text="A fraction: 13 % is 0.13.",
                        max_digits=9,
                        verbose_name="rate",
                    ),
                ),
                ("valid_from", models.DateField(verbose_name="valid from")),
                (
                    "tax",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="rates",
                        to="invoicing.tax",
                        verbose_name="tax",
                    ),
                ),
            ],
            options={
                "verbose_name": "tax rate",
                "verbose_name_plural": "tax rates",
            },
        ),
        migrations.CreateModel(
            name="TaxRule",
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
                    "product_category",
                    models.CharField(max_length=40, verbose_name="product category"),
                ),
                (
                    "client_category",
                    models.CharField(
                        blank=True,
                        help_text="Empty means any client.",
                        max_length=40,
                        verbose_name="client category",
                    ),
                ),
                (
                    "tax_exemption",
                    models.CharField(blank=True, max_length=30, verbose_name="exemption"),
                ),
                (
                    "company",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="tax_rules",
                        to="accounts.company",
                        verbose_name="company",
                    ),
                ),
                (
                    "tax",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="rules",
                        to="invoicing.tax",
                        verbose_name="tax",
                    ),
                ),
            ],
            options={
                "verbose_name": "tax rule",
                "verbose_name_plural": "tax rules",
            },
        ),
        migrations.AddConstraint(
            model_name="chain",
            constraint=models.UniqueConstraint(fields=("company", "key"), name="chain_key"),
        ),
        migrations.AddIndex(
            model_name="chainfault",
            index=models.Index(fields=["health", "created_at"], name="chain_fault_by_company"),
        ),
        migrations.AddConstraint(
            model_name="chainfault",
            constraint=models.UniqueConstraint(
                condition=models.Q(("cleared_at", None)),
                fields=("health", "fingerprint"),
                name="chain_fault_once",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="chainfault",
            trigger=pgtrigger.compiler.Trigger(
                name="kept",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot delete rows from % table', TG_TABLE_NAME;",
                    hash="a89f27da96a40ecdf2c9a021b7bda44adb31da8e",
                    operation="DELETE",
                    pgid="pgtrigger_kept_23e08",
                    table="invoicing_chainfault",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="client",
            index=models.Index(fields=["company", "tax_id"], name="client_tax_id"),
        ),
        migrations.AddConstraint(
            model_name="counter",
            constraint=models.UniqueConstraint(
                fields=("company", "key"), name="counter_key", nulls_distinct=False
            ),
        ),
        migrations.AddIndex(
            model_name="exchange",
            index=django.contrib.postgres.indexes.GinIndex(
                fields=["record_ids"], name="exchange_records"
            ),
        ),
        migrations.AddIndex(
            model_name="exchange",
            index=models.Index(fields=["created_at"], name="exchange_recent"),
        ),
        migrations.AddConstraint(
            model_name="authoritynotification",
            constraint=models.UniqueConstraint(
                fields=("digest", "regime", "environment"), name="authority_notification_once"
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="authoritynotification",
            trigger=pgtrigger.compiler.Trigger(
                name="kept",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot delete rows from % table', TG_TABLE_NAME;",
                    hash="8fe3ffc6be40952fc67c262abc25c629f2fec652",
                    operation="DELETE",
                    pgid="pgtrigger_kept_37fc9",
                    table="invoicing_authoritynotification",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="authoritynotification",
            trigger=pgtrigger.compiler.Trigger(
                name="never_truncated",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;",
                    hash="7e5841c08fd3f133eec621cdb6452e3df5563fd4",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_never_truncated_e745a",
                    table="invoicing_authoritynotification",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="arcarequest",
            index=models.Index(fields=["company", "-created_at"], name="arca_request_newest"),
        ),
        migrations.AddIndex(
            model_name="invoice",
            index=models.Index(fields=["account", "-created_at", "-id"], name="invoice_newest"),
        ),
        migrations.AddIndex(
            model_name="invoice",
            index=models.Index(fields=["location", "-created_at"], name="invoice_by_location"),
        ),
        migrations.AddIndex(
            model_name="invoice",
            index=models.Index(fields=["account", "-issue_date", "-id"], name="invoice_by_date"),
        ),
        migrations.AddIndex(
            model_name="invoice",
            index=models.Index(
                fields=["company", "issue_date"],
                include=("status", "invoice_type", "purchase", "total", "exchange_rate"),
                name="invoice_by_day",
            ),
        ),
        migrations.AddIndex(
            model_name="invoice",
            index=models.Index(
                condition=models.Q(
                    models.Q(("status", "finalized"), _negated=True),
                    models.Q(("invoice_type", "sale"), _negated=True),
                    _connector="OR",
                ),
                fields=["account", "-created_at", "-id"],
                name="invoice_uncommon",
            ),
        ),
        migrations.AddIndex(
            model_name="invoice",
            index=django.contrib.postgres.indexes.GinIndex(
                django.contrib.postgres.search.SearchVector(
                    models.Func(
                        models.F("buyer_name"),
                        models.Value(
                            "áàâäãåéèêëíìîïóòôöõøúùûüñçÁÀÂÄÃÅÉÈÊËÍÌÎÏÓÒÔÖÕØÚÙÛÜÑÇ.,-/'’&@_:+"
                        ),
                        models.Value(
                            "aaaaaaeeeeiiiioooooouuuuncaaaaaaeeeeiiiioooooouuuunc           "
                        ),
                        function="translate",
                        output_field=models.TextField(),
                    ),
                    models.Func(
                        models.F("buyer_tax_id"),
                        models.Value(
                            "áàâäãåéèêëíìîïóòôöõøúùûüñçÁÀÂÄÃÅÉÈÊËÍÌÎÏÓÒÔÖÕØÚÙÛÜÑÇ.,-/'’&@_:+"
                        ),
                        models.Value(
                            "aaaaaaeeeeiiiioooooouuuuncaaaaaaeeeeiiiioooooouuuunc           "
                        ),
                        function="translate",
                        output_field=models.TextField(),
                    ),
                    config="simple",
                ),
                condition=models.Q(("buyer_name", ""), _negated=True),
                name="invoice_by_buyer",
            ),
        ),
        migrations.AddIndex(
            model_name="invoice",
            index=models.Index(
                condition=models.Q(("balance_due__gt", 0)),
                fields=["account", "due_date"],
                name="invoice_open",
            ),
        ),
        migrations.AddConstraint(
            model_name="invoice",
            constraint=models.UniqueConstraint(
                fields=("company", "invoice_number"), name="invoice_number"
            ),
        ),
        migrations.AddConstraint(
            model_name="invoice",
            constraint=models.CheckConstraint(
                condition=models.Q(("balance_due__gte", 0)), name="invoice_never_overpaid"
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="invoice",
            trigger=pgtrigger.compiler.Trigger(
                name="frozen",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.status IN ('finalized', 'void'))",
                    declare="DECLARE open_columns text[] := ARRAY['status', 'amount_paid', 'amount_credited', 'balance_due', 'payment_status', 'economics_status'];",
                    func="\n    IF TG_OP = 'DELETE' OR NEW.status NOT IN (OLD.status, 'void')\n        OR to_jsonb(NEW) - open_columns IS DISTINCT FROM to_jsonb(OLD) - open_columns THEN\n        RAISE EXCEPTION 'A finalized invoice cannot be changed or deleted';\n    END IF;\n    RETURN NEW;\n",
                    hash="a9a3c69f00b2717bdecbf3e7d92ca896568a6747",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_frozen_ccb60",
                    table="invoicing_invoice",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="invoice",
            trigger=pgtrigger.compiler.Trigger(
                name="never_truncated",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;",
                    hash="531c24b122c95f99726ddf07161272afa0ee749a",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_never_truncated_6b820",
                    table="invoicing_invoice",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="journalentry",
            index=models.Index(
                fields=["point_of_sale", "register", "ends_on"], name="journal_by_till"
            ),
        ),
        migrations.AddIndex(
            model_name="journalentry",
            index=models.Index(fields=["company", "created_at"], name="journal_by_company"),
        ),
        migrations.AddConstraint(
            model_name="journalentry",
            constraint=models.UniqueConstraint(
                condition=models.Q(("chain__isnull", False)),
                fields=("chain", "position"),
                name="journalentry_never_forks",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="journalentry",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="9eb0e210f0524e1bf9c2ca62de24bc2c147497d6",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_12ebd",
                    table="invoicing_journalentry",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="journalentry",
            trigger=pgtrigger.compiler.Trigger(
                name="never_truncated",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;",
                    hash="69550c72cff9034127ce30472c9ded346d72287d",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_never_truncated_b3b70",
                    table="invoicing_journalentry",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="journalarchive",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="ebfeb0c68ee4da915f3c4ea0b5fb2dd5a4303623",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_1f68c",
                    table="invoicing_journalarchive",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="journalarchive",
            trigger=pgtrigger.compiler.Trigger(
                name="never_truncated",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;",
                    hash="b6d0fe497c05b879500980e6f153aa5bb0ad7c20",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_never_truncated_7452f",
                    table="invoicing_journalarchive",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="journalreport",
            constraint=models.UniqueConstraint(
                fields=("company", "kind", "starts_on", "revision"),
                name="report_revision_once",
                nulls_distinct=False,
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="journalreport",
            trigger=pgtrigger.compiler.Trigger(
                name="kept",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."revision" IS NOT NULL)',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot delete rows from % table', TG_TABLE_NAME;",
                    hash="a2756ce8d08b8fe28ad5b36728c8fceed143d718",
                    operation="DELETE",
                    pgid="pgtrigger_kept_8f3cc",
                    table="invoicing_journalreport",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="journalreport",
            trigger=pgtrigger.compiler.Trigger(
                name="frozen",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.revision IS NOT NULL AND (OLD.company_id IS DISTINCT FROM NEW.company_id OR OLD.kind IS DISTINCT FROM NEW.kind OR OLD.starts_on IS DISTINCT FROM NEW.starts_on OR OLD.ends_on IS DISTINCT FROM NEW.ends_on OR OLD.revision IS DISTINCT FROM NEW.revision OR OLD.corrective IS DISTINCT FROM NEW.corrective OR OLD.closing_ids IS DISTINCT FROM NEW.closing_ids OR OLD.totals IS DISTINCT FROM NEW.totals OR OLD.file_name IS DISTINCT FROM NEW.file_name OR OLD.content IS DISTINCT FROM NEW.content OR OLD.sealed_at IS DISTINCT FROM NEW.sealed_at))",
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="f4a25fcd805f41b7b8e56fb05a1370333aea2013",
                    operation="UPDATE",
                    pgid="pgtrigger_frozen_9c9ed",
                    table="invoicing_journalreport",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="journalreport",
            trigger=pgtrigger.compiler.Trigger(
                name="never_truncated",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;",
                    hash="7569d486b3d99e576370f6f35b7e8b7c215e3843",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_never_truncated_cd863",
                    table="invoicing_journalreport",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="lane",
            constraint=models.UniqueConstraint(fields=("company", "key"), name="lane_key"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="linetax",
            trigger=pgtrigger.compiler.Trigger(
                name="frozen",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="\n    IF EXISTS (\n        SELECT FROM invoicing_invoice\n        WHERE id IN (OLD.invoice_id, NEW.invoice_id) AND status IN ('finalized', 'void')\n    ) THEN\n        RAISE EXCEPTION 'The lines of a finalized invoice cannot be changed';\n    END IF;\n    RETURN COALESCE(NEW, OLD);\n",
                    hash="ad27444199015c1d3263979a7f5d5ef64ece570c",
                    operation="INSERT OR UPDATE OR DELETE",
                    pgid="pgtrigger_frozen_725f8",
                    table="invoicing_linetax",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="linetax",
            trigger=pgtrigger.compiler.Trigger(
                name="never_truncated",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;",
                    hash="e1600952951341173cd2ccf1eb87bb23dde558da",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_never_truncated_0dbf6",
                    table="invoicing_linetax",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="payment",
            index=models.Index(
                condition=models.Q(("reference_number", ""), _negated=True),
                fields=["reference_number"],
                name="payment_reference",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="payment",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="7cec91a88079cde485c56e8ab481e7d83253cc60",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_dfc61",
                    table="invoicing_payment",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="payment",
            trigger=pgtrigger.compiler.Trigger(
                name="never_truncated",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;",
                    hash="e70529c365f77f1309c591a5fd6f12691fc63afb",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_never_truncated_3c652",
                    table="invoicing_payment",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="product",
            constraint=models.UniqueConstraint(fields=("company", "sku"), name="product_sku"),
        ),
        migrations.AddConstraint(
            model_name="invoiceline",
            constraint=models.UniqueConstraint(fields=("invoice", "number"), name="line_number"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="invoiceline",
            trigger=pgtrigger.compiler.Trigger(
                name="frozen",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="\n    IF EXISTS (\n        SELECT FROM invoicing_invoice\n        WHERE id IN (OLD.invoice_id, NEW.invoice_id) AND status IN ('finalized', 'void')\n    ) THEN\n        RAISE EXCEPTION 'The lines of a finalized invoice cannot be changed';\n    END IF;\n    RETURN COALESCE(NEW, OLD);\n",
                    hash="b87ceb37d9abb23a3da4fab2074ed0b3e7c5cd79",
                    operation="INSERT OR UPDATE OR DELETE",
                    pgid="pgtrigger_frozen_40870",
                    table="invoicing_invoiceline",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="invoiceline",
            trigger=pgtrigger.compiler.Trigger(
                name="never_truncated",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;",
                    hash="f503cbc583075cdc9921faf8524e28561072c29c",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_never_truncated_f05d6",
                    table="invoicing_invoiceline",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="recordversion",
            constraint=models.UniqueConstraint(
                condition=models.Q(("chain__isnull", False)),
                fields=("chain", "position"),
                name="recordversion_never_forks",
            ),
        ),
        migrations.AddConstraint(
            model_name="recordversion",
            constraint=models.UniqueConstraint(fields=("record", "number"), name="version_number"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="recordversion",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="d81178d15019d18829f43a1284e8fedbc2c27947",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_d9924",
                    table="invoicing_recordversion",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="recordversion",
            trigger=pgtrigger.compiler.Trigger(
                name="never_truncated",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;",
                    hash="69394ff06d5484ae60948a14f49eb0a50cdcea36",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_never_truncated_708a3",
                    table="invoicing_recordversion",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="fiscalrecord",
            index=models.Index(fields=["fiscal_id"], name="record_fiscal_id"),
        ),
        migrations.AddIndex(
            model_name="fiscalrecord",
            index=models.Index(fields=["legal_number"], name="record_legal_number"),
        ),
        migrations.AddIndex(
            model_name="fiscalrecord",
            index=models.Index(
                condition=models.Q(("waits_for__isnull", False)),
                fields=["waits_for"],
                name="record_waiting",
            ),
        ),
        migrations.AddIndex(
            model_name="fiscalrecord",
            index=models.Index(
                condition=models.Q(("next_attempt_at__isnull", False)),
                fields=["company", "next_attempt_at"],
                name="record_due",
            ),
        ),
        migrations.AddIndex(
            model_name="fiscalrecord",
            index=models.Index(
                condition=models.Q(("state", "pending"), models.Q(("lane", ""), _negated=True)),
                fields=["company", "lane", "-maybe_delivered", "queued_at"],
                name="record_in_lane",
            ),
        ),
        migrations.AddIndex(
            model_name="fiscalrecord",
            index=models.Index(
                condition=models.Q(("state__in", ["pending", "held", "submitted", "rejected"])),
                fields=["company", "state"],
                name="record_open",
            ),
        ),
        migrations.AddIndex(
            model_name="fiscalrecord",
            index=models.Index(
                condition=models.Q(("settled_at__isnull", False)),
                fields=["settled_at"],
                name="record_settled",
            ),
        ),
        migrations.AddConstraint(
            model_name="fiscalrecord",
            constraint=models.UniqueConstraint(
                condition=models.Q(("numbered_by_till", False)),
                fields=("company", "series", "sequence_number"),
                name="record_numbered_once",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="fiscalrecord",
            trigger=pgtrigger.compiler.Trigger(
                name="kept",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot delete rows from % table', TG_TABLE_NAME;",
                    hash="92b3e2f8e32fa7767bbe285b0e92079bc5b55625",
                    operation="DELETE",
                    pgid="pgtrigger_kept_8c911",
                    table="invoicing_fiscalrecord",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="fiscalrecord",
            trigger=pgtrigger.compiler.Trigger(
                name="never_truncated",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;",
                    hash="7891f3953143e11b6c15ab1781c0fd2e50087f11",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_never_truncated_ccb4d",
                    table="invoicing_fiscalrecord",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="stockmovement",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="bd281005633e0964564f2fbd8800abd04588fac7",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_6fae6",
                    table="invoicing_stockmovement",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="stockmovement",
            trigger=pgtrigger.compiler.Trigger(
                name="never_truncated",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;",
                    hash="633015ce66606342384d73e2d9c805f8f2eb6db0",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_never_truncated_7963d",
                    table="invoicing_stockmovement",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="tax",
            constraint=models.UniqueConstraint(fields=("company", "code"), name="tax_code"),
        ),
        migrations.AddConstraint(
            model_name="taxrate",
            constraint=models.UniqueConstraint(fields=("tax", "valid_from"), name="rate_per_day"),
        ),
        migrations.AddConstraint(
            model_name="taxrule",
            constraint=models.UniqueConstraint(
                fields=("company", "product_category", "client_category", "tax"),
                name="rule_once",
                nulls_distinct=False,
            ),
        ),
        migrations.AddConstraint(
            model_name="taxrule",
            constraint=models.CheckConstraint(
                condition=models.Q(("tax__isnull", True), ("tax_exemption", ""), _connector="XOR"),
                name="rule_has_tax_or_exemption",
                violation_error_message="Give either a tax or an exemption.",
            ),
        ),
    ]
