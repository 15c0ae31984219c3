"""Carries the simulated SdI's notifications to Fiscal in tests that run no web server."""

from functools import partial

from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support.verdicts import deliver_verdicts, push_to


def collect(sandbox):
    """Take the notifications that are due: each has `headers`, `body` (Base64) and `file`."""
    return sandbox.control("POST", "sdi/collect")


push = partial(push_to, "italy")
deliver_notifications = partial(deliver_verdicts, regime="italy")


def upload(api, data):
    return api.upload("/v1/authority-notifications", {"file": SimpleUploadedFile("n.xml", data)})


def notification(sale, root="RicevutaConsegna", inside=""):
    name = f"<NomeFile>{sale['fiscal_id']}.xml.p7m</NomeFile>"
    return f"<{root}><IdentificativoSdI>42</IdentificativoSdI>{name}{inside}</{root}>".encode()


def rejection(sale, code):
    errors = f"<ListaErrori><Errore><Codice>{code}</Codice></Errore></ListaErrori>"
    return notification(sale, "RicevutaScarto", errors)
