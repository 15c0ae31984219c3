"""Driving the Spanish regimes with no database."""

import shutil
import subprocess
from dataclasses import replace
from datetime import UTC, datetime
from decimal import Decimal
from uuid import uuid4

import pytest

from adapters import enrolment, xml
from adapters.document import Address, Charge, Document, Kind, Line, Original, Tax, TaxKind
from adapters.records import Artifact, Order, Outcome, Record, State
from adapters.spain import parties
from adapters.spain.fields import SAMPLE_CLIENT
from adapters.ticketbai.regime import TicketBai
from adapters.verifactu.regime import Verifactu
from adapters.wire import Wire
from tests.support.sandbox import make_site

PROVINCES = ("araba", "gipuzkoa", "bizkaia")
SAMPLES = ("verifactu", *PROVINCES)
IRPF = Tax(code="IRPF15", name="IRPF 15 %", rate=Decimal("0.15"), kind=TaxKind.WITHHOLDING)


def buyer(tax_id=SAMPLE_CLIENT.tax_id, country="ES", **fields):
    address = replace(SAMPLE_CLIENT.address, country=country)
    party = replace(SAMPLE_CLIENT, **{"tax_id": tax_id, "address": address, **fields})
    return parties.clean(party, is_issuer=False)


def line(price="100", rate="0.21", *, quantity="1", discount="0", taxes=(), **fields):
    vat = () if "exemption" in fields else (Tax(code="VAT", name="IVA", rate=Decimal(rate)),)
    return Line(
        **{"number": 1, "description": "Café con leche", **fields},
        quantity=Decimal(quantity),
        unit_price=Decimal(price),
        discount=Decimal(discount),
        charges=tuple(Charge(each) for each in (*vat, *taxes)),
    )


def texts(record, path):
    return [each.text for each in xml.find_all(xml.parse(record.built.content), path)]


def values(record, path):
    """The texts beneath each element at a path."""
    found = xml.find_all(xml.parse(record.built.content), path)
    return [list(each.itertext()) for each in found]


def codes(verdict):
    return [each.code for each in verdict.remarks]


def stand_in(**fields):
    """The record of a sale, for judging a reply that was recorded elsewhere."""
    facts = {"annuls": False}
    return Record(
        id="1",
        environment="sandbox",
        document_type="F2",
        artifact=Artifact(content=b"", media_type="", fiscal_id="", facts=facts),
        built_at=datetime.now(UTC),
        load_document=None,
        render_pdf=bytes,
        **fields,
    )


def tool(name):
    return shutil.which(name) or pytest.skip(f"{name} is not installed.")


def xmlsec_accepts(content, trusted_file):
    ids = ("--id-attr:Id", "SignedProperties", "--id-attr:Id", "KeyInfo")
    command = [tool("xmlsec1"), "--verify", "--trusted-pem", trusted_file, *ids, "-"]
    return subprocess.run(command, input=content, capture_output=True, check=False).returncode == 0


class Shop:
    """Plays the engine: keeps the counters, the chain's head and the verdicts."""

    def __init__(self, sandbox, sample, *, tax_id="", postal_code="", **config):
        kind = Verifactu if sample == "verifactu" else TicketBai
        issuer = kind.profile.samples[sample].issuer
        issuer = replace(
            issuer,
            tax_id=tax_id or issuer.tax_id,
            address=Address(postal_code=postal_code) if postal_code else issuer.address,
            country_config={**issuer.country_config, **config},
        )
        self.regime = kind(make_site(sandbox, kind, issuer))
        self.head, self.numbers = None, {}

    @property
    def site(self):
        return self.regime.site

    def change(self, **fields):
        self.regime = type(self.regime)(replace(self.site, **fields))

    def certificate(self, subject):
        return enrolment.issue_certificate(self.site.operator, Wire(), subject)

    def prepare(self, *lines, original=None, **fields):
        if original:
            fields = {"buyer": original.load_document().buyer, **fields}
        document = Document(
            **{"currency": "EUR", "issued_at": datetime.now(self.site.time_zone), **fields},
            id=str(uuid4()),
            issuer=self.site.issuer,
            lines=tuple(replace(each, number=n) for n, each in enumerate(lines or [line()], 1)),
            original=original and Original(document=original.load_document(), record=original),
        )
        return self.regime.prepare(document)

    def issue(self, *lines, **fields):
        return self._build(self.prepare(*lines, **fields), None)

    def refund(self, original, *lines, **fields):
        return self.issue(*lines, original=original, kind=Kind.CREDIT_NOTE, **fields)

    def void(self, original):
        return self.refund(original, *original.load_document().lines, voids=True)

    def correct(self, record, **changes):
        return self._build(self.regime.prepare(replace(record.load_document(), **changes)), record)

    def send(self, *records):
        verdicts = self.regime.send(records, Wire()).verdicts
        return [verdicts.get(each.id) for each in records]

    def ask(self, *records):
        verdicts = self.regime.ask(records, Wire()).verdicts
        return [verdicts[each.id].outcome for each in records]

    def settle(self, record):
        """The record as it stands after its verdict."""
        [verdict] = self.send(record)
        state = {Outcome.ACCEPTED: State.ACCEPTED, Outcome.REJECTED: State.REJECTED}
        details = {**record.details, **verdict.details}
        return replace(record, state=state[verdict.outcome], details=details)

    def _build(self, document, earlier):
        route, now = self.regime.route(document, earlier), datetime.now(UTC)
        if route.series and not earlier:
            self.numbers[route.series] = self.numbers.get(route.series, 0) + 1
        order = Order(
            document=document,
            now=now,
            number=self.numbers.get(route.series),
            previous_link=self.head if route.chain else None,
            earlier=earlier,
        )
        artifact = self.regime.build(order)
        self.head = artifact.link or self.head
        return Record(
            id=document.id,
            environment=self.site.environment,
            document_type=document.document_type,
            artifact=artifact,
            built_at=now,
            details=earlier.details if earlier else {},
            load_document=lambda: document,
            render_pdf=bytes,
        )


def every_kind(shop):
    """One document of each kind, in the order of issue."""
    client, german = buyer(), buyer("DE136695976", "DE")
    retailer = buyer(country_config={"equivalence_surcharge": True})
    receipt = shop.issue(line("2.50", "0.10"), line("1.20", "0.04"), line("3", "0"))
    full = shop.issue(line(), line("50", "0.10"), buyer=client)
    mistake = shop.issue()
    return [
        receipt,
        full,
        mistake,
        shop.issue(line("9.99", quantity="3", discount="1"), prices_include_tax=True),
        shop.issue(buyer=client, document_type="F2"),
        shop.issue(*receipt.load_document().lines, original=receipt, buyer=client),
        shop.issue(line("2"), original=receipt),
        shop.issue(line("90"), original=full),
        shop.refund(receipt, line("2.50", "0.10")),
        shop.refund(full, line("10"), country_data={"correction_code": "R3"}),
        shop.issue(line("5"), original=full, kind=Kind.DEBIT_NOTE),
        shop.issue(line(), *(line(exemption=e) for e in ("exempt", "not_subject", "E6", "N2"))),
        shop.issue(line(exemption="reverse_charge"), line(), buyer=client),
        shop.issue(line(), line(rate="0.10"), line(rate="0.04"), line(rate="0"), buyer=retailer),
        shop.issue(line(taxes=[IRPF], kind="service"), buyer=client),
        shop.issue(line(exemption="export"), line(exemption="N2", kind="service"), buyer=german),
        shop.issue(line(exemption="export"), line(), buyer=buyer("12-3456789", "US")),
        shop.issue(buyer=buyer("EL094259216", "GR")),
        shop.issue(buyer=buyer("X1234567", "GP", tax_id_type="passport")),
        shop.issue(currency="USD", exchange_rate=Decimal("0.9137")),
        shop.issue(line("100000000"), buyer=client),
        shop.issue(line("0"), line("1", description="<b>&\x01 \U0001f950" * 300)),
        shop.void(mistake),
    ]
