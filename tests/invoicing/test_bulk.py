from decimal import Decimal

import pytest
from django.contrib.postgres.fields import ArrayField
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.db.models.signals import post_save, pre_save
from django.test.utils import isolate_apps

from accounts.encryption import EncryptedTextField
from accounts.models import Certificate, Company
from invoicing.bulk import insert_all, update_all
from invoicing.models import Product


class ShoutingField(models.TextField):
    def pre_save(self, model_instance, add):
        return super().pre_save(model_instance, add).upper()


def row_with(**attributes):
    with isolate_apps("invoicing"):
        own = {"__module__": "invoicing.models", "id": models.UUIDField(primary_key=True)}
        return type("Thing", (models.Model,), own | attributes)()


def test_a_private_key_is_never_stored_in_the_clear(open_location):
    company = open_location("el_salvador").company
    stored = Certificate.objects.get()
    product = Product(company=company, name="Espresso", unit_price=1)

    with pytest.raises(TypeError, match=r"Certificate\.private_pem"):
        insert_all([product, Certificate(company=company, private_pem="secret")])
    with pytest.raises(TypeError, match=r"Certificate\.private_pem"):
        update_all([stored], ["private_pem"])
    with pytest.raises(TypeError, match=r"Company\.secrets"):
        update_all([company], ["legal_name", "secrets"])

    assert Certificate.objects.get().private_pem == stored.private_pem
    assert product._state.adding
    assert not Product.objects.exists()


def test_plain_fields_are_stored(open_location):
    company = open_location("el_salvador").company
    product = Product(company=company, name="Café", unit_price=Decimal("2.50"))
    company.legal_name = "Renamed"

    insert_all([product])
    update_all([company], ["legal_name"])

    assert Product.objects.values_list("name", "unit_price").get() == ("Café", Decimal("2.50"))
    assert Company.objects.get().legal_name == "Renamed"


@pytest.mark.parametrize(
    "field",
    [
        ShoutingField(),
        ArrayField(EncryptedTextField()),
        models.DateTimeField(auto_now=True),
        models.DateField(auto_now_add=True),
        models.JSONField(encoder=DjangoJSONEncoder),
        models.FileField(),
    ],
    ids=lambda field: type(field).__name__,
)
def test_a_field_that_saving_would_change_is_refused(field):
    row = row_with(value=field)
    with pytest.raises(TypeError, match=r"Thing\.value is converted"):
        insert_all([row])
    with pytest.raises(TypeError, match=r"Thing\.value is converted"):
        update_all([row], ["value"])


@pytest.mark.parametrize(
    "attributes",
    [{"value": models.IntegerField(db_default=1)}, {"id": models.BigAutoField(primary_key=True)}],
)
def test_a_column_that_the_database_fills_is_refused(attributes):
    with pytest.raises(TypeError, match="Use the ORM"):
        insert_all([row_with(**attributes)])


def test_a_model_with_its_own_save_is_refused():
    row = row_with(save=lambda self: None)
    with pytest.raises(TypeError, match="must run when it is saved"):
        insert_all([row])
    with pytest.raises(TypeError, match="must run when it is saved"):
        update_all([row], ["id"])


@pytest.mark.parametrize("signal", [pre_save, post_save])
def test_a_model_whose_saving_is_watched_is_refused(signal):
    def watch(**_):
        pass

    row = row_with()
    signal.connect(watch, sender=type(row))
    try:
        with pytest.raises(TypeError, match="must run when it is saved"):
            insert_all([row])
    finally:
        signal.disconnect(watch, sender=type(row))
