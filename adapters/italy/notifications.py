"""Reading the SdI's notifications, by local name, since not all real ones pass their schema."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from email import message_from_bytes
from io import BytesIO

from adapters import xml
from adapters.errors import Invalid
from adapters.inbound import Notice, Push
from adapters.italy import soap
from adapters.messages import Message, joined

MAX_BYTES = 5 * 1024 * 1024
# Private buyers and public bodies have different names for the same two messages.
KINDS = {
    "RicevutaConsegna": "RC",
    "RicevutaScarto": "NS",
    "NotificaScarto": "NS",
    "RicevutaImpossibilitaRecapito": "MC",
    "NotificaMancataConsegna": "MC",
    "NotificaEsito": "NE",
    "NotificaDecorrenzaTermini": "DT",
    "AttestazioneTrasmissioneFattura": "AT",
}
_WANTED = Message(
    "Give the SdI's notification, whose name has _RC_, _NS_, _MC_, _NE_, _DT_ or _AT_ in it."
)
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


def read_push(push: Push) -> Notice:
    try:
        data = soap.read(push.headers.get("Content-Type", ""), push.body).file()
    except ValueError as error:
        raise _unreadable(
            Message("This is not a TrasmissioneFatture message: %(reason)s", reason=error)
        ) from None
    return read_upload(data)


def read_upload(data: bytes) -> Notice:
    """Read the XML itself, or find it in a ZIP archive or a saved PEC message."""
    reason = _unreadable(Message("The file holds no XML. %(advice)s", advice=_WANTED))
    found = {}
    try:
        for candidate in _unpack(data):
            try:
                found[candidate] = _read(candidate)
            except Invalid as error:
                reason = error
    except _ZIP_ERRORS:
        raise _unreadable(Message("The archive or message is damaged or locked.")) from None
    if len(found) > 1:
        raise _unreadable(Message("The file holds several notifications. Give them one by one."))
    if not found:
        raise reason
    return next(iter(found.values()))


def parse(content: bytes) -> xml.Element:
    """Also reads a file that an editor or a mail program has saved again. Raises `ValueError`."""
    try:
        return xml.parse(content)
    except ValueError:
        text = re.sub(r"^\s*<\?xml\s[^>]*\?>", "", _decode(content))
        return xml.parse(text.strip("\x00\x1a \r\n\t").encode())


def _decode(content: bytes) -> str:
    if content.startswith((b"\xff\xfe", b"\xfe\xff")):
        return content.decode("utf-16")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252")


def _unpack(data: bytes, *, in_mail: bool = False) -> Iterator[bytes]:
    if data.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(BytesIO(data)) as archive:
            names = [name for name in archive.namelist() if name.lower().endswith(".xml")]
            yield from (archive.open(name).read(MAX_BYTES) for name in names[:10])
    elif not in_mail and re.match(rb"From |[A-Za-z][\w-]*:", data):
        # `walk` also enters postacert.eml, the message inside a PEC envelope.
        for part in message_from_bytes(data).walk():
            name, content = (part.get_filename() or "").lower(), part.get_payload(decode=True)
            if name.endswith((".xml", ".zip")) and isinstance(content, bytes):
                yield from _unpack(content, in_mail=True)
    else:
        yield data


def _read(content: bytes) -> Notice:
    try:
        root = parse(content)
    except ValueError as error:
        raise _unreadable(joined((str(error), _WANTED), ". ")) from None
    name = xml.local_name(root)
    if name not in KINDS:
        raise _unreadable(
            Message("This file is a %(name)s. %(advice)s", name=name[:50], advice=_WANTED)
        )
    stem = root.findtext("{*}NomeFile", "").strip().partition(".")[0]
    if not re.fullmatch(r"\w{1,50}", stem, re.ASCII):
        raise _unreadable(Message("The notification does not name the invoice's file (NomeFile)."))
    if name == "NotificaEsito" and xml.text(root, "Esito") not in ("EC01", "EC02"):
        raise _unreadable(Message("The notification's Esito is neither EC01 nor EC02."))
    sdi_id = root.findtext("{*}IdentificativoSdI", "").strip()[:36]
    return Notice(kind=KINDS[name], fiscal_id=stem, reference=sdi_id, content=content)


def _unreadable(message: str) -> Invalid:
    return Invalid.at("file", "notification_unreadable", message)
