from invoicing.fiscal.snapshots import render_pdfs_with
from invoicing.printing.pdf import invoice_pdf


def connect() -> None:
    render_pdfs_with(invoice_pdf)
