"""The SdI's checks on the content of a well-formed invoice."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from stdnum import luhn
from stdnum.it import codicefiscale

from sandbox.italy.formats import Error
from sandbox.italy.structure import Element

CENT = Decimal("0.01")
_NOT_TO_ONESELF = ("TD01", "TD02", "TD03", "TD06", "TD07", "TD24", "TD25")


def text(element: Element, path: str) -> str:
    return element.findtext(f".//{path}", "")


def amount(element: Element, path: str, default: int = 0) -> Decimal:
    return Decimal(element.findtext(path) or default)


def vat_number(root: Element, party: str) -> str:
    return "".join(text(root, f"{party}//IdFiscaleIVA/{part}") for part in ("IdPaese", "IdCodice"))


def invoice_keys(root: Element) -> list[str]:
    """What 00404 compares. A credit note may bear the number of an invoice."""
    return [
        " ".join(
            (
                vat_number(root, "CedentePrestatore"),
                text(general, "Data")[:4],
                "credit" if text(general, "TipoDocumento") in ("TD04", "TD08") else "invoice",
                text(general, "Numero"),
            )
        )
        for general in root.iterfind(".//DatiGeneraliDocumento")
    ]


def content_errors(root: Element, today: date, options: Mapping[str, Any]) -> Iterator[Error]:
    yield from _party_errors(root)
    yield from _recipient_errors(root, options)
    keys = invoice_keys(root)
    if len(set(keys)) < len(keys):
        yield "00409", "Fattura duplicata nel lotto"
    for body in root.iterfind("FatturaElettronicaBody"):
        yield from _general_errors(body, today)
        if root.get("versione") == "FSM10":
            yield from _simplified_errors(root, body)
        else:
            yield from _line_errors(body)
            yield from _summary_errors(body)


def _is_registered(code: str) -> bool:
    """The tax register is taken to hold every id whose check character is right."""
    if len(code) == 16:
        return bool(codicefiscale.is_valid(code))
    return bool(re.fullmatch("[0-9]{11}", code) and luhn.is_valid(code))


def _party_errors(root: Element) -> Iterator[Error]:
    transmitter = text(root, "IdTrasmittente/IdPaese") + text(root, "IdTrasmittente/IdCodice")
    seller, buyer = (vat_number(root, p) for p in ("CedentePrestatore", "CessionarioCommittente"))
    tax_code = text(root, "CessionarioCommittente//CodiceFiscale")
    for code, number, name in (
        ("00300", transmitter, "IdTrasmittente"),
        ("00301", seller, "IdFiscaleIVA del cedente"),
        ("00305", buyer, "IdFiscaleIVA del cessionario"),
        ("00306", tax_code and f"IT{tax_code}", "CodiceFiscale del cessionario"),
    ):
        if number.startswith("IT") and not _is_registered(number[2:]):
            yield code, f"{name} non valido"
    if not buyer and not tax_code:
        yield "00417", "Il cessionario non ha né IdFiscaleIVA né CodiceFiscale"
    if buyer == seller and text(root, "TipoDocumento") in _NOT_TO_ONESELF:
        yield "00471", "Il cedente non può essere uguale al cessionario"
    if buyer and "IT" not in (seller[:2], buyer[:2]):
        yield "00476", "Cedente e cessionario sono entrambi esteri"


def _recipient_errors(root: Element, options: Mapping[str, Any]) -> Iterator[Error]:
    recipient, file_format = text(root, "CodiceDestinatario"), text(root, "FormatoTrasmissione")
    if file_format != root.get("versione"):
        yield "00428", "FormatoTrasmissione diverso dall'attributo versione"
    if len(recipient) != (6 if file_format == "FPA12" else 7):
        yield "00427", "La lunghezza di CodiceDestinatario non è quella del formato"
    if recipient in options["unknown_recipients"]:
        yield "00311", "CodiceDestinatario non valido"
    if recipient == "XXXXXXX" and vat_number(root, "CessionarioCommittente")[:2] in ("", "IT"):
        yield "00313", "XXXXXXX vale solo per un cessionario estero"
    if re.fullmatch(r"sdi[0-9]+@pec\.fatturapa\.it", text(root, "PECDestinatario").lower()):
        yield "00330", "PECDestinatario è una casella del SdI"


def _general_errors(body: Element, today: date) -> Iterator[Error]:
    day = text(body, "DatiGeneraliDocumento/Data")[:10]
    if day > today.isoformat():
        yield "00403", "La data della fattura è successiva alla data di ricezione"
    linked = [*body.iterfind(".//DatiFattureCollegate/Data"), *body.iterfind(".//DataFR")]
    if any(day < (each.text or "")[:10] for each in linked):
        yield "00418", "La data è antecedente a quella della fattura collegata"
    if not re.search("[0-9]", text(body, "Numero")):
        yield "00425", "Numero non contiene cifre"
    if any(each.text in ("N2", "N3", "N6") for each in body.iterfind(".//Natura")):
        yield "00445", "Natura generica non più ammessa"
    rates = [*body.iterfind(".//AliquotaIVA"), *body.iterfind(".//Aliquota")]
    if any(0 < Decimal(each.text or 0) < 1 for each in rates):
        yield "00424", "Aliquota non indicata in termini percentuali"
    for code, owner in (("00437", "DatiGeneraliDocumento"), ("00438", "DettaglioLinee")):
        if any(len(each) == 1 for each in body.iterfind(f".//{owner}/ScontoMaggiorazione")):
            yield code, "ScontoMaggiorazione senza Percentuale né Importo"


def _nature_errors(rate: Decimal, nature: str, missing: str, unwanted: str) -> Iterator[Error]:
    if not rate and not nature:
        yield missing, "Natura assente con aliquota pari a zero"
    if rate and nature:
        yield unwanted, "Natura presente con aliquota diversa da zero"


def _simplified_errors(root: Element, body: Element) -> Iterator[Error]:
    lines = body.findall("DatiBeniServizi")
    is_waived = text(root, "RegimeFiscale") in ("RF19", "RF20") or text(body, "NumeroFR")
    if not is_waived and sum(amount(line, "Importo") for line in lines) > 400:
        yield "00460", "Importo totale superiore al limite della fattura semplificata"
    for line in lines:
        taxed = amount(line, "DatiIVA/Aliquota") or amount(line, "DatiIVA/Imposta")
        yield from _nature_errors(taxed, text(line, "Natura"), "00400", "00401")


def _line_errors(body: Element) -> Iterator[Error]:
    summaries = body.findall(".//DatiRiepilogo")
    rates = {amount(each, "AliquotaIVA") for each in summaries}
    natures = {"", *(text(each, "Natura") for each in summaries)}
    for line in body.iterfind(".//DettaglioLinee"):
        rate, nature = amount(line, "AliquotaIVA"), text(line, "Natura")
        if text(body, "TipoDocumento") != "TD16":
            yield from _nature_errors(rate, nature, "00400", "00401")
        if rate not in rates:
            yield "00419", "Manca il blocco DatiRiepilogo di un'aliquota"
            yield "00443", "Le aliquote delle linee e dei riepiloghi non corrispondono"
        if nature not in natures:
            yield "00444", "Le nature delle linee e dei riepiloghi non corrispondono"
        expected = _discounted_price(line) * amount(line, "Quantita", 1)
        if abs(expected - amount(line, "PrezzoTotale")) > CENT:
            yield "00423", f"PrezzoTotale errato alla linea {text(line, 'NumeroLinea')}"


def _discounted_price(line: Element) -> Decimal:
    price = amount(line, "PrezzoUnitario")
    for change in line.iterfind("ScontoMaggiorazione"):
        by_rate = price * amount(change, "Percentuale") / 100
        step = abs(amount(change, "Importo")) if text(change, "Importo") else by_rate
        price += step if text(change, "Tipo") == "MG" else -step
    return price


def _summary_errors(body: Element) -> Iterator[Error]:
    gaps: dict[Decimal, Decimal] = defaultdict(Decimal)
    for block, name in (
        ("DettaglioLinee", "PrezzoTotale"),
        ("DatiCassaPrevidenziale", "ImportoContributoCassa"),
        ("DatiRiepilogo", "Arrotondamento"),
    ):
        for each in body.iterfind(f".//{block}"):
            gaps[amount(each, "AliquotaIVA")] += amount(each, name)
    for summary in body.iterfind(".//DatiRiepilogo"):
        rate, base = amount(summary, "AliquotaIVA"), amount(summary, "ImponibileImporto")
        gaps[rate] -= base
        if text(body, "TipoDocumento") != "TD16":
            yield from _nature_errors(rate, text(summary, "Natura"), "00429", "00430")
        if text(summary, "Natura").startswith("N6") and text(summary, "EsigibilitaIVA") == "S":
            yield "00420", "Inversione contabile con scissione dei pagamenti"
        tax = (base * rate / 100).quantize(CENT, ROUND_HALF_UP)
        if abs(tax - amount(summary, "Imposta")) > CENT:
            yield "00421", "Imposta non calcolata secondo le regole"
    if any(abs(gap) > 1 for gap in gaps.values()):
        yield "00422", "ImponibileImporto non calcolato secondo le regole"
