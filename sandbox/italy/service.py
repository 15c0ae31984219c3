"""RiceviFile, and the life of a file from its arrival to its last notification."""

import os
import re
from base64 import b64decode, b64encode
from datetime import timedelta
from functools import cached_property
from hashlib import sha256
from typing import Any
from zoneinfo import ZoneInfo

from cryptography import x509

from sandbox.authority import Identity
from sandbox.italy import checks, envelopes, formats, notices
from sandbox.italy.courier import Courier
from sandbox.italy.formats import Error
from sandbox.italy.structure import Element
from sandbox.messages import Refusal, Request, Response, json_response
from sandbox.service import Service, route
from sandbox.world import World

ROME = ZoneInfo("Europe/Rome")
MAX_FILE_BYTES = 5 * 1024 * 1024
_ACTION = "http://www.fatturapa.it/SdIRiceviFile/RiceviFile"
_FILE_NAME = r"(IT[A-Z0-9]{11,16}|(?!IT)[A-Z]{2}[A-Za-z0-9]{2,28})_[A-Za-z0-9]{1,5}\.xml"


def _carries_no_file(request: Request) -> bool:
    return re.search(rb"<File(/>|></File>)", request.body) is not None


class Sdi(Service):
    name = "sdi"
    default_options = {
        "verdict_seconds": 0,
        "unknown_recipients": [],
        "unreachable_recipients": [],
    }

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.channels = self.table("channels")
        """The VAT number of each accredited certificate, by serial number."""
        self.numbers = self.table("numbers")
        self.counters = self.table("counters")
        self.outbox = self.table("outbox")

    def reset(self) -> None:
        super().reset()
        # Never stored: after a restart an old port may belong to some other program.
        receiver = os.environ.get("FISCAL_SDI_SANDBOX_RECEIVER", "")
        try:
            self.courier = Courier(receiver) if receiver else None
        except ValueError:
            self.courier = None

    @route("POST", "/ricevi_file", when=_carries_no_file)
    def receive_empty_file(self, request: Request) -> Response:
        self._read(request)
        return envelopes.receipt("0", self._timestamp(), "EI01")

    @route("POST", "/ricevi_file", submission=True)
    def receive_file(self, request: Request) -> Response:
        name, data = self._read(request)
        root = formats.parse(data)
        file = {
            "sdi_id": self._next("sdi_id"),
            "name": name,
            "hash": sha256(data).hexdigest(),
            "received_at": self._timestamp(),
            "public": root is not None and root.get("versione") == "FPA12",
            "recipient": checks.text(root, "CodiceDestinatario") if root is not None else "",
            "errors": self._errors(name, data, root, must_reject=request.must_reject),
        }
        state = "rejected" if file["errors"] else "accepted"
        self.documents.setdefault(
            name, {"state": state, "payload": data.decode(errors="replace"), "file": file}
        )
        if root is None or file["errors"]:
            self._announce("NS", file)
        else:
            self.numbers.update(dict.fromkeys(checks.invoice_keys(root), name))
            self._forward(file, has_pec=bool(checks.text(root, "PECDestinatario")))
        return envelopes.receipt(str(file["sdi_id"]), str(file["received_at"]))

    @route("POST", "/channels", control=True)
    def accredit(self, request: Request) -> Response:
        wanted = request.json()
        if "receiver" in wanted:
            self.courier = Courier(wanted["receiver"])
        earlier = sum(number == wanted["vat_number"] for number in self.channels.values())
        certificate = x509.load_pem_x509_certificate(wanted["certificate"].encode())
        self.channels[str(certificate.serial_number)] = wanted["vat_number"]
        return json_response({"earlier_channels": earlier})

    @route("PUT", "/receiver", control=True)
    def set_receiver(self, request: Request) -> Response:
        """With a null `url`, notifications wait to be collected."""
        url = request.json()["url"]
        self.courier = Courier(url) if url else None
        return json_response({})

    @route("POST", "/collect", control=True)
    def collect(self, request: Request) -> Response:
        """Hand over the notifications that are due, each as a file and as the call to push."""
        due = [self._compose(key, self.outbox.pop(key)) for key in self._due()]
        return json_response(
            [
                {"headers": headers, "body": b64encode(body).decode(), "file": content.decode()}
                for headers, body, content in due
            ]
        )

    @route("POST", "/answer", control=True)
    def answer_as_public_body(self, request: Request) -> Response:
        wanted = request.json()
        file = self.documents[wanted["key"]]["file"]
        silence = f"{file['sdi_id']} DT"
        if wanted["outcome"] not in ("EC01", "EC02") or silence not in self.outbox:
            raise ValueError("Give EC01 or EC02, once, for a file delivered to a public body")
        del self.outbox[silence]
        reason = wanted.get("reason", "")[:255]
        self._announce("NE", {**file, "outcome": wanted["outcome"], "reason": reason})
        return json_response({})

    def tick(self) -> None:
        with self.lock:
            courier = self.courier
            due = {key: self.outbox[key] for key in self._due()} if courier else {}
        for key, message in due.items():
            if courier is None or courier is not self.courier or not courier.is_due(key):
                continue
            headers, body, _ = self._compose(key, message)
            if not courier.deliver(key, headers, body):
                return
            with self.lock:
                if self.outbox.get(key) is message:
                    del self.outbox[key]

    def _read(self, request: Request) -> tuple[str, bytes]:
        if request.client_certificate is None:
            raise Refusal(Response(403, b"Forbidden"))
        is_soap = request.headers.get_content_type() == "text/xml"
        if not is_soap or request.headers.get("SOAPAction", "").strip('"') != _ACTION:
            raise Refusal(envelopes.fault("Content-Type o SOAPAction non validi"))
        envelope = formats.parse(request.body)
        path = f"{{{envelopes.SOAP}}}Body/{{{envelopes.TYPES}}}fileSdIAccoglienza"
        call = envelope.find(path) if envelope is not None else None
        if call is None or [child.tag for child in call] != ["NomeFile", "File"]:
            raise Refusal(envelopes.fault("Messaggio SOAP non valido"))
        name, encoded = (child.text or "" for child in call)
        if not re.fullmatch(r"[a-zA-Z0-9_.]{9,50}", name):
            raise Refusal(envelopes.fault("NomeFile non valido"))
        if str(request.client_certificate.serial_number) not in self.channels:
            raise Refusal(envelopes.receipt("0", self._timestamp(), "EI03"))
        try:
            return name, b64decode("".join(encoded.split()), validate=True)
        except ValueError:
            raise Refusal(envelopes.fault("File non è in Base64")) from None

    def _errors(
        self, name: str, data: bytes, root: Element | None, *, must_reject: bool
    ) -> list[Error]:
        if not re.fullmatch(_FILE_NAME, name):
            return [("00001", "Nome file non valido")]
        if name in self.documents:
            return [("00002", "Nome file duplicato")]
        if len(data) > MAX_FILE_BYTES:
            return [("00003", "Le dimensioni del file superano quelle ammesse")]
        reference = self.world.schemas.folder_for("italy")
        if (errors := formats.format_errors(root, reference)) or root is None:
            return errors
        if error := formats.signature_error(data, root, self.world):
            return [error]
        today = self.world.now().astimezone(ROME).date()
        errors = list(dict.fromkeys(checks.content_errors(root, today, self.options)))
        if any(key in self.numbers for key in checks.invoice_keys(root)):
            errors.append(("00404", "Fattura duplicata"))
        return errors or ([("00311", "CodiceDestinatario non valido")] if must_reject else [])

    def _forward(self, file: notices.Facts, *, has_pec: bool) -> None:
        has_channel = file["recipient"] not in ("0000000", "XXXXXXX") or has_pec
        arrives = has_channel and file["recipient"] not in self.options["unreachable_recipients"]
        self._announce("RC" if arrives else "MC", file)
        if file["public"]:
            self._announce("DT" if arrives else "AT", file, days=15 if arrives else 10)

    def _announce(self, kind: str, file: notices.Facts, *, days: int = 0) -> None:
        wait = timedelta(days=days, seconds=float(self.options["verdict_seconds"]))
        self.outbox[f"{file['sdi_id']} {kind}"] = {
            "file": file,
            "id": self._next("message_id"),
            "due": (self.world.now() + wait).timestamp(),
        }

    def _due(self) -> list[str]:
        now = self.world.now().timestamp()
        return [key for key, message in self.outbox.items() if message["due"] <= now]

    def _compose(self, key: str, message: dict[str, Any]) -> tuple[dict[str, str], bytes, bytes]:
        """Written once, so that every try carries the same bytes."""
        (sdi_id, kind), file = key.split(), message["file"]
        if "content" not in message:
            now = self.world.now().astimezone(ROME)
            message["content"] = notices.write(
                kind, file, message["id"], now, self._signer
            ).decode()
        name = f"{file['name'].partition('.')[0]}_{kind}_001.xml"
        content = message["content"].encode()
        return *envelopes.notification(notices.OPERATIONS[kind], sdi_id, name, content), content

    @cached_property
    def _signer(self) -> Identity:
        subject = "CN=Sistema di Interscambio,O=Fiscal sandbox"
        return self.world.ca.issue(subject, now=self.world.now(), days=30 * 365)

    def _next(self, counter: str) -> str:
        self.counters[counter] = self.counters.get(counter, 100_000) + 1
        return str(self.counters[counter])

    def _timestamp(self) -> str:
        return self.world.now().astimezone(ROME).isoformat(timespec="milliseconds")
