from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime

from adapters import xades
from adapters.contract import Enrolment
from adapters.document import Document, Facts
from adapters.errors import refuse
from adapters.oversight import Software
from adapters.printing import Layout, Receipt, ReceiptField
from adapters.records import Artifact, Order, Outcome, Record, Report, Route, Verdict
from adapters.spain import numbering, rules
from adapters.spain.annulments import annulled_by, was_never_stored
from adapters.spain.regime import SpanishRegime, country_data
from adapters.spain.transport import CERTIFICATE
from adapters.ticketbai import documents, lroe, signing, software
from adapters.ticketbai.client import Client
from adapters.ticketbai.endpoints import PROVINCES, SANDBOX_SERVICE, Province
from adapters.ticketbai.profile import PROFILE
from adapters.ticketbai.rules import problems
from adapters.wire import Wire

MADE_UP_ACTIVITY = "100000"


class TicketBai(SpanishRegime):
    profile = PROFILE
    sandbox_service = SANDBOX_SERVICE
    receipt_fields = {
        **SpanishRegime.receipt_fields,
        "province": ReceiptField("TicketBAI: `araba`, `bizkaia` or `gipuzkoa`."),
        "authority": ReceiptField("TicketBAI: the name of that province's tax authority."),
        "tbai_id": ReceiptField("TicketBAI: the identifier that is printed."),
    }

    def enrol(self, wire: Wire) -> Enrolment:
        enrolment = super().enrol(wire)
        if self._province().paths or lroe.model_of(self.site.issuer) != "140":
            return enrolment
        return replace(enrolment, config={**enrolment.config, "activity_code": MADE_UP_ACTIVITY})

    def probe(self, wire: Wire) -> None:
        Client(self.site, self._province(), wire).probe()

    def prepare(self, document: Document) -> Document:
        self.site.credential(CERTIFICATE, datetime.now(UTC))
        software.licensed(self.site, self._province(annulled_by(document)))
        prepared = rules.prepare(document)
        refuse(list(problems(prepared)))
        return prepared

    def route(self, document: Document, earlier: Record | None = None) -> Route:
        annulled = annulled_by(document)
        if annulled and was_never_stored(annulled):
            # The authority does not know the invoice, or has another by its number.
            return Route(cancels_original=True)
        province = self._province(earlier or annulled)
        return Route(
            service=province.service,
            series=numbering.series_of(document, self.site.config),
            printed_number=numbering.printed_number(document),
            chain="" if earlier or annulled else self.current_chain(),
            lane=province.service,
            batch_size=1 if province.paths else lroe.BATCH_SIZE,
            immediate=province.paths is not None,
            cancels_original=annulled is not None,
        )

    def build(self, order: Order) -> Artifact:
        province = self._province(order.earlier or annulled_by(order.document))
        return documents.build(order, self.site, province)

    def send(self, records: Sequence[Record], wire: Wire) -> Report:
        return Client(self.site, self._province(records[0]), wire).send(records)

    def ask(self, records: Sequence[Record], wire: Wire) -> Report:
        """The same bytes again are the question: each authority answers that it has them."""
        return Report({each.id: Verdict(Outcome.ABSENT) for each in records})

    @classmethod
    def receipt(cls, record: Record) -> Receipt | None:
        if record.artifact is None:
            return None
        facts, tbai_id = record.artifact.facts, record.artifact.fiscal_id
        data = {
            **country_data(PROFILE.name, record),
            "province": facts["province"],
            "authority": PROVINCES[facts["province"]].authority,
            "tbai_id": tbai_id,
        }
        return Receipt(
            qr=facts.get("qr"),
            verification_url=facts.get("qr"),
            required_text="" if facts["annuls"] else tbai_id,
            signature_algorithm=xades.ALGORITHM,
            country_data=data,
        )

    @classmethod
    def layout(cls, document: Document, record: Record) -> Layout:
        tbai_id = record.artifact.fiscal_id if record.artifact else ""
        return replace(super().layout(document, record), qr_on_top=False, above_qr=tbai_id)

    @classmethod
    def verify(
        cls, artifact: Artifact, *, public_keys: Sequence[str], previous_link: Facts | None
    ) -> list[str]:
        return signing.faults(artifact, public_keys, previous_link)

    def software(self) -> Software:
        return software.licensed(self.site, self._province())[1]

    def _province(self, record: Record | None = None) -> Province:
        """A file stays with the province that it was signed for, if the taxpayer moves."""
        return PROVINCES[(record.built.facts if record else self.site.config)["province"]]
