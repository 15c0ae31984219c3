"""Rechecks a stored version: its signature, its identifier and its link."""

from collections.abc import Sequence

from adapters import xades, xml
from adapters.document import Facts
from adapters.messages import Message
from adapters.records import Artifact
from adapters.spain.numbering import InvoiceId
from adapters.spain.regime import digest
from adapters.ticketbai import documents, identifier


def faults(
    artifact: Artifact, public_keys: Sequence[str], previous_link: Facts | None
) -> list[str]:
    if "zuzendu" in artifact.facts:
        is_intact = digest(artifact.content) == artifact.facts["zuzendu"]
        return [] if is_intact else [Message("The Zuzendu message has changed.")]
    if found := xades.verify(artifact.content, public_keys):
        return found
    root = xml.parse(artifact.content)
    if xades.signature_value(root) != artifact.signature:
        found.append(Message("The signature kept beside the file is not the file's."))
    if not artifact.facts["annuls"]:
        found += _invoice_faults(root, artifact, previous_link)
    return found


def _invoice_faults(root: xml.Element, artifact: Artifact, previous: Facts | None) -> list[str]:
    own = InvoiceId.within(root)
    tbai_id = identifier.identifier(xml.text(root, "Emisor/NIF"), own.issued_on, artifact.signature)
    stated = (tbai_id, own.legal_number, xml.text(root, "ImporteTotalFactura"))
    found: list[str] = []
    if stated != (artifact.fiscal_id, artifact.legal_number, artifact.facts.get("total")):
        found.append(
            Message("The identifier, number or total kept for the receipt is not the file's.")
        )
    if artifact.link is None:
        return found  # The same file again, after a correction in Bizkaia.
    if artifact.link != documents.link_to(own, artifact.signature):
        found.append(Message("The link kept for the next invoice is not the file's."))
    cited = {name: xml.text(root, name) for name in documents.LINK_FIELDS}
    if cited != (previous or dict.fromkeys(documents.LINK_FIELDS, "")):
        found.append(Message("It does not cite the invoice before it."))
    return found
