from django.urls import path

from invoicing.authorization import views

urlpatterns = [
    path("v1/arca/invoices", views.ArcaInvoicesView.as_view()),
    path("v1/arca/credit-invoice", views.ArcaCreditInvoiceView.as_view()),
    path("v1/arca/credit-notes", views.ArcaCreditNotesView.as_view()),
    path("v1/arca/debit-notes", views.ArcaDebitNotesView.as_view()),
    path("v1/arca/requests", views.ArcaRequestsView.as_view()),
]
