"""HTML to PDF. WeasyPrint is loaded on first use, so that selling needs neither it nor Pango."""

import threading
from functools import cache
from importlib import import_module
from typing import Any

from django.utils.translation import gettext as _

from adapters.errors import SetupProblem

INSTALL_PANGO = (
    "apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-dejavu-core"
)
END_OF_ROLL = "end-of-roll"
"""The id of an element below which the last page is cut off, as a till's paper is."""

# Pango's font maps may not be used by two threads at once.
_one_at_a_time = threading.Lock()


def to_pdf(html: str, *, variant: str | None = None) -> bytes:
    with _one_at_a_time:
        weasyprint = _weasyprint()
        nothing_outside = weasyprint.URLFetcher(allowed_protocols={"data"})
        source = weasyprint.HTML(string=html, url_fetcher=nothing_outside)
        document = source.render(font_config=_fonts(), pdf_variant=variant)
        last = document.pages[-1]
        if END_OF_ROLL in last.anchors:
            last.height = last.anchors[END_OF_ROLL][1]
        pdf: bytes = document.write_pdf(pdf_variant=variant)
        return pdf


def _weasyprint() -> Any:
    try:
        return import_module("weasyprint")
    except OSError as error:
        message = _("PDFs need Pango on the server. Run '%(command)s', or 'brew install pango'.")
        raise SetupProblem("pdf", message % {"command": INSTALL_PANGO}) from error


@cache
def _fonts() -> Any:
    return import_module("weasyprint.text.fonts").FontConfiguration()
