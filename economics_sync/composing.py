"""Turns an invoice into a voucher, by the connection's accounts and mappings."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from django.utils.translation import gettext as _

from adapters.document import TaxKind
from adapters.economic.vouchers import Posting, Voucher
from adapters.money import ZERO, plain
from economics_sync.books import Books
from economics_sync.failures import Blocked
from economics_sync.models import EconomicsUpload
from economics_sync.tax_ids import spellings
from invoicing.models import Invoice, InvoiceLine, LineTax


def compose(books: Books, upload: EconomicsUpload) -> Voucher:
    """Raises `Blocked` where e-conomic would refuse it, or worse, book it wrongly."""
    invoice = upload.invoice
    return Voucher(
        marker=upload.marker,
        journal=books.connection.journal_number,
        year=books.open_year(invoice.issue_date).name,
        day=invoice.issue_date,
        due=invoice.due_date or invoice.issue_date,
        invoice_number=invoice.invoice_number,
        description=f"{invoice.record.fiscal_id or ''} {_counterpart(upload)[0]}",
        to_supplier=upload.is_purchase,
        party=_party_of_original(books, upload) or _party(books, upload),
        currency=invoice.currency,
        exchange_rate=_exchange_rate(invoice, books.agreement.currency),
        postings=_postings(books, upload),
    )


def _counterpart(upload: EconomicsUpload) -> tuple[str, list[str]]:
    """The other side's name, and the spellings of its tax id."""
    invoice = upload.invoice
    is_debtor = upload.upload_type == EconomicsUpload.Type.DEBTOR
    party = invoice.issuer if is_debtor else invoice.buyer or {}
    country = party.get("address", {}).get("country") or invoice.company.country
    return party.get("legal_name", ""), spellings(party.get("tax_id", ""), country)


def _party_of_original(books: Books, upload: EconomicsUpload) -> int | None:
    """A note must land where its invoice did, even if the mapping has changed since."""
    invoice = upload.invoice
    if invoice.references_id is None or invoice.invoice_type == Invoice.Type.SALE:
        return None
    original = EconomicsUpload.objects.filter(
        invoice=invoice.references_id,
        company=upload.company_id,
        status=EconomicsUpload.Status.SUCCESS,
        agreement_number=books.agreement.number,
    )
    return original.values_list("party_number", flat=True).first()


def _party(books: Books, upload: EconomicsUpload) -> int:
    connection, invoice = books.connection, upload.invoice
    name, tax_ids = _counterpart(upload)
    if upload.is_purchase:
        supplier = connection.suppliers.filter(tax_id__in=tax_ids).first()
        if number := supplier.supplier_number if supplier else connection.default_supplier_number:
            return number
        raise Blocked(_("%s is not mapped to a supplier. Map it in the connection.") % name)
    if invoice.client_id and (customer := connection.customers.filter(client=invoice.client_id)):
        return customer[0].customer_number
    if connection.require_customer_mapping and invoice.client_id and not invoice.from_till:
        raise Blocked(_("%s is not mapped to a customer. Map it in the connection.") % name)
    return connection.default_customer_number


def _exchange_rate(invoice: Invoice, base_currency: str) -> Decimal | None:
    """The invoice's own rate is into its company's currency, and says nothing of a third."""
    if invoice.currency == base_currency:
        return Decimal(1)
    at_home = invoice.company.regime_class.profile.currency == base_currency
    return invoice.exchange_rate if at_home else None


def _postings(books: Books, upload: EconomicsUpload) -> tuple[Posting, ...]:
    invoice, chart = upload.invoice, _Chart(books, buying=upload.is_purchase)
    sign = invoice.sign if upload.upload_type == EconomicsUpload.Type.ISSUER else -invoice.sign
    sums: dict[tuple[int, str], Decimal] = defaultdict(lambda: ZERO)
    for line in invoice.line_list:
        for posting in chart.postings_of(line):
            sums[posting.account, posting.vat_code] += sign * posting.amount
    postings = tuple(Posting(*target, amount) for target, amount in sums.items())
    return tuple(each for each in postings if each.amount) or postings[:1]


class _Chart:
    """Where each amount goes, on the selling or on the buying side."""

    def __init__(self, books: Books, *, buying: bool) -> None:
        self._books, self._connection, self._buying = books, books.connection, buying

    def postings_of(self, line: InvoiceLine) -> Iterator[Posting]:
        vat = next((tax for tax in line.tax_list if tax.kind == TaxKind.VAT), None)
        yield self._with_vat(line, vat) if vat and vat.rate else self._without_vat(line, vat)
        yield from (self._other_tax(t) for t in line.tax_list if t is not vat and t.amount)

    def _with_vat(self, line: InvoiceLine, vat: LineTax) -> Posting:
        code, account = self._mapped(vat.code, vat.rate, by_rate=True)
        # A buyer who cannot deduct this VAT maps it to an account alone.
        if not code and not (self._buying and account):
            message = _("The tax %(tax)s at %(rate)s %% has no VAT code. Map it in the connection.")
            raise Blocked(message % {"tax": vat.code, "rate": plain(vat.rate * 100)})
        return self._checked(account or self._main_account(), code, line.net + vat.amount, vat.rate)

    def _without_vat(self, line: InvoiceLine, vat: LineTax | None) -> Posting:
        code, account = self._mapped(vat.code if vat else line.tax_exemption, ZERO, by_rate=True)
        usual = None if self._buying else self._connection.vat_free_account
        # A buyer's reverse-charge code has a rate although the invoice has none.
        rate = None if self._buying and line.tax_exemption else ZERO
        return self._checked(account or usual or self._main_account(), code, line.net, rate)

    def _other_tax(self, tax: LineTax) -> Posting:
        withheld = tax.kind == TaxKind.WITHHOLDING
        connection = self._connection
        usual = connection.withholding_account if withheld else connection.other_tax_account
        if account := self._mapped(tax.code, tax.rate, by_rate=False)[1] or usual:
            return self._checked(account, "", -tax.amount if withheld else tax.amount, None)
        raise Blocked(_("The tax %s has no account. Map it in the connection.") % tax.code)

    def _mapped(self, code: str, rate: Decimal, *, by_rate: bool) -> tuple[str, int | None]:
        known = {(each.tax_code.upper(), each.rate): each for each in self._books.tax_mappings}
        keys = [(code.upper(), rate), (code.upper(), None), *([("", rate)] if by_rate else [])]
        found = next((known[key] for key in keys if key in known), None)
        if found is None:
            return "", None
        if self._buying:
            return found.purchase_vat_code, found.purchase_account
        return found.sales_vat_code, found.sales_account

    def _main_account(self) -> int:
        if not self._buying:
            return self._connection.revenue_account
        if self._connection.cost_account is None:
            raise Blocked(_("This is a purchase, and the connection has no cost account."))
        return self._connection.cost_account

    def _checked(self, number: int, code: str, amount: Decimal, rate: Decimal | None) -> Posting:
        if code:
            return Posting(number, vat_code_for(self._books, code, rate), amount)
        # An entry without a VAT code may get its account's, and be taxed.
        account = self._books.account(number)
        if account and account.vat_code:
            message = _(
                "Account %(account)s has the VAT code %(code)s, but this amount takes none. "
                "Choose another account for it in the connection."
            )
            raise Blocked(message % {"account": number, "code": account.vat_code})
        return Posting(number, "", amount)


def vat_code_for(books: Books, code: str, rate: Decimal | None) -> str:
    """As e-conomic spells it. It takes the VAT out at the code's rate, whatever ours was."""
    found = books.vat_codes.get(code.upper())
    if found is None or found.barred:
        raise Blocked(_("The VAT code %s is unknown or barred in e-conomic.") % code)
    if rate is not None and found.rate != rate:
        message = _("The VAT code %(code)s is %(theirs)s %% in e-conomic, not %(ours)s %%.")
        rates = {"theirs": plain(found.rate * 100), "ours": plain(rate * 100)}
        raise Blocked(message % {"code": code, **rates})
    return found.code
