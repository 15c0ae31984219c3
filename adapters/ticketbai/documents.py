"""Signs each file once. What mends it later refers to that signature and never replaces it."""

from dataclasses import replace

from adapters import xades, xml
from adapters.document import Document, Facts
from adapters.errors import Invalid
from adapters.messages import Message
from adapters.records import Artifact, Order, Record
from adapters.site import Site
from adapters.spain import formats, numbering, rules, taxes
from adapters.spain.annulments import annulled_by, is_registered
from adapters.spain.numbering import InvoiceId
from adapters.spain.regime import XML, digest
from adapters.spain.transport import CERTIFICATE
from adapters.ticketbai import identifier, invoice, software
from adapters.ticketbai.endpoints import Province
from adapters.ticketbai.invoice import tag

CITED_CHARACTERS = 100
LINK_FIELDS = (
    "SerieFacturaAnterior",
    "NumFacturaAnterior",
    "FechaExpedicionFacturaAnterior",
    "SignatureValueFirmaFacturaAnterior",
)


def build(order: Order, site: Site, province: Province) -> Artifact:
    document = taxes.in_euros(order.document)
    own = numbering.invoice_id(order, site.config)
    if order.earlier and province.paths:
        return _zuzendu(document, own, order.earlier)
    if order.earlier:
        return _same_file_again(document, own, order.earlier)
    if annulled := annulled_by(document):
        return _annulment(order, annulled, site, province)
    return _invoice(replace(order, document=document), own, site, province)


def link_to(own: InvoiceId, signature_value: str) -> dict[str, str]:
    values = (own.series, own.number, own.issued_on, signature_value[:CITED_CHARACTERS])
    return dict(zip(LINK_FIELDS, values, strict=True))


def root_element(namespace: str, name: str, *content: xml.Content) -> xml.Element:
    uri = f"urn:ticketbai:{namespace}"
    return xml.Builder(uri, {"T": uri})(name, *content)


def _invoice(order: Order, own: InvoiceId, site: Site, province: Province) -> Artifact:
    document = order.document
    root = root_element(
        "emision",
        "TicketBai",
        tag("Cabecera", tag("IDVersionTBAI", "1.2")),
        invoice.subjects(document),
        invoice.body(document, own),
        tag("HuellaTBAI", _chaining(order.previous_link), software.elements(site, province)),
    )
    signed = _sign(root, order, site, province)
    tbai_id = identifier.identifier(document.issuer.tax_id, own.issued_on, signed.signature_value)
    total = formats.amount(taxes.sign_of(document) * document.total)
    facts = {
        "annuls": False,
        "province": province.name,
        "year": rules.operation_date(document).year,
        "total": total,
        "qr": identifier.qr_text(province.qr_address(site), tbai_id, own, total),
    }
    artifact = _artifact(signed, tbai_id, own, facts)
    return replace(artifact, link=link_to(own, signed.signature_value))


def _annulment(order: Order, annulled: Record, site: Site, province: Province) -> Artifact:
    """Signed, but no link of the chain."""
    own, original = InvoiceId.of(annulled), annulled.built
    root = root_element(
        "anulacion",
        "AnulaTicketBai",
        tag("Cabecera", tag("IDVersionTBAI", "1.2")),
        _annulled(order.document, own),
        tag("HuellaTBAI", software.elements(site, province)),
    )
    facts = {"annuls": True, "province": province.name, "year": original.facts["year"]}
    return _artifact(_sign(root, order, site, province), original.fiscal_id, own, facts)


def _zuzendu(document: Document, own: InvoiceId, earlier: Record) -> Artifact:
    signed, is_held = earlier.built, is_registered(earlier)
    fingerprint = xml.parse(signed.content).find("HuellaTBAI")
    cited, version = signed.signature[:CITED_CHARACTERS], tag("IDVersion", "1.0")
    if signed.facts["annuls"] and is_held:
        message = Message("The annulment was received, and Zuzendu can only mend a rejected one.")
        raise Invalid.at("id", "not_amendable", message)
    if signed.facts["annuls"]:
        root = root_element(
            "zuzendu-baja",
            "SubsanacionAnulacionTicketBAI",
            tag("Cabecera", version),
            _annulled(document, own),
            fingerprint,
            tag("SignatureValueFirmaAnulacion", cited),
        )
    else:
        root = root_element(
            "zuzendu-alta",
            "SubsanacionModificacionTicketBAI",
            tag("Cabecera", version, tag("Accion", "MODIFICAR" if is_held else "SUBSANAR")),
            invoice.subjects(document),
            invoice.body(document, own),
            fingerprint,
            tag("SignatureValueFirmaFactura", cited),
        )
    content = xml.serialize(root)
    facts = {**signed.facts, "zuzendu": digest(content)}
    return replace(signed, content=content, link=None, facts=facts)


def _same_file_again(document: Document, own: InvoiceId, earlier: Record) -> Artifact:
    """Bizkaia has no Zuzendu. Only the batch around the file can change."""
    if not earlier.built.facts["annuls"]:
        signed = xml.parse(earlier.built.content)
        wanted = tag("TicketBai", invoice.subjects(document), invoice.body(document, own))
        for field, path in (("customer", "Sujetos/Destinatarios"), ("items", "Factura")):
            if _texts(signed, path) != _texts(wanted, path):
                message = Message(
                    "Bizkaia takes a signed file only as it is. Void the invoice and issue it "
                    "again, or issue a sale that replaces it."
                )
                raise Invalid.at(field, "not_amendable", message)
    return replace(earlier.built, link=None)


def _texts(root: xml.Element, path: str) -> list[tuple[str, str | None]]:
    return [(each.tag, each.text) for each in root.iterfind(f"{path}//*")]


def _annulled(document: Document, own: InvoiceId) -> xml.Element:
    heading = tag("CabeceraFactura", invoice.identity(own))
    return tag("IDFactura", invoice.issuer(document.issuer), heading)


def _chaining(previous: Facts | None) -> xml.Element | None:
    if previous is None:
        return None
    return tag("EncadenamientoFacturaAnterior", (tag(name, previous[name]) for name in LINK_FIELDS))


def _sign(root: xml.Element, order: Order, site: Site, province: Province) -> xades.Signed:
    credential = site.credential(CERTIFICATE, order.now)
    policy = province.current_policy(site.operator)
    return xades.sign(root, credential, now=order.now, policy=policy, role="Supplier")


def _artifact(signed: xades.Signed, tbai_id: str, own: InvoiceId, facts: Facts) -> Artifact:
    return Artifact(
        content=signed.content,
        media_type=XML,
        fiscal_id=tbai_id,
        legal_number=own.legal_number,
        signature=signed.signature_value,
        facts={**own.facts, **facts},
    )
