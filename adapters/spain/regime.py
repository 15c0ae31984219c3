"""What the two schemes do alike."""

import hashlib
from datetime import datetime
from decimal import Decimal
from typing import ClassVar

from adapters import enrolment
from adapters.contract import Enrolment, Regime
from adapters.credentials import Credential
from adapters.document import Document, Facts, Party
from adapters.printing import File, Layout, ReceiptField
from adapters.records import Artifact, Record
from adapters.spain import numbering, parties, printing, transport
from adapters.wire import Wire

XML = "application/xml"


class SpanishRegime(Regime):
    sandbox_service: ClassVar[str]
    receipt_fields = {
        "system": ReceiptField("`verifactu` or `ticketbai`."),
        "invoice_type": ReceiptField("Such as `F1` (a full invoice) or `F2` (a simplified one)."),
        "series": ReceiptField("The invoice's series."),
        "number": ReceiptField("Its number within the series."),
        "legal_number": ReceiptField("Series and number, as they are printed."),
        "csv": ReceiptField("The authority's proof of receipt, if it gave one.", nullable=True),
    }

    @classmethod
    def clean_party(cls, party: Party, *, is_issuer: bool) -> Party:
        return parties.clean(party, is_issuer=is_issuer)

    @classmethod
    def read_certificate(cls, data: bytes, passphrase: str, *, issuer: Party) -> Credential:
        credential = super().read_certificate(data, passphrase, issuer=issuer)
        transport.check_usable(credential)
        return credential

    def enrol(self, wire: Wire) -> Enrolment:
        site, nif = self.site, self.site.issuer.tax_id
        subject = f"CN=Certificado de pruebas {nif},serialNumber=IDCES-{nif},C=ES"
        credential = enrolment.issue_certificate(site.operator, wire, subject)
        user = {"nif": nif, "user": site.company_id}
        place = enrolment.call_control(site.operator, wire, f"{self.sandbox_service}/users", user)
        # Tenants who try the sandbox with the same NIF must not take each other's numbers.
        prefix = numbering.short_code(place["position"]) if place["position"] > 1 else None
        config = {"series_prefix": prefix} if prefix else {}
        return Enrolment(credentials={transport.CERTIFICATE: credential}, config=config)

    def current_chain(self) -> str:
        return self.chain_of(numbering.installation_of(self.site.config))

    @classmethod
    def chain_of(cls, installation: str) -> str:
        return f"{cls.profile.name}:{installation}"

    def next_installation(self, now: datetime) -> Facts:
        return {"installation": numbering.next_installation(self.site.config, now)}

    @classmethod
    def stated_total(cls, artifact: Artifact) -> Decimal | None:
        stated = artifact.facts.get("total")
        return abs(Decimal(stated)) if stated else None

    @classmethod
    def layout(cls, document: Document, record: Record) -> Layout:
        return printing.layout(document, record)

    @classmethod
    def legal_file(cls, record: Record) -> File:
        suffix = "-anulacion" if record.built.facts["annuls"] else ""
        return File(f"{record.built.legal_number}{suffix}.xml", XML, record.built.content)


def digest(content: bytes) -> str:
    """Kept beside bytes that no hash or signature of the scheme covers in full."""
    return hashlib.sha256(content).hexdigest()


def country_data(system: str, record: Record) -> dict[str, object]:
    """The part of `fiscal_data.spain` that both schemes fill."""
    facts = record.built.facts
    return {
        "system": system,
        "invoice_type": record.document_type,
        "series": facts["series"],
        "number": facts["number"],
        "legal_number": record.built.legal_number,
        "csv": record.reference or None,
    }
