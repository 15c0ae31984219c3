"""`fiscal import`."""

import sys
from pathlib import Path
from uuid import UUID

from accounts.actors import SYSTEM
from accounts.errors import NotFound
from accounts.models import Company
from adapters.errors import Invalid
from invoicing.catalogue.companies import find_location
from invoicing.imports.faults import bad_file, quoted
from invoicing.imports.services import import_file, preview_file
from invoicing.imports.tables import MAX_BYTES


def run(
    kind: str, file: Path, location: str, *, decimal_mark: str = "", dry_run: bool = False
) -> int:
    """Returns the exit status."""
    try:
        company, content = _company_at(location), _read(file)
        if dry_run:
            outcome = preview_file(company, kind, content, decimal_mark=decimal_mark)
        else:
            outcome = import_file(SYSTEM, company, kind, content, decimal_mark=decimal_mark)
    except Invalid as refusal:
        messages = [problem.message for problem in refusal.problems]
        print(*messages, "Nothing was imported.", sep="\n", file=sys.stderr)
        return 1
    counts = ", ".join(f"{count} {fate}" for fate, count in outcome.counts.items())
    print(f"{kind.capitalize()} of {company.legal_name}: {counts}.")
    if ignored := outcome.table.ignored:
        print(f"Ignored columns: {', '.join(map(quoted, ignored))}.")
    if dry_run:
        print("This was a dry run. Nothing was imported.")
    return 0


def _company_at(location: str) -> Company:
    try:
        return find_location(SYSTEM, UUID(location)).company
    except (ValueError, NotFound):
        message = f"No location has the id {quoted(location)}. GET /v1/locations lists them."
        raise Invalid.at("location", "not_found", message) from None


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise bad_file("unreadable", f"{path} cannot be read: {error.strerror}.") from None
