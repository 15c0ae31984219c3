import django.core.validators
import django.db.models.deletion
import django.utils.timezone
import pgtrigger.compiler
import pgtrigger.migrations
from django.db import migrations, models

import accounts.encryption
import accounts.models.base


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("invoicing", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="EconomicsConnection",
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
                    "app_secret_token",
                    accounts.encryption.EncryptedTextField(
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[!-~]{1,500}\\Z",
                                "Paste the token alone: it has no spaces and no accents.",
                            )
                        ],
                        verbose_name="app secret token",
                    ),
                ),
                (
                    "agreement_grant_token",
                    accounts.encryption.EncryptedTextField(
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[!-~]{1,500}\\Z",
                                "Paste the token alone: it has no spaces and no accents.",
                            )
                        ],
                        verbose_name="agreement grant token",
                    ),
                ),
                (
                    "paused",
                    models.BooleanField(
                        default=False,
                        help_text="Uploads are still queued, and wait.",
                        verbose_name="paused",
                    ),
                ),
                (
                    "journal_number",
                    models.PositiveIntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(999999999),
                        ],
                        verbose_name="journal",
                    ),
                ),
                (
                    "revenue_account",
                    models.PositiveIntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(999999999),
                        ],
                        verbose_name="revenue account",
                    ),
                ),
                (
                    "vat_free_account",
                    models.PositiveIntegerField(
                        blank=True,
                        help_text="Needed if the revenue account has a VAT code of its own.",
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(999999999),
                        ],
                        verbose_name="account for sales without VAT",
                    ),
                ),
                (
                    "receivable_account",
                    models.PositiveIntegerField(
                        help_text="An invoice is paid when its entries on this account are settled.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(999999999),
                        ],
                        verbose_name="receivables account",
                    ),
                ),
                (
                    "default_customer_number",
                    models.PositiveIntegerField(
                        help_text="For till sales and clients not mapped.",
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(999999999),
                        ],
                        verbose_name="default customer",
                    ),
                ),
                (
                    "require_customer_mapping",
                    models.BooleanField(
                        default=False,
                        help_text="The default customer then serves till sales only.",
                        verbose_name="invoices wait until their client is mapped",
                    ),
                ),
                (
                    "cost_account",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(999999999),
                        ],
                        verbose_name="cost account",
                    ),
                ),
                (
                    "payable_account",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(999999999),
                        ],
                        verbose_name="payables account",
                    ),
                ),
                (
                    "default_supplier_number",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(999999999),
                        ],
                        verbose_name="default supplier",
                    ),
                ),
                (
                    "other_tax_account",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(999999999),
                        ],
                        verbose_name="account for other taxes",
                    ),
                ),
                (
                    "withholding_account",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(999999999),
                        ],
                        verbose_name="account for withholdings",
                    ),
                ),
                (
                    "attach_till_receipts",
                    models.BooleanField(default=True, verbose_name="attach the PDF of till sales"),
                ),
                (
                    "agreement_number",
                    models.PositiveIntegerField(
                        editable=False, null=True, verbose_name="agreement"
                    ),
                ),
                (
                    "agreement_name",
                    models.CharField(
                        editable=False, max_length=250, verbose_name="name in e-conomic"
                    ),
                ),
                (
                    "tested_at",
                    models.DateTimeField(
                        editable=False, null=True, verbose_name="last test passed"
                    ),
                ),
                ("rests_until", models.DateTimeField(editable=False, null=True)),
                (
                    "company",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="economics_connection",
                        to="accounts.company",
                        verbose_name="company",
                    ),
                ),
            ],
            options={
                "verbose_name": "e-conomic connection",
                "verbose_name_plural": "e-conomic connections",
            },
        ),
        migrations.CreateModel(
            name="CustomerMapping",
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
                    "customer_number",
                    models.PositiveIntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(999999999),
                        ],
                        verbose_name="customer in e-conomic",
                    ),
                ),
                (
                    "receivable_account",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(999999999),
                        ],
                        verbose_name="receivables account, if another",
                    ),
                ),
                (
                    "client",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="economics_mapping",
                        to="invoicing.client",
                        verbose_name="client",
                    ),
                ),
                (
                    "connection",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="customers",
                        to="economics_sync.economicsconnection",
                    ),
                ),
            ],
            options={
                "verbose_name": "customer mapping",
                "verbose_name_plural": "customer mappings",
                "ordering": ["customer_number", "id"],
            },
        ),
        migrations.CreateModel(
            name="EconomicsUpload",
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
                    "upload_type",
                    models.CharField(
                        choices=[("ISSUER", "Issuer"), ("DEBTOR", "Debtor")],
                        max_length=10,
                        verbose_name="side",
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("PENDING", "Pending"),
                            ("SUCCESS", "Uploaded"),
                            ("FAILED", "Failed"),
                        ],
                        db_default="PENDING",
                        max_length=10,
                        verbose_name="status",
                    ),
                ),
                ("leased_until", models.DateTimeField(null=True)),
                (
                    "attempt_count",
                    models.PositiveSmallIntegerField(
                        db_default=0, verbose_name="automatic retries"
                    ),
                ),
                ("last_attempt_at", models.DateTimeField(null=True, verbose_name="last attempt")),
                ("next_attempt_at", models.DateTimeField(null=True, verbose_name="next attempt")),
                ("requested_by", models.TextField(db_default="")),
                (
                    "cause",
                    models.CharField(
                        choices=[
                            ("unavailable", "No answer"),
                            ("throttled", "Too many calls"),
                            ("access", "Tokens refused"),
                            ("setup", "Incomplete set-up"),
                            ("closed_period", "Closed period"),
                            ("refused", "Refused"),
                            ("interrupted", "Interrupted"),
                            ("internal", "Internal error"),
                        ],
                        db_default="",
                        max_length=20,
                        verbose_name="cause",
                    ),
                ),
                ("last_error", models.TextField(db_default="", verbose_name="last error")),
                ("request_count", models.PositiveIntegerField(db_default=0)),
                ("request_body", models.TextField(db_default="")),
                (
                    "agreement_number",
                    models.PositiveIntegerField(null=True, verbose_name="agreement"),
                ),
                (
                    "party_number",
                    models.PositiveIntegerField(null=True, verbose_name="customer or supplier"),
                ),
                ("journal_number", models.PositiveIntegerField(null=True, verbose_name="journal")),
                (
                    "accounting_year",
                    models.CharField(db_default="", max_length=20, verbose_name="accounting year"),
                ),
                ("voucher_number", models.PositiveIntegerField(null=True, verbose_name="voucher")),
                (
                    "voucher_status",
                    models.CharField(
                        choices=[
                            ("DRAFT", "Draft"),
                            ("BOOKED", "Booked"),
                            ("PAID", "Paid"),
                            ("MISSING", "Missing"),
                        ],
                        db_default="",
                        max_length=10,
                        verbose_name="in the books",
                    ),
                ),
                ("next_check_at", models.DateTimeField(null=True)),
                (
                    "attachment_status",
                    models.CharField(
                        choices=[
                            ("PENDING", "Pending"),
                            ("SUCCESS", "Attached"),
                            ("FAILED", "Failed"),
                            ("SKIPPED", "Not wanted"),
                        ],
                        db_default="PENDING",
                        max_length=10,
                        verbose_name="PDF",
                    ),
                ),
                ("attachment_failures", models.PositiveIntegerField(db_default=0)),
                (
                    "attachment_error",
                    models.TextField(db_default="", verbose_name="last error of the PDF"),
                ),
                ("next_attachment_at", models.DateTimeField(null=True)),
                (
                    "company",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="economics_uploads",
                        to="accounts.company",
                        verbose_name="company",
                    ),
                ),
                (
                    "invoice",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="economics_uploads",
                        to="invoicing.invoice",
                        verbose_name="invoice",
                    ),
                ),
            ],
            options={
                "verbose_name": "e-conomic upload",
                "verbose_name_plural": "e-conomic uploads",
                "permissions": [("retry_economicsupload", "Can retry e-conomic uploads")],
            },
        ),
        migrations.CreateModel(
            name="SupplierMapping",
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
                ("tax_id", models.CharField(max_length=30, verbose_name="tax id")),
                (
                    "supplier_number",
                    models.PositiveIntegerField(
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(999999999),
                        ],
                        verbose_name="supplier in e-conomic",
                    ),
                ),
                (
                    "payable_account",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(999999999),
                        ],
                        verbose_name="payables account, if another",
                    ),
                ),
                (
                    "connection",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="suppliers",
                        to="economics_sync.economicsconnection",
                    ),
                ),
            ],
            options={
                "verbose_name": "supplier mapping",
                "verbose_name_plural": "supplier mappings",
                "ordering": ["supplier_number", "id"],
            },
        ),
        migrations.CreateModel(
            name="TaxMapping",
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
                    "tax_code",
                    models.CharField(
                        blank=True, max_length=30, verbose_name="tax or exemption code"
                    ),
                ),
                (
                    "rate",
                    models.DecimalField(
                        blank=True,
                        decimal_places=6,
                        help_text="A fraction: 13 % is 0.13.",
                        max_digits=9,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1),
                        ],
                        verbose_name="rate",
                    ),
                ),
                (
                    "sales_vat_code",
                    models.CharField(blank=True, max_length=5, verbose_name="VAT code for sales"),
                ),
                (
                    "sales_account",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(999999999),
                        ],
                        verbose_name="account for sales",
                    ),
                ),
                (
                    "purchase_vat_code",
                    models.CharField(
                        blank=True, max_length=5, verbose_name="VAT code for purchases"
                    ),
                ),
                (
                    "purchase_account",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(999999999),
                        ],
                        verbose_name="account for purchases",
                    ),
                ),
                (
                    "connection",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="taxes",
                        to="economics_sync.economicsconnection",
                    ),
                ),
            ],
            options={
                "verbose_name": "tax mapping",
                "verbose_name_plural": "tax mappings",
                "ordering": ["tax_code", "rate"],
            },
        ),
        migrations.CreateModel(
            name="UploadAttempt",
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
                    "step",
                    models.CharField(
                        choices=[("VOUCHER", "Voucher"), ("ATTACHMENT", "PDF")],
                        max_length=10,
                        verbose_name="step",
                    ),
                ),
                ("requested_by", models.TextField(blank=True, verbose_name="asked for by")),
                (
                    "cause",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("unavailable", "No answer"),
                            ("throttled", "Too many calls"),
                            ("access", "Tokens refused"),
                            ("setup", "Incomplete set-up"),
                            ("closed_period", "Closed period"),
                            ("refused", "Refused"),
                            ("interrupted", "Interrupted"),
                            ("internal", "Internal error"),
                        ],
                        max_length=20,
                        verbose_name="cause",
                    ),
                ),
                ("message", models.TextField(verbose_name="outcome")),
                (
                    "upload",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="attempts",
                        to="economics_sync.economicsupload",
                    ),
                ),
            ],
            options={
                "verbose_name": "attempt",
                "verbose_name_plural": "attempts",
                "ordering": ["created_at"],
            },
        ),
        migrations.AddIndex(
            model_name="economicsupload",
            index=models.Index(fields=["company", "status"], name="upload_by_status"),
        ),
        migrations.AddIndex(
            model_name="economicsupload",
            index=models.Index(fields=["-created_at"], name="upload_newest"),
        ),
        migrations.AddIndex(
            model_name="economicsupload",
            index=models.Index(
                condition=models.Q(("attachment_status", "FAILED")),
                fields=["company"],
                name="upload_without_pdf",
            ),
        ),
        migrations.AddIndex(
            model_name="economicsupload",
            index=models.Index(
                condition=models.Q(("next_attempt_at__isnull", False)),
                fields=["company", "next_attempt_at"],
                name="upload_next_attempt_at",
            ),
        ),
        migrations.AddIndex(
            model_name="economicsupload",
            index=models.Index(
                condition=models.Q(("next_attachment_at__isnull", False)),
                fields=["company", "next_attachment_at"],
                name="upload_next_attachment_at",
            ),
        ),
        migrations.AddIndex(
            model_name="economicsupload",
            index=models.Index(
                condition=models.Q(("next_check_at__isnull", False)),
                fields=["company", "next_check_at"],
                name="upload_next_check_at",
            ),
        ),
        migrations.AddConstraint(
            model_name="economicsupload",
            constraint=models.UniqueConstraint(
                fields=("invoice", "upload_type"), name="upload_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="suppliermapping",
            constraint=models.UniqueConstraint(
                fields=("connection", "tax_id"), name="supplier_mapped_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="taxmapping",
            constraint=models.UniqueConstraint(
                fields=("connection", "tax_code", "rate"),
                name="tax_mapped_once",
                nulls_distinct=False,
            ),
        ),
        migrations.AddConstraint(
            model_name="taxmapping",
            constraint=models.CheckConstraint(
                condition=models.Q(("rate", None), ("tax_code", ""), _negated=True),
                name="mapping_names_a_tax",
                violation_error_message="Give a code, a rate, or both.",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="uploadattempt",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="0309e9d59926395e5fb55fc079669a019e33aa17",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_append_only_5c754",
                    table="economics_sync_uploadattempt",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="uploadattempt",
            trigger=pgtrigger.compiler.Trigger(
                name="never_truncated",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;",
                    hash="bbd36a2520999a4e4b316c9654a308711ba222e4",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_never_truncated_68050",
                    table="economics_sync_uploadattempt",
                    when="BEFORE",
                ),
            ),
        ),
    ]
