"""Queues an invoice's uploads in the transaction that finalizes it, with one statement."""

from typing import Any

from django.utils import timezone

from accounts import sql
from accounts.models import new_id
from economics_sync.tax_ids import spellings
from invoicing.models import Invoice

_QUEUE = """
    INSERT INTO economics_sync_economicsupload
        (id, created_at, next_attempt_at, invoice_id, company_id, upload_type)
    SELECT side.id, %(now)s, %(now)s, %(invoice)s, side.company_id, side.upload_type
    FROM (
        SELECT %(issuer_upload)s::uuid, %(company)s::uuid, 'ISSUER'
        UNION ALL (
            SELECT %(debtor_upload)s::uuid, id, 'DEBTOR' FROM accounts_company
            WHERE %(has_tax_id)s AND account_id = %(account)s AND id <> %(company)s
                AND environment = %(environment)s AND country = %(country)s
                AND upper(regexp_replace(tax_id, '[^0-9A-Za-z]', '', 'g')) = ANY(%(tax_ids)s)
            ORDER BY created_at LIMIT 1
        )
    ) AS side (id, company_id, upload_type)
    JOIN economics_sync_economicsconnection USING (company_id)
"""


def queue_uploads(invoice: Invoice, **_: Any) -> None:
    """Queue an upload for the issuer, and for a buyer of the same account, if each is connected."""
    company = invoice.company
    country = ((invoice.buyer or {}).get("address") or {}).get("country") or company.country
    values = {
        "now": timezone.now(),
        "invoice": invoice.id,
        "issuer_upload": new_id(),
        "debtor_upload": new_id(),
        "company": company.id,
        "account": company.account_id,
        "environment": company.environment,
        "country": country,
        "has_tax_id": bool(invoice.buyer_tax_id),
        "tax_ids": spellings(invoice.buyer_tax_id, country),
    }
    if sql.execute(_QUEUE, values):
        invoice.economics_status = Invoice.EconomicsStatus.PENDING
