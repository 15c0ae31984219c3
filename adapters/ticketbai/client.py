"""Delivery: file by file to Araba and Gipuzkoa, in LROE batches to Bizkaia."""

from collections.abc import Mapping, Sequence
from datetime import datetime

from adapters import xml
from adapters.errors import ServiceError, SetupProblem
from adapters.records import Record, Report, Verdict
from adapters.site import Site
from adapters.spain import transport
from adapters.spain.numbering import InvoiceId
from adapters.ticketbai import documents, lroe, replies
from adapters.ticketbai.endpoints import LROE_PATH, Paths, Province
from adapters.wire import Reply, Wire

_HEADERS = {"Content-Type": "application/xml;charset=UTF-8"}
_FAILS_THE_SCHEMA = "B4_1000001"


class Client:
    def __init__(self, site: Site, province: Province, wire: Wire) -> None:
        self._site = site
        self._province = province
        self._wire = wire

    def send(self, records: Sequence[Record]) -> Report:
        verdicts: dict[str, Verdict] = {}
        try:
            if paths := self._province.paths:
                for record in records:
                    verdicts[record.id] = self._send_file(record, paths)
            else:
                for batch in lroe.batches(records):
                    verdicts |= self._send_batch(batch)
        except ServiceError:
            # The verdicts of earlier requests are kept. The rest is undecided.
            if not verdicts:
                raise
        return Report(verdicts)

    def probe(self) -> None:
        """An empty message gets past the check of the sender, and can never be registered."""
        if paths := self._province.paths:
            empty = xml.serialize(documents.root_element("emision", "TicketBai"))
            replies.read_direct(self._post("probe", paths.invoice, _HEADERS, empty))
            return
        try:
            self._send_batch(lroe.Batch(datetime.now(self._site.time_zone).year, lroe.ADD, ()))
        except SetupProblem as refusal:
            if refusal.code != _FAILS_THE_SCHEMA:
                raise

    def _send_file(self, record: Record, paths: Paths) -> Verdict:
        facts = record.built.facts
        if "zuzendu" in facts:
            path = paths.zuzendu_annulment if facts["annuls"] else paths.zuzendu_invoice
        else:
            path = paths.annulment if facts["annuls"] else paths.invoice
        reply = self._post(path.lstrip("/"), path, _HEADERS, record.built.content)
        return replies.judge(record, replies.read_direct(reply))

    def _send_batch(self, batch: lroe.Batch) -> dict[str, Verdict]:
        issuer = self._site.issuer
        headers, body = lroe.headers(issuer, batch.year), lroe.body(issuer, batch)
        answers = replies.read_lroe(self._post(f"LROE {batch.operation}", LROE_PATH, headers, body))
        return {
            record.id: replies.judge(record, answer)
            for record in batch.records
            if (answer := answers.get(InvoiceId.of(record)))
        }

    def _post(self, operation: str, path: str, headers: Mapping[str, str], body: bytes) -> Reply:
        return transport.post(
            self._site,
            self._wire,
            service=self._province.service,
            operation=operation,
            url=self._province.address(self._site, path),
            headers=headers,
            body=body,
        )
