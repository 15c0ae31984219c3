from django.urls import path

from invoicing.api import documents, invoices, transactions

urlpatterns = [
    path("v1/transactions", transactions.TransactionsView.as_view()),
    path("v1/transactions/batch", transactions.BatchView.as_view()),
    path("v1/transactions/<uuid:id>", transactions.TransactionView.as_view()),
    path("v1/transactions/<uuid:id>/document", transactions.LegalFileView.as_view()),
    path("v1/transactions/<uuid:id>/exchanges", transactions.ExchangesView.as_view()),
    path("v1/transactions/<uuid:id>/refunds", transactions.RefundsView.as_view()),
    path("v1/transactions/<uuid:id>/void", transactions.VoidView.as_view()),
    path("v1/transactions/<uuid:id>/correct", transactions.CorrectView.as_view()),
    path("v1/locations/<uuid:id>/transactions", transactions.LocationTransactionsView.as_view()),
    path("v1/invoices", invoices.InvoicesView.as_view()),
    path("v1/invoices/<uuid:id>", invoices.InvoiceView.as_view()),
    path("v1/invoices/<uuid:id>/finalize", invoices.FinalizeView.as_view()),
    path("v1/invoices/<uuid:id>/void", invoices.VoidView.as_view()),
    path("v1/invoices/<uuid:id>/credit-notes", invoices.CreditNotesView.as_view()),
    path("v1/invoices/<uuid:id>/debit-notes", invoices.DebitNotesView.as_view()),
    path("v1/invoices/<uuid:id>/correct", invoices.CorrectView.as_view()),
    path("v1/invoices/<uuid:id>/document", documents.LegalFileView.as_view()),
    path("v1/invoices/<uuid:id>/exchanges", documents.ExchangesView.as_view()),
    path("v1/invoices/<uuid:id>/payments", invoices.PaymentsView.as_view()),
    path(
        "v1/invoices/<uuid:id>/payments/<uuid:payment_id>/reverse",
        invoices.PaymentReversalView.as_view(),
    ),
]
