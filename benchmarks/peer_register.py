"""Prints the median milliseconds of `django-verifactu`'s `register`, with its commit."""

import statistics
import sys
import time
from datetime import UTC, datetime
from decimal import Decimal
from importlib import import_module
from typing import Any

import django
import environ
from django.conf import settings
from django.core.management import call_command
from django.db import connection, models, transaction

NAME, NIF = "Tienda de Ejemplo SL", "B12345674"


def main(count: int) -> None:
    domain = import_module("django_verifactu.aeat.domain")
    software = {"name": "Benchmark", "system_id": "BM", "version": "1"}
    settings.configure(
        USE_TZ=True,
        DATABASES={"default": environ.Env().db()},
        INSTALLED_APPS=["django.contrib.contenttypes", "django_verifactu", __name__],
        VERIFACTU={
            "PRODUCTION": False,
            "SOFTWARE": {
                **software,
                "producer": domain.Party(NAME, tax_id=NIF),
                "multiple_taxpayers_possible": False,
            },
            "TAXPAYERS": {NIF: {"name": NAME, "certificate": b"", "password": ""}},
        },
    )
    django.setup()
    sales = _sale_table()
    register = import_module("django_verifactu.issuing").register

    def record(number: int) -> float:
        invoice = domain.Invoice(
            issuer_tax_id=NIF,
            issuer_name=NAME,
            invoice_number=f"A-{number}",
            issue_date=datetime.now(UTC).date(),
            description="Espresso",
            recipients=(domain.Party("Cliente de Ejemplo", tax_id="12345678Z"),),
            lines=(domain.TaxLine(base=Decimal(100), rate=Decimal(21), tax=Decimal(21)),),
        )
        started = time.perf_counter()
        with transaction.atomic():
            register(sales.objects.create(), invoice)
        return (time.perf_counter() - started) * 1000

    print(statistics.median(record(number) for number in range(count)))


def _sale_table() -> Any:
    class Sale(models.Model):  # noqa: DJ008
        records = import_module("django_verifactu.models").VerifactuRecords()

        class Meta:
            app_label = __name__

    call_command("migrate", verbosity=0, skip_checks=True)
    with connection.schema_editor() as editor:
        editor.create_model(Sale)
    return Sale


if __name__ == "__main__":
    main(int(sys.argv[1]))
