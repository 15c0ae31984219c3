"""El Salvador behind the regime contract."""

from collections.abc import Sequence
from datetime import UTC, datetime

from adapters import exact_json
from adapters.contract import Enrolment, Regime
from adapters.credentials import Credential
from adapters.document import Document, Facts, Party
from adapters.el_salvador import certificates, codes, identifiers, parties, printing, rules, signing
from adapters.el_salvador.books import BOOKS
from adapters.el_salvador.certificates import CERTIFICATE_TYPE
from adapters.el_salvador.client import Hacienda
from adapters.el_salvador.codes import HACIENDA, DocumentType
from adapters.el_salvador.documents import write_document
from adapters.el_salvador.events import write_invalidation
from adapters.el_salvador.parties import Block
from adapters.el_salvador.places import place_of
from adapters.el_salvador.profile import MADE_UP_CONFIG, PROFILE
from adapters.enrolment import call_control
from adapters.errors import Invalid, SetupProblem
from adapters.printing import File, Layout, Receipt
from adapters.records import Artifact, Order, Record, Report, Route
from adapters.wire import Wire


class ElSalvador(Regime):
    profile = PROFILE
    receipt_fields = printing.RECEIPT_FIELDS
    books = BOOKS

    @classmethod
    def clean_party(cls, party: Party, *, is_issuer: bool) -> Party:
        return parties.clean_party(party, is_issuer=is_issuer)

    @classmethod
    def read_certificate(cls, data: bytes, passphrase: str, *, issuer: Party) -> Credential:
        return certificates.read_certificate(data, passphrase, nit=issuer.tax_id)

    def enrol(self, wire: Wire) -> Enrolment:
        issuer = self.site.issuer
        request = {"nit": issuer.tax_id, "holder": self.site.company_id}
        given = call_control(self.site.operator, wire, f"{HACIENDA}/taxpayers", request)
        made_up = dict(MADE_UP_CONFIG, contact_phone="22000000", contact_email="dte@example.com")
        if place_of(issuer) is None:
            made_up |= {"department": "06", "district": "14"}
        credential = self.read_certificate(
            given["certificate"].encode(), given["key_password"], issuer=issuer
        )
        return Enrolment(
            credentials={CERTIFICATE_TYPE: credential},
            secrets={name: given[name] for name in ("api_password", "key_password")},
            config={name: value for name, value in made_up.items() if name not in self.site.config},
        )

    def probe(self, wire: Wire) -> None:
        Hacienda(self.site, wire).query(DocumentType.FACTURA, identifiers.new_code())

    def prepare(self, document: Document) -> Document:
        if not signing.uses_firmador(self.site):
            self.site.credential(CERTIFICATE_TYPE, datetime.now(UTC))
        return rules.prepare(document, self.site.till)

    def route(self, document: Document, earlier: Record | None = None) -> Route:
        kind = document.document_type
        if kind == DocumentType.INVALIDATION:
            # It cites the original's seal.
            return Route(
                service=HACIENDA, after_original=True, built_late=True, cancels_original=True
            )
        if kind == DocumentType.RETURN:
            return Route(service=HACIENDA, after_original=True)
        station = identifiers.station_of(document, self.site.till)
        printed = identifiers.printed_control_number(document)
        return Route(
            service=HACIENDA,
            series=earlier.series if earlier else identifiers.series_of(document, station),
            printed_number=int(printed["number"]) if printed else None,
            after_original=kind in codes.NOTES,
        )

    def build(self, order: Order) -> Artifact:
        written = self._write(order)
        head = written["identificacion"]
        facts = {"date": head["fecEmi"], "firmador": signing.uses_firmador(self.site)}
        if order.document.document_type == DocumentType.INVALIDATION:
            facts["annuls"] = [written["documento"][key] for key in ("codigoGeneracion", "fecEmi")]
        unsigned = Artifact(
            content=exact_json.dumps(written),
            media_type="application/json",
            fiscal_id=head["codigoGeneracion"],
            legal_number=head.get("numeroControl", ""),
            awaits_signature=True,
            facts=facts,
        )
        if facts["firmador"]:
            return unsigned
        credential = self.site.credential(CERTIFICATE_TYPE, order.now)
        return signing.with_signature(unsigned, signing.sign_here(unsigned.content, credential))

    def _write(self, order: Order) -> Block:
        document, kind = order.document, order.document.document_type
        station = identifiers.station_of(document, self.site.till)
        identity = {
            "ambiente": codes.ambiente(self.site.environment),
            "codigoGeneracion": _generation_code(order),
        }
        if kind == DocumentType.INVALIDATION and document.original:
            return write_invalidation(document, document.original, station, identity)
        if order.number is not None:
            identity["numeroControl"] = identifiers.control_number(kind, station, order.number)
        return write_document(document, station, identity)

    def sign(self, record: Record, wire: Wire) -> Artifact:
        return signing.with_signature(record.built, self.sign_payload(record.built.content, wire))

    def sign_payload(self, payload: bytes, wire: Wire) -> str:
        """By whoever signs today, so that a company can leave a dead firmador behind."""
        if signing.uses_firmador(self.site):
            return signing.sign_with_firmador(payload, self.site, wire)
        try:
            credential = self.site.credential(CERTIFICATE_TYPE, datetime.now(UTC))
        except Invalid as refusal:
            raise SetupProblem(HACIENDA, str(refusal)) from refusal
        return signing.sign_here(payload, credential)

    def send(self, records: Sequence[Record], wire: Wire) -> Report:
        hacienda = Hacienda(self.site, wire)
        return Report({record.id: hacienda.send(record) for record in records})

    def ask(self, records: Sequence[Record], wire: Wire) -> Report:
        query = Hacienda(self.site, wire).query
        return Report({r.id: query(r.document_type, r.built.fiscal_id) for r in records})

    @classmethod
    def receipt(cls, record: Record) -> Receipt | None:
        return printing.receipt(record)

    @classmethod
    def layout(cls, document: Document, record: Record) -> Layout:
        return printing.layout(document, record)

    @classmethod
    def legal_file(cls, record: Record) -> File:
        return printing.legal_file(record)

    @classmethod
    def verify(
        cls, artifact: Artifact, *, public_keys: Sequence[str], previous_link: Facts | None
    ) -> list[str]:
        return signing.faults_of(artifact, public_keys)


def _generation_code(order: Order) -> str:
    """Normativa 10: every version keeps the code, unless the code itself was refused."""
    earlier = order.earlier
    if earlier is None or earlier.artifact is None:
        return identifiers.printed_code(order.document) or identifiers.new_code()
    code = earlier.artifact.fiscal_id
    return identifiers.new_code() if earlier.details.get("code_taken") == code else code
