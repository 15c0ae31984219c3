from django.urls import path

from invoicing.printing import api, pages

urlpatterns = [
    path("v1/invoices/<uuid:id>/pdf", api.InvoicePdfView.as_view()),
    path("v1/transactions/<uuid:id>/pdf", api.TransactionPdfView.as_view()),
    path("receipts/<slug:token>", pages.status_page, name="receipt"),
    path("receipts/<slug:token>/invoice.pdf", pages.invoice_download),
    path("receipts/<slug:token>/basket.pdf", pages.basket_download),
    path("receipts/<slug:token>/document", pages.legal_download),
]
