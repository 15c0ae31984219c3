"""The shape of an invoice file, so that check 00200 is strict without the official schemas.

A content model lists children in order, with `?`, `*`, `+`, `|` and brackets as in a DTD. A key
may name the parent too. The inside of a block that has no model, such as DatiDDT, is not checked.
"""

import re
from collections.abc import Iterator, Mapping
from functools import cache

from lxml import etree

Element = etree._Element

_NAME = "(Denominazione | Nome Cognome)"
_ADDRESS = "Indirizzo NumeroCivico? CAP Comune Provincia? Nazione"
_LINK = (
    "RiferimentoNumeroLinea* IdDocumento Data? NumItem? CodiceCommessaConvenzione? CodiceCUP? "
    "CodiceCIG?"
)
_COMMON = {
    "IdTrasmittente": "IdPaese IdCodice",
    "IdFiscaleIVA": "IdPaese IdCodice",
    "Sede": _ADDRESS,
    "StabileOrganizzazione": _ADDRESS,
    "IscrizioneREA": "Ufficio NumeroREA CapitaleSociale? SocioUnico? StatoLiquidazione",
}
ORDINARY = {
    **_COMMON,
    "FatturaElettronica": "FatturaElettronicaHeader FatturaElettronicaBody+ Signature?",
    "FatturaElettronicaHeader": "DatiTrasmissione CedentePrestatore RappresentanteFiscale? "
    "CessionarioCommittente TerzoIntermediarioOSoggettoEmittente? SoggettoEmittente?",
    "DatiTrasmissione": "IdTrasmittente ProgressivoInvio FormatoTrasmissione CodiceDestinatario "
    "ContattiTrasmittente? PECDestinatario?",
    "CedentePrestatore": "DatiAnagrafici Sede StabileOrganizzazione? IscrizioneREA? Contatti? "
    "RiferimentoAmministrazione?",
    "CedentePrestatore/DatiAnagrafici": "IdFiscaleIVA CodiceFiscale? Anagrafica AlboProfessionale? "
    "ProvinciaAlbo? NumeroIscrizioneAlbo? DataIscrizioneAlbo? RegimeFiscale",
    "CessionarioCommittente": "DatiAnagrafici Sede StabileOrganizzazione? RappresentanteFiscale?",
    "CessionarioCommittente/DatiAnagrafici": "IdFiscaleIVA? CodiceFiscale? Anagrafica",
    "Anagrafica": f"{_NAME} Titolo? CodEORI?",
    "FatturaElettronicaBody": "DatiGenerali DatiBeniServizi DatiVeicoli? DatiPagamento* Allegati*",
    "DatiGenerali": "DatiGeneraliDocumento DatiOrdineAcquisto* DatiContratto* DatiConvenzione* "
    "DatiRicezione* DatiFattureCollegate* DatiSAL* DatiDDT* DatiTrasporto? FatturaPrincipale?",
    "DatiGeneraliDocumento": "TipoDocumento Divisa Data Numero DatiRitenuta* DatiBollo? "
    "DatiCassaPrevidenziale* ScontoMaggiorazione* ImportoTotaleDocumento? Arrotondamento? "
    "Causale* Art73?",
    "DatiRitenuta": "TipoRitenuta ImportoRitenuta AliquotaRitenuta CausalePagamento",
    "DatiBollo": "BolloVirtuale ImportoBollo?",
    "DatiCassaPrevidenziale": "TipoCassa AlCassa ImportoContributoCassa ImponibileCassa? "
    "AliquotaIVA Ritenuta? Natura? RiferimentoAmministrazione?",
    "ScontoMaggiorazione": "Tipo Percentuale? Importo?",
    "DatiOrdineAcquisto": _LINK,
    "DatiFattureCollegate": _LINK,
    "DatiBeniServizi": "DettaglioLinee+ DatiRiepilogo+",
    "DettaglioLinee": "NumeroLinea TipoCessionePrestazione? CodiceArticolo* Descrizione Quantita? "
    "UnitaMisura? DataInizioPeriodo? DataFinePeriodo? PrezzoUnitario ScontoMaggiorazione* "
    "PrezzoTotale AliquotaIVA Ritenuta? Natura? RiferimentoAmministrazione? AltriDatiGestionali*",
    "CodiceArticolo": "CodiceTipo CodiceValore",
    "AltriDatiGestionali": "TipoDato RiferimentoTesto? RiferimentoNumero? RiferimentoData?",
    "DatiRiepilogo": "AliquotaIVA Natura? SpeseAccessorie? Arrotondamento? ImponibileImporto "
    "Imposta EsigibilitaIVA? RiferimentoNormativo?",
    "DatiPagamento": "CondizioniPagamento DettaglioPagamento+",
    "DettaglioPagamento": "Beneficiario? ModalitaPagamento DataRiferimentoTerminiPagamento? "
    "GiorniTerminiPagamento? DataScadenzaPagamento? ImportoPagamento CodUfficioPostale? "
    "CognomeQuietanzante? NomeQuietanzante? CFQuietanzante? TitoloQuietanzante? "
    "IstitutoFinanziario? IBAN? ABI? CAB? BIC? ScontoPagamentoAnticipato? "
    "DataLimitePagamentoAnticipato? PenalitaPagamentiRitardati? DataDecorrenzaPenale? "
    "CodicePagamento?",
}
SIMPLIFIED = {
    **_COMMON,
    "FatturaElettronicaSemplificata": ORDINARY["FatturaElettronica"],
    "FatturaElettronicaHeader": "DatiTrasmissione CedentePrestatore CessionarioCommittente "
    "SoggettoEmittente?",
    "DatiTrasmissione": "IdTrasmittente ProgressivoInvio FormatoTrasmissione CodiceDestinatario "
    "PECDestinatario?",
    "CedentePrestatore": f"IdFiscaleIVA CodiceFiscale? {_NAME} Sede StabileOrganizzazione? "
    "RappresentanteFiscale? IscrizioneREA? RegimeFiscale",
    "CessionarioCommittente": "IdentificativiFiscali AltriDatiIdentificativi?",
    "IdentificativiFiscali": "IdFiscaleIVA? CodiceFiscale?",
    "AltriDatiIdentificativi": f"{_NAME} Sede StabileOrganizzazione? RappresentanteFiscale?",
    "FatturaElettronicaBody": "DatiGenerali DatiBeniServizi+ Allegati*",
    "DatiGenerali": "DatiGeneraliDocumento DatiFatturaRettificata?",
    "DatiGeneraliDocumento": "TipoDocumento Divisa Data Numero BolloVirtuale?",
    "DatiFatturaRettificata": "NumeroFR DataFR ElementiRettificati",
    "DatiBeniServizi": "Descrizione Importo DatiIVA Natura? RiferimentoNormativo?",
    "DatiIVA": "Imposta? Aliquota?",
}

_ASCII, _LATIN = r"[\x00-\x7f]", r"[\x00-\xff]"
_CENTS = r"-?[0-9]{1,11}\.[0-9]{2}"
_PATTERNS = {
    _ASCII + "{1,8}": "NumeroCivico",
    _ASCII + "{1,10}": "ProgressivoInvio UnitaMisura TipoDato",
    _ASCII + "{1,15}": "CodiceCUP CodiceCIG",
    _ASCII + "{1,20}": "Numero NumeroFR IdDocumento NumeroREA",
    _ASCII + "{1,35}": "CodiceTipo",
    _LATIN + "{1,60}": "Nome Cognome Indirizzo Comune RiferimentoTesto",
    _LATIN + "{1,80}": "Denominazione",
    _LATIN + "{1,100}": "RiferimentoNormativo",
    _LATIN + "{1,200}": "Causale",
    _LATIN + "{1,1000}": "Descrizione ElementiRettificati",
    ".{1,28}": "IdCodice",
    ".{1,35}": "CodiceValore",
    "[A-Z]{2}": "IdPaese Nazione Provincia Ufficio",
    "[A-Z]{3}": "Divisa",
    "[A-Z0-9]{6,7}": "CodiceDestinatario",
    "[A-Z0-9]{11,16}": "CodiceFiscale",
    "[0-9]{5}": "CAP",
    "[1-9][0-9]{0,3}": "NumeroLinea",
    "[!-~]+@[!-~]+": "PECDestinatario",
    "[a-zA-Z]{2}[0-9]{2}[a-zA-Z0-9]{11,30}": "IBAN",
    r"[0-9]{4}-(0[1-9]|1[0-2])-[0-3][0-9](Z|[+-][0-9:]{5})?": "Data DataFR RiferimentoData "
    "DataScadenzaPagamento",
    r"0?[0-9]{1,2}\.[0-9]{2}|100\.00": "AliquotaIVA Aliquota AliquotaRitenuta Percentuale",
    r"[0-9]{1,12}\.[0-9]{2,8}": "Quantita",
    r"-?[0-9]{1,11}\.[0-9]{2,8}": "PrezzoUnitario PrezzoTotale ScontoMaggiorazione/Importo "
    "RiferimentoNumero DatiRiepilogo/Arrotondamento",
    _CENTS: "ImportoTotaleDocumento Arrotondamento ImponibileImporto Imposta Importo ImportoBollo "
    "ImportoRitenuta ImportoPagamento CapitaleSociale ImportoContributoCassa",
    "FPR12|FPA12|FSM10": "FormatoTrasmissione",
    "TD(0[1-9]|1[6-9]|2[0-9])": "TipoDocumento",
    "RF(0[124-9]|1[0-9]|20)": "RegimeFiscale",
    r"N[1-7]|N2\.[12]|N3\.[1-6]|N6\.[1-9]": "Natura",
    "RT0[1-6]": "TipoRitenuta",
    "[A-EGHIL-Z]|[LMOV]1|M2|ZO": "CausalePagamento",
    "MP(0[1-9]|1[0-9]|2[0-3])": "ModalitaPagamento",
    "TP0[1-3]": "CondizioniPagamento",
    "[IDS]": "EsigibilitaIVA",
    "SC|MG": "Tipo",
    "SI": "BolloVirtuale Ritenuta",
    "LS|LN": "StatoLiquidazione",
    "SU|SM": "SocioUnico",
}
_VALUES = {name: re.compile(form) for form, names in _PATTERNS.items() for name in names.split()}


def name_of(element: Element) -> str:
    return etree.QName(element).localname


def faults(element: Element, models: Mapping[str, str], parent: str = "") -> Iterator[str]:
    name = name_of(element)
    children = list(element.iterchildren(etree.Element))
    if model := models.get(f"{parent}/{name}") or models.get(name):
        # Only the root and the signature have a namespace.
        found = [name_of(each) if name_of(each) == "Signature" else each.tag for each in children]
        if not _compiled(model).fullmatch("".join(f"<{each}>" for each in found)):
            yield f"{name}: contenuto atteso {model}"
        for child in children:
            yield from faults(child, models, name)
    form = _VALUES.get(f"{parent}/{name}") or _VALUES.get(name)
    if form and (children or not form.fullmatch(element.text or "")):
        yield f"{name}: valore non valido"


@cache
def _compiled(model: str) -> re.Pattern[str]:
    return re.compile(re.sub(r"\w+", r"(?:<\g<0>>)", model).replace(" ", ""))
