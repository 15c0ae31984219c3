"""The six notifications, in the namespace of private buyers or in that of public bodies."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from lxml import etree
from lxml.builder import E, ElementMaker
from signxml import CanonicalizationMethod
from signxml.xades import XAdESSigner

from sandbox.authority import Identity
from sandbox.italy.structure import Element

PRIVATE = "http://ivaservizi.agenziaentrate.gov.it/docs/xsd/fattura/messaggi/v1.0"
PUBLIC = "http://www.fatturapa.gov.it/sdi/messaggi/v1.0"
OPERATIONS = {
    "RC": "RicevutaConsegna",
    "NS": "NotificaScarto",
    "MC": "NotificaMancataConsegna",
    "NE": "NotificaEsito",
    "DT": "NotificaDecorrenzaTermini",
    "AT": "AttestazioneTrasmissioneFattura",
}
_PRIVATE_ROOTS = {**OPERATIONS, "NS": "RicevutaScarto", "MC": "RicevutaImpossibilitaRecapito"}

Facts = Mapping[str, Any]
"""Of a file: `sdi_id`, `name`, `hash`, `received_at`, `public`, `recipient`, and its `errors`."""


def write(kind: str, file: Facts, message_id: str, now: datetime, signer: Identity) -> bytes:
    namespace, names = (PUBLIC, OPERATIONS) if file["public"] else (PRIVATE, _PRIVATE_ROOTS)
    root = ElementMaker(namespace=namespace, nsmap={"types": namespace})(
        names[kind],
        E.IdentificativoSdI(file["sdi_id"]),
        E.NomeFile(file["name"]),
        *([] if file["public"] else [E.Hash(file["hash"])]),
        *([] if kind in ("NE", "DT") else [E.DataOraRicezione(file["received_at"])]),
        *_particulars(kind, file, now),
        E.MessageId(message_id),
        *([E.HashFileOriginale(file["hash"])] if kind == "AT" else []),
        versione="1.0",
    )
    key, certificate = signer
    xades = XAdESSigner(c14n_algorithm=CanonicalizationMethod.CANONICAL_XML_1_0)
    signed = xades.sign(root, key=key, cert=[certificate])
    return etree.tostring(signed, encoding="UTF-8", xml_declaration=True)


def _particulars(kind: str, file: Facts, now: datetime) -> Sequence[Element]:
    recipient = E.Destinatario(E.Codice(file["recipient"]), E.Descrizione("Destinatario di prova"))
    match kind:
        case "RC":
            return [E.DataOraConsegna(now.isoformat(timespec="seconds")), recipient]
        case "NS":
            return [E.ListaErrori(*(_error(file, *each) for each in file["errors"][:200]))]
        case "MC" if not file["public"]:
            return [E.DataMessaADisposizione(now.date().isoformat())]
        case "NE":
            answer = [E.IdentificativoSdI(file["sdi_id"]), E.Esito(file["outcome"])]
            reason = [E.Descrizione(file["reason"])] if file["reason"] else []
            return [E.EsitoCommittente(*answer, *reason, versione="1.0")]
        case "AT":
            return [recipient]
    return []


def _error(file: Facts, code: str, description: str) -> Element:
    advice = [] if file["public"] else [E.Suggerimento("Correggere il file e inviarlo di nuovo")]
    error: Element = E.Errore(E.Codice(code), E.Descrizione(description), *advice)
    return error
