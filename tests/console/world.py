"""An account that has a row of every kind, with one word in every name that it chose."""

from datetime import date
from decimal import Decimal
from uuid import uuid4

from django.apps import apps
from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.db import connection, models
from django.utils import timezone

from accounts.actors import Actor
from accounts.console import visible
from accounts.models import Account, AuditEntry, Company, Location, PointOfSale
from accounts.notifications.events import EVENT_TYPES
from adapters.italy.codes import BY_HAND
from economics_sync import sample
from invoicing.inbound.models import FileToSend
from tests.support.books import Books

MARK = "Zanzibar"


def fill(account, api, open_location, sell, run_job):
    Account.objects.filter(id=account.id).update(name=MARK)
    books = Books(api, open_location("el_salvador"))
    sample.connect(books.location.company)
    books.client.legal_name = books.product.name = MARK
    books.client.save()
    books.product.save()
    books.pay(books.invoice(), "1")
    books.draft()
    sell(books.location, offline={"type": 3})
    for name in ("argentina_caea", "verifactu", "france"):
        sell(open_location(name))
    sell(open_location("italy", channel=BY_HAND))
    run_job("caea", "deliveries", "contingency", "lotes", "economics")
    Company.objects.update(legal_name=MARK)
    Location.objects.update(name=MARK)
    PointOfSale.objects.update(name=MARK)


def row_of(model, account):
    """The account's first, which is made up where the sales above left none."""
    actor = Actor(kind="user", name="", account_id=account.id)
    rows = model.objects.filter(routing__by_hand=True) if model is FileToSend else model
    return visible(rows, actor).order_by("pk").first() or _made_up(model, account)


def _made_up(model, account):
    values = {}
    for field in model._meta.concrete_fields:
        if field.name in ("account", "company") or not (field.null or field.has_default()):
            values[field.name] = _value_for(field, account)
    return model._base_manager.create(**values)


def _value_for(field, account):
    if field.is_relation:
        return row_of(field.related_model, account)
    if field.name == "event_type":
        return next(iter(EVENT_TYPES))
    if field.choices:
        return field.choices[0][0]
    examples = {
        models.DateTimeField: timezone.now(),
        models.DateField: date(2026, 1, 1),
        models.UUIDField: uuid4(),
        models.BinaryField: b"",
        models.IntegerField: 1,
        models.DecimalField: Decimal(1),
        models.BooleanField: False,
        models.JSONField: {},
        ArrayField: [],
    }
    text = MARK[: field.max_length]
    return next((value for kind, value in examples.items() if isinstance(field, kind)), text)


def fingerprint():
    """Differs as soon as any of the product's rows does, but for what merely counts or logs."""
    ours = (
        model for label in settings.FISCAL_APPS for model in apps.get_app_config(label).get_models()
    )
    tables = {model._meta.db_table for model in ours} - _BOOKKEEPING
    sums = (
        f"SELECT '{t}', md5(string_agg(r::text, '' ORDER BY r::text)) FROM {t} r" for t in tables
    )
    audited = AuditEntry.objects.exclude(action="account.exported")
    with connection.cursor() as cursor:
        cursor.execute(" UNION ALL ".join(sums))
        return {**dict(cursor.fetchall()), "audit": audited.count()}


_BOOKKEEPING = {"accounts_auditentry", "accounts_requestcount"}
