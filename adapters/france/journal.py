"""The journal of a French till (CGI art. 286, I, 3° bis)."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime
from itertools import takewhile

from adapters.document import Facts
from adapters.france import archive, closings, documents, ereporting, flows, printing, signing
from adapters.france.audit import audit
from adapters.france.totals import sum_of
from adapters.printing import File
from adapters.records import Artifact, Verdict
from adapters.till_journal import SALES, Entry, Journal, Period, Register, ReportLine
from adapters.wire import Wire

# The codes are those that certified publishers list. The full table is not public.
EVENTS = {
    "period_archived": (20, "Archive de période"),
    "year_archived": (30, "Archive annuelle"),
    "logout": (40, "Déconnexion"),
    "day_closed": (50, "Clôture journalière"),
    "month_closed": (50, "Clôture mensuelle"),
    "year_closed": (60, "Clôture annuelle"),
    "login": (80, "Connexion"),
    "check_failed": (90, "Défaut d'intégrité"),
    "drawer_count": (170, "Comptage du tiroir"),
    "return": (190, "Retour"),
    "maintenance": (240, "Maintenance"),
    "settings_changed": (240, "Changement de paramètres"),
    "journal_started": (260, "Début du journal"),
    "sale_abandoned": (320, "Vente abandonnée"),
}


class FrenchJournal(Journal):
    till_events = {
        "login": "An operator logs in",
        "logout": "An operator logs out",
        "drawer_count": "The drawer is counted",
        "sale_abandoned": "A sale is abandoned",
        "maintenance": "The till is serviced or changed",
    }

    @classmethod
    def sales_chain(cls, register: Register, till_number: int) -> str:
        return documents.sales_chain(register, till_number)

    @classmethod
    def sale_entry(cls, artifact: Artifact) -> bytes:
        return documents.entry_of(artifact)

    @classmethod
    def parse(cls, content: bytes) -> Entry:
        return signing.parse(content)

    def log(self, event: str, *, description: str = "", operator: str = "") -> Entry:
        if event != "journal_started" and Register.EVENT not in self.book.heads():
            self.log("journal_started")
        code, label = EVENTS[event]
        words = f"{label} : {description}" if description else label
        fields = {"type": event, "code": code, "description": words, "operator": operator}
        return self._append(Register.EVENT, fields)

    def duplicate(
        self, record_id: str, original: bytes, *, copy: int, operator: str, reason: str
    ) -> Entry:
        signed = signing.verified(original, self.book.public_keys)
        sale = signed.data
        fields = {
            "record_id": record_id,
            "original": {name: sale[name] for name in ("register", "number", "legal_number")},
            "copy": copy,
            "operator": operator,
            "reason": reason,
            "required_text": printing.duplicate_text(sale, signed.signature, copy, self._now),
        }
        return self._append(Register.DUPLICATE, fields)

    def close(self, *, today_too: bool = False) -> list[Entry]:
        now = self._now
        days = closings.due_days(self.book, now, today_too=today_too)
        made = [self._append(Register.DAY, fields) for fields in days]
        for register in closings.PARTS:
            due = closings.due_periods(self.book, register, now.date())
            made += [self._append(register, fields) for fields in due]
        for closing in made:
            self.log(f"{closing.register}_closed", description=_describe(closing))
            if closing.faults:
                self.log("check_failed", description=" ".join(closing.faults))
        return made

    def archive(self, first: date, last: date) -> tuple[Entry, File]:
        days = closings.entries_between(self.book, Register.DAY, first, last)
        registers = {
            each: self._closed_sales(each, days)
            if each in SALES
            else (content for _position, content in self.book.between(each, first, last))
            for each in archive.FILES
        }
        fields = {
            "seller": self.site.issuer.legal_name,
            "starts_on": first.isoformat(),
            "ends_on": last.isoformat(),
            "totals": sum_of(day.data for day in days).summary(),
        }
        manifest, content = archive.write(
            registers,
            self.book.public_keys,
            lambda files: self._append(Register.ARCHIVE, {**fields, "files": files}),
        )
        is_year = (first, last) == (date(first.year, 1, 1), date(first.year, 12, 31))
        self.log("year_archived" if is_year else "period_archived", description=_describe(manifest))
        till = f"{self.site.issuer.tax_id}-caisse-{self.site.till.number}"
        name = f"archive-{till}-{first:%Y%m%d}-{last:%Y%m%d}.zip"
        return manifest, File(name, "application/zip", content)

    def audit(self) -> Iterator[str]:
        registers = {each: self._contents(each) for each in Register}
        till = self.site.issuer.tax_id, self.site.till.number
        yield from audit(registers, self.book.public_keys, till=till, whole=True)

    @classmethod
    def audit_archive(cls, content: bytes, manifest: bytes) -> list[str]:
        return archive.verify_archive(content, manifest=manifest)

    def report_periods(self, closing: Entry) -> Iterator[tuple[date, Period]]:
        return ereporting.periods(closing.data.get("consumer_sales", ()), self.site.config)

    def report_totals(self, closings: Iterable[bytes], period: Period) -> list[Facts]:
        totals = sum_of(signing.verified(each, self.book.public_keys).data for each in closings)
        return ereporting.totals_for(totals.consumer_sales(), period)

    @classmethod
    def report_line(cls, total: Facts) -> ReportLine:
        return ereporting.line_of(total)

    def report_file(
        self, totals: Sequence[Facts], period: Period, *, id: str, corrective: bool
    ) -> File:
        return ereporting.report(self.site, totals, period, id=id, corrective=corrective)

    @property
    def sends_reports(self) -> bool:
        has_platform = all(self.site.secrets.get(name) for name in flows.CREDENTIALS)
        return has_platform and self.site.config.get("send_reports", True)

    def deliver_report(self, id: str, file: File, reference: str, wire: Wire) -> Verdict:
        return ereporting.deliver(self.site, id, file, reference, wire)

    @property
    def _now(self) -> datetime:
        return datetime.now(self.site.time_zone)

    def _append(self, register: Register, fields: Facts) -> Entry:
        heads = self.book.heads()
        cited = {each.value: heads[each]["number"] for each in heads if each != register}
        fields = {**fields, "heads": cited}

        def sign(head: Facts | None) -> Entry:
            entry = signing.sign(self.site, register, fields, head, self._now)
            # Read back from the signed bytes, the faults would have lost their message ids.
            return replace(entry, faults=tuple(fields.get("faults", ())))

        return self.book.append(register, sign)

    def _contents(self, register: Register) -> Iterator[bytes]:
        for _position, content in self.book.read(register):
            yield content

    def _closed_sales(self, register: Register, days: list[Entry]) -> Iterator[bytes]:
        if days:
            rows = self.book.read(register, after=days[0].data["sales"][register]["after"])
            until = days[-1].data["sales"][register]["until"]
            yield from (row[1] for row in takewhile(lambda row: row[0] <= until, rows))


def _describe(entry: Entry) -> str:
    return f"n° {entry.number} du {entry.starts_on:%d/%m/%Y} au {entry.ends_on:%d/%m/%Y}"
