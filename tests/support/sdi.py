"""Carries the simulated SdI's notifications to Fiscal in tests that run no web server."""

from base64 import b64decode

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client


def collect(sandbox):
    """Take the notifications that are due: each has `headers`, `body` (Base64) and `file`."""
    return sandbox.control("POST", "sdi/collect")


def push(call, environment="sandbox", **headers):
    """Make the call that the SdI would make, and return the status code."""
    given = {**call["headers"], **headers}
    body, path = b64decode(call["body"]), f"/inbound/italy/{environment}"
    reply = Client().generic("POST", path, body, given.pop("Content-Type"), headers=given)
    return reply.status_code


def deliver_notifications(sandbox):
    due = collect(sandbox)
    assert [push(each) for each in due] == [200] * len(due)
    return due


def upload(api, data):
    return api.upload("/v1/authority-notifications", {"file": SimpleUploadedFile("n.xml", data)})


def notification(sale, root="RicevutaConsegna", inside=""):
    name = f"<NomeFile>{sale['fiscal_id']}.xml.p7m</NomeFile>"
    return f"<{root}><IdentificativoSdI>42</IdentificativoSdI>{name}{inside}</{root}>".encode()


def rejection(sale, code):
    errors = f"<ListaErrori><Errore><Codice>{code}</Codice></Errore></ListaErrori>"
    return notification(sale, "RicevutaScarto", errors)
