"""FatturaElettronicaHeader: who transmits, who sells and who buys."""

import re
from decimal import Decimal

from adapters import xml
from adapters.document import Address, Document, Party
from adapters.italy import codes, parties
from adapters.italy.rules import buyer_of
from adapters.italy.text import basic, latin
from adapters.money import cents

tag = xml.Builder()


def header(document: Document, file_format: str, progressive: str) -> xml.Element:
    issuer, buyer = document.issuer, buyer_of(document)
    is_simplified = file_format == codes.SIMPLE
    return tag(
        "FatturaElettronicaHeader",
        _transmission(issuer, buyer, file_format, progressive),
        tag("CedentePrestatore", _simplified_seller(issuer) if is_simplified else _seller(issuer)),
        tag("CessionarioCommittente", _simplified_buyer(buyer) if is_simplified else _buyer(buyer)),
    )


def _transmission(issuer: Party, buyer: Party, file_format: str, progressive: str) -> xml.Element:
    recipient = parties.recipient_code(buyer)
    pec = buyer.country_config.get("pec") if recipient == codes.NO_CHANNEL else None
    return tag(
        "DatiTrasmissione",
        _country_and_id("IdTrasmittente", "IT", parties.transmitter_id(issuer)),
        tag("ProgressivoInvio", progressive),
        tag("FormatoTrasmissione", file_format),
        tag("CodiceDestinatario", recipient),
        tag.optional("PECDestinatario", pec),
    )


def _seller(issuer: Party) -> xml.Content:
    return [
        tag("DatiAnagrafici", _ids(issuer), tag("Anagrafica", _name(issuer)), _regime(issuer)),
        _seat(issuer),
        _business_register(issuer),
    ]


def _simplified_seller(issuer: Party) -> xml.Content:
    return [_ids(issuer), _name(issuer), _seat(issuer), _business_register(issuer), _regime(issuer)]


def _buyer(buyer: Party) -> xml.Content:
    return [tag("DatiAnagrafici", _ids(buyer), tag("Anagrafica", _name(buyer))), _seat(buyer)]


def _simplified_buyer(buyer: Party) -> xml.Content:
    is_complete = not any(parties.missing_identity(buyer))
    return [
        tag("IdentificativiFiscali", _ids(buyer)),
        tag("AltriDatiIdentificativi", _name(buyer), _seat(buyer)) if is_complete else None,
    ]


def _country_and_id(name: str, country: str, code: str) -> xml.Element:
    return tag(name, tag("IdPaese", country), tag("IdCodice", code))


def _ids(party: Party) -> xml.Content:
    vat_id = parties.vat_id(party)
    return [
        _country_and_id("IdFiscaleIVA", *vat_id) if vat_id else None,
        tag.optional("CodiceFiscale", parties.tax_code(party)),
    ]


def _name(party: Party) -> xml.Content:
    first = latin(party.country_config.get("first_name", ""), 60)
    last = latin(party.country_config.get("last_name", ""), 60)
    if first and last:
        return [tag("Nome", first), tag("Cognome", last)]
    return tag("Denominazione", latin(party.legal_name, 80))


def _regime(issuer: Party) -> xml.Element:
    return tag("RegimeFiscale", parties.tax_regime(issuer))


def _seat(party: Party) -> xml.Element:
    address, abroad = party.address, parties.is_foreign(party)
    # A foreign postal code does not fit CAP, so it goes with the town.
    town = f"{address.postal_code} {address.city}" if abroad else address.city
    return tag(
        "Sede",
        tag("Indirizzo", latin(address.street, 60)),
        tag("CAP", "00000" if abroad else address.postal_code),
        tag("Comune", latin(town, 60)),
        None if abroad else tag.optional("Provincia", _province(address)),
        tag("Nazione", address.country or "IT"),
    )


def _province(address: Address) -> str:
    return address.region.upper() if re.fullmatch(r"[A-Za-z]{2}", address.region) else ""


def _business_register(issuer: Party) -> xml.Element | None:
    config = issuer.country_config
    if not (config.get("rea_office") and config.get("rea_number")):
        return None
    capital = config.get("share_capital")
    return tag(
        "IscrizioneREA",
        tag("Ufficio", config["rea_office"]),
        tag("NumeroREA", basic(config["rea_number"], 20)),
        tag("CapitaleSociale", str(cents(Decimal(capital)))) if capital else None,
        tag.optional("SocioUnico", config.get("shareholders")),
        tag("StatoLiquidazione", "LS" if config.get("in_liquidation") else "LN"),
    )
