from collections.abc import Sequence
from datetime import UTC, datetime

from stdnum import luhn

from adapters.contract import Enrolment, Regime
from adapters.credentials import Credential, read_x509
from adapters.document import Document, Facts, Party
from adapters.enrolment import call_control, issue_certificate
from adapters.errors import Invalid
from adapters.france import chorus, documents, endpoints, flows, parties, printing, rules, signing
from adapters.france.documents import Channel
from adapters.france.following import Carrier
from adapters.france.journal import FrenchJournal
from adapters.france.platform import Platform
from adapters.france.profile import PROFILE, SAMPLE_IBAN
from adapters.messages import Message
from adapters.printing import File, Layout, Receipt
from adapters.records import Artifact, Order, Record, Report, Route
from adapters.wire import Wire

SHORTEST_KEY = 2048


class France(Regime):
    profile = PROFILE
    receipt_fields = printing.RECEIPT_FIELDS
    journal = FrenchJournal

    @classmethod
    def clean_party(cls, party: Party, *, is_issuer: bool) -> Party:
        return parties.clean_issuer(party) if is_issuer else parties.clean_buyer(party)

    @classmethod
    def time_zone_for(cls, issuer: Party) -> str:
        return parties.OVERSEAS_ZONES.get(issuer.address.postal_code[:3], cls.profile.time_zone)

    @classmethod
    def read_certificate(cls, data: bytes, passphrase: str, *, issuer: Party) -> Credential:
        credential = read_x509(data, passphrase)
        if credential.key.key_size < SHORTEST_KEY:
            message = Message(
                "The journal needs an RSA key of at least %(bits)s bits.", bits=SHORTEST_KEY
            )
            raise Invalid.at("certificate", "key_too_short", message)
        return credential

    def enrol(self, wire: Wire) -> Enrolment:
        operator, siren = self.site.operator, self.site.issuer.tax_id
        firm = {"siren": siren, "organization": self.site.company_id}
        secrets = call_control(operator, wire, f"{endpoints.PLATFORM}/enrol", firm)
        certificate = issue_certificate(operator, wire, f"CN=Journal de caisse {siren},C=FR")
        establishment = f"{siren}0001"
        return Enrolment(
            credentials={signing.CERTIFICATE_TYPE: certificate},
            secrets=secrets,
            config={
                "siret": establishment + luhn.calc_check_digit(establishment),
                "iban": SAMPLE_IBAN,
            },
        )

    def probe(self, wire: Wire) -> None:
        """Each service that the company has credentials for. With none, what is missing."""
        has_chorus = any(map(self.site.secrets.get, chorus.CREDENTIALS))
        if any(map(self.site.secrets.get, flows.CREDENTIALS)) or not has_chorus:
            Platform(self.site, wire).probe()
        if has_chorus:
            chorus.ChorusPro(self.site, wire).probe()

    def prepare(self, document: Document) -> Document:
        prepared = rules.prepare(document)
        if rules.is_journalled(prepared):
            self.site.credential(signing.CERTIFICATE_TYPE, datetime.now(UTC))
        return prepared

    def route(self, document: Document, earlier: Record | None = None) -> Route:
        return documents.route(self.site, document, earlier)

    def build(self, order: Order) -> Artifact:
        return documents.build(self.site, order)

    def send(self, records: Sequence[Record], wire: Wire) -> Report:
        return Report({each.id: self._carrier(each, wire).send(each) for each in records})

    def ask(self, records: Sequence[Record], wire: Wire) -> Report:
        return Report({each.id: self._carrier(each, wire).ask(each) for each in records})

    @classmethod
    def receipt(cls, record: Record) -> Receipt | None:
        return printing.receipt(record)

    @classmethod
    def layout(cls, document: Document, record: Record) -> Layout:
        return printing.layout(document, record)

    @classmethod
    def legal_file(cls, record: Record) -> File:
        artifact = record.built
        extension = "json" if artifact.media_type == documents.JSON else "xml"
        return File(f"{artifact.legal_number}.{extension}", artifact.media_type, artifact.content)

    @classmethod
    def finish_pdf(cls, pdf: bytes, record: Record) -> bytes:
        return printing.embed_xml(pdf, record)

    @classmethod
    def verify(
        cls, artifact: Artifact, *, public_keys: Sequence[str], previous_link: Facts | None
    ) -> list[str]:
        return documents.verify(artifact, public_keys, previous_link)

    def _carrier(self, record: Record, wire: Wire) -> Carrier:
        if record.built.facts["channel"] == Channel.CHORUS_PRO:
            return chorus.ChorusPro(self.site, wire)
        return Platform(self.site, wire)
