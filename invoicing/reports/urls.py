from django.urls import path

from invoicing.reports import api

urlpatterns = [
    path("v1/reports/sales", api.SalesView.as_view()),
    path("v1/reports/taxes", api.TaxesView.as_view()),
    path("v1/reports/aging", api.AgingView.as_view()),
    path("v1/reports/statement", api.StatementView.as_view()),
    path("v1/reports/books/<slug:name>", api.BookView.as_view()),
]
