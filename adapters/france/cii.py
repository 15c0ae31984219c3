"""The XML of a Factur-X invoice: UN/CEFACT CII in the EN 16931 profile, with the BR-FR rules."""

from datetime import date
from decimal import Decimal

from stdnum import iban

from adapters import xml
from adapters.document import Document, Line, Original, Party
from adapters.france import parties, rules, taxes, terms
from adapters.money import ZERO, cents, plain, round_to
from adapters.xml import Element

_STANDARD = "urn:un:unece:uncefact:data:standard"
NAMESPACES: dict[str | None, str] = {
    "rsm": f"{_STANDARD}:CrossIndustryInvoice:100",
    "ram": f"{_STANDARD}:ReusableAggregateBusinessInformationEntity:100",
    "udt": f"{_STANDARD}:UnqualifiedDataType:100",
    "qdt": f"{_STANDARD}:QualifiedDataType:100",
}
GUIDELINE = "urn:cen.eu:en16931:2017"

rsm = xml.Builder(NAMESPACES["rsm"], NAMESPACES)
ram, udt, qdt = (xml.Builder(NAMESPACES[prefix]) for prefix in ("ram", "udt", "qdt"))


def invoice(document: Document, number: str) -> bytes:
    subtotals = taxes.subtotals(document)
    categories = {each.category for each in subtotals}
    root = rsm(
        "CrossIndustryInvoice",
        rsm(
            "ExchangedDocumentContext",
            _id_in(
                "BusinessProcessSpecifiedDocumentContextParameter", rules.billing_frame(document)
            ),
            _id_in("GuidelineSpecifiedDocumentContextParameter", GUIDELINE),
        ),
        rsm(
            "ExchangedDocument",
            ram("ID", number),
            ram("TypeCode", document.document_type),
            _date("IssueDateTime", document.issued_at),
            [
                ram("IncludedNote", ram("Content", text), ram.optional("SubjectCode", subject))
                for subject, text in terms.notes(document)
            ],
        ),
        rsm(
            "SupplyChainTradeTransaction",
            [_line(line, document) for line in document.lines],
            _agreement(document, categories),
            _delivery(document, categories),
            _settlement(document, subtotals),
        ),
    )
    return xml.serialize(root)


def _id_in(name: str, value: str, **attributes: str) -> Element | None:
    return ram(name, ram("ID", value, **attributes)) if value else None


def _reference(name: str, value: str) -> Element | None:
    return ram(name, ram("IssuerAssignedID", value)) if value else None


def _date(name: str, day: date, namespace: xml.Builder = udt) -> Element:
    return ram(name, namespace("DateTimeString", f"{day:%Y%m%d}", format="102"))


def _amount(name: str, value: Decimal, **attributes: str) -> Element:
    return ram(name, plain(value, 2), **attributes)


def _line(line: Line, document: Document) -> Element:
    unit_price = net_unit_price(line, document)
    return ram(
        "IncludedSupplyChainTradeLineItem",
        ram("AssociatedDocumentLineDocument", ram("LineID", line.number)),
        ram(
            "SpecifiedTradeProduct",
            ram.optional("SellerAssignedID", line.sku),
            ram("Name", line.description),
        ),
        ram(
            "SpecifiedLineTradeAgreement",
            ram("NetPriceProductTradePrice", _amount("ChargeAmount", unit_price)),
        ),
        ram(
            "SpecifiedLineTradeDelivery",
            ram("BilledQuantity", plain(line.quantity), unitCode=terms.unit_code(line.unit)),
        ),
        ram(
            "SpecifiedLineTradeSettlement",
            ram(
                "ApplicableTradeTax",
                ram("TypeCode", "VAT"),
                ram("CategoryCode", category := taxes.treatment_of(line, document).category),
                _rate(category, taxes.percent_of(line)),
            ),
            _adjustment(line, line.net - cents(line.quantity * unit_price)),
            ram(
                "SpecifiedTradeSettlementLineMonetarySummation",
                _amount("LineTotalAmount", line.net),
            ),
        ),
    )


def net_unit_price(line: Line, document: Document) -> Decimal:
    """Without VAT and before the discount, to the six decimals that the rules allow."""
    if not document.prices_include_tax:
        return round_to(line.unit_price, 6)
    if line.discount or not line.quantity:
        return round_to(line.unit_price / (1 + taxes.percent_of(line) / 100), 6)
    return round_to(line.net / line.quantity, 6)


def _adjustment(line: Line, difference: Decimal) -> Element | None:
    """A price cannot be negative (BR-27), so a discount is an allowance on its line."""
    if not difference:
        return None
    return ram(
        "SpecifiedTradeAllowanceCharge",
        ram("ChargeIndicator", udt("Indicator", "true" if difference > 0 else "false")),
        _amount("ActualAmount", abs(difference)),
        ram("Reason", "Remise" if line.discount and difference < 0 else "Arrondi"),
    )


def _rate(category: str, percent: Decimal) -> Element | None:
    return None if category == "O" else _amount("RateApplicablePercent", percent)


def _agreement(document: Document, categories: set[str]) -> Element:
    # BR-O-02 forbids VAT numbers outside the scope of VAT; the franchise may have none.
    in_scope = categories != {"O"}
    has_vat_number = in_scope and not (taxes.is_franchised(document) and categories == {"E"})
    seller, buyer = document.issuer, document.buyer or Party()
    seller_tax = ("VA", parties.vat_number_of(seller)) if has_vat_number else ("FC", seller.tax_id)
    buyer_tax = ("VA", parties.vat_number_of(buyer) if in_scope else "")
    references = terms.references(document)
    return ram(
        "ApplicableHeaderTradeAgreement",
        ram.optional("BuyerReference", references.service_code),
        _party("SellerTradeParty", seller, *seller_tax),
        _party("BuyerTradeParty", buyer, *buyer_tax),
        _reference("BuyerOrderReferencedDocument", references.order),
        _reference("ContractReferencedDocument", references.contract),
    )


def _party(name: str, party: Party, tax_scheme: str, tax_number: str) -> Element:
    siret, siren = parties.siret_of(party), parties.siren_of(party)
    mailbox = parties.electronic_address_of(party)
    return ram(
        name,
        ram("ID", party.tax_id) if party.tax_id_type == "other" and party.tax_id else None,
        ram("GlobalID", siret, schemeID="0009") if siret else None,
        ram("Name", party.legal_name),
        ram.optional(
            "SpecifiedLegalOrganization",
            ram("ID", siren, schemeID="0002") if siren else None,
            ram.optional("TradingBusinessName", party.trade_name),
        ),
        _address(party),
        mailbox and ram("URIUniversalCommunication", ram("URIID", mailbox[1], schemeID=mailbox[0])),
        _id_in("SpecifiedTaxRegistration", tax_number, schemeID=tax_scheme),
    )


def _address(party: Party) -> Element:
    address = party.address
    return ram(
        "PostalTradeAddress",
        ram.optional("PostcodeCode", address.postal_code),
        ram.optional("LineOne", address.street),
        ram.optional("CityName", address.city),
        ram("CountryID", address.country or "FR"),
    )


def _delivery(document: Document, categories: set[str]) -> Element:
    # BR-IC-12: an intra-community supply says where the goods went.
    buyer = document.buyer if "K" in categories else None
    return ram(
        "ApplicableHeaderTradeDelivery",
        ram("ShipToTradeParty", ram("Name", buyer.legal_name), _address(buyer)) if buyer else None,
        ram(
            "ActualDeliverySupplyChainEvent",
            _date("OccurrenceDateTime", terms.delivery_date(document)),
        ),
    )


def _settlement(document: Document, subtotals: list[taxes.Subtotal]) -> Element:
    return ram(
        "ApplicableHeaderTradeSettlement",
        ram("TaxCurrencyCode", "EUR") if document.currency != "EUR" else None,
        ram("InvoiceCurrencyCode", document.currency),
        _payment_means(document),
        [_subtotal(each, document) for each in subtotals],
        ram("SpecifiedTradePaymentTerms", _date("DueDateDateTime", terms.due_date(document))),
        _summation(document),
        _citation(document.original) if document.original else None,
    )


def _citation(original: Original) -> Element:
    return ram(
        "InvoiceReferencedDocument",
        ram("IssuerAssignedID", original.record.built.legal_number),
        _date("FormattedIssueDateTime", original.document.issued_at, qdt),
    )


def _payment_means(document: Document) -> Element:
    """Always written: Chorus Pro rejects an invoice without it, though the schema allows that."""
    code = terms.payment_means(document)
    means = ram("SpecifiedTradeSettlementPaymentMeans", ram("TypeCode", code))
    if code == terms.TRANSFER:
        account = iban.compact(document.issuer.country_config["iban"])
        means.append(ram("PayeePartyCreditorFinancialAccount", ram("IBANID", account)))
    return means


def _subtotal(subtotal: taxes.Subtotal, document: Document) -> Element:
    return ram(
        "ApplicableTradeTax",
        _amount("CalculatedAmount", subtotal.vat),
        ram("TypeCode", "VAT"),
        ram.optional("ExemptionReason", subtotal.mention),
        _amount("BasisAmount", subtotal.net),
        ram("CategoryCode", subtotal.category),
        ram.optional("ExemptionReasonCode", subtotal.code),
        ram("DueDateTypeCode", terms.ON_DEBITS) if terms.is_on_debits(document) else None,
        _rate(subtotal.category, subtotal.percent),
    )


def _summation(document: Document) -> Element:
    net, tax = document.net, document.tax
    prepaid = net + tax if document.from_till else ZERO
    by_currency = {document.currency: tax, "EUR": taxes.in_euros(tax, document)}
    return ram(
        "SpecifiedTradeSettlementHeaderMonetarySummation",
        _amount("LineTotalAmount", net),
        _amount("TaxBasisTotalAmount", net),
        [
            _amount("TaxTotalAmount", amount, currencyID=code)
            for code, amount in by_currency.items()
        ],
        _amount("GrandTotalAmount", net + tax),
        _amount("TotalPrepaidAmount", prepaid),
        _amount("DuePayableAmount", net + tax - prepaid),
    )
