from django.urls import path

from invoicing.catalogue import clients, products, replies, requests, rules, taxes
from invoicing.catalogue.api import Resource, StockMovementsView
from invoicing.models import Client, Product, Tax, TaxRule

CLIENTS = Resource(
    rows=Client.objects.select_related("company"),
    new=requests.NewClientSerializer,
    changes=requests.ClientFieldsSerializer,
    filters=requests.ClientFilters,
    reply=replies.ClientSerializer,
    create=clients.create_client,
    update=clients.update_client,
    delete=clients.delete_client,
)
PRODUCTS = Resource(
    rows=Product.objects.all(),
    new=requests.NewProductSerializer,
    changes=requests.ProductFieldsSerializer,
    filters=requests.ProductFilters,
    reply=replies.ProductSerializer,
    create=products.create_product,
    update=products.update_product,
    delete=products.delete_product,
)
TAXES = Resource(
    rows=Tax.objects.prefetch_related("rates", "company__locations"),
    new=requests.NewTaxSerializer,
    changes=requests.TaxFieldsSerializer,
    filters=requests.TaxFilters,
    reply=replies.TaxSerializer,
    create=taxes.create_tax,
    update=taxes.update_tax,
    delete=taxes.delete_tax,
)
TAX_RULES = Resource(
    rows=TaxRule.objects.select_related("tax"),
    new=requests.NewTaxRuleSerializer,
    changes=requests.TaxRuleFieldsSerializer,
    filters=requests.TaxRuleFilters,
    reply=replies.TaxRuleSerializer,
    create=rules.create_rule,
    update=rules.update_rule,
    delete=rules.delete_rule,
)

urlpatterns = [
    *CLIENTS.routes("v1/clients"),
    *PRODUCTS.routes("v1/products"),
    path("v1/products/<uuid:id>/stock-movements", StockMovementsView.as_view()),
    *TAXES.routes("v1/taxes"),
    *TAX_RULES.routes("v1/tax-rules"),
]
