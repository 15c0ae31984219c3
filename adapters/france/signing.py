"""The journal's entries, in layout 1. The archive's notice describes it; change neither.

The law prescribes results, not a formula (BOI-TVA-DECLA-30-10-30). The signed text follows
what certified publishers describe, and adds a digest of the whole entry so that no detail of a
sale is left unsigned.
"""

import hashlib
import ssl
from base64 import urlsafe_b64decode, urlsafe_b64encode
from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache
from typing import Any

import orjson
from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.padding import PKCS1v15
from cryptography.hazmat.primitives.asymmetric.rsa import RSAPublicKey
from cryptography.hazmat.primitives.hashes import SHA256

from adapters.credentials import load_public_key
from adapters.document import Facts
from adapters.france.totals import figures_of
from adapters.messages import Message
from adapters.site import Site
from adapters.till_journal import CLOSINGS, BrokenEntry, Entry, Register

LAYOUT = 1
ALGORITHM = "RS256"
CERTIFICATE_TYPE = "journal"
SOFTWARE = "Fiscal 1.0"
"""The version of the code that secures sales. An attestation covers one major version."""

_PEM_END = "-----END CERTIFICATE-----"
_WITH_FIGURES = (*CLOSINGS, Register.ARCHIVE)
_MALFORMED = (ValueError, LookupError, TypeError, AttributeError, ArithmeticError)


def canonical(value: Any) -> bytes:
    return orjson.dumps(value, option=orjson.OPT_SORT_KEYS)


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def sign(site: Site, register: Register, fields: Facts, head: Facts | None, now: datetime) -> Entry:
    credential = site.credential(CERTIFICATE_TYPE, now)
    recorded_at = now.astimezone(site.time_zone).isoformat()
    data = {
        "time": recorded_at,
        **fields,
        "layout": LAYOUT,
        "register": register.value,
        "number": head["number"] + 1 if head else 1,
        "siren": site.issuer.tax_id,
        "till": site.till.number,
        "environment": site.environment.value,
        "software": SOFTWARE,
        "recorded_at": recorded_at,
    }
    text = signed_text(data, head["signature"] if head else "")
    signature = _encode(credential.key.sign(text.encode(), PKCS1v15(), SHA256()))
    content = _envelope(data, text, signature, thumbprint(credential.public_pem))
    return parse(content)


def signed_text(data: Facts, previous_signature: str) -> str:
    fields = _FIELDS[data["register"]](data)
    flag = "O" if previous_signature else "N"
    return ",".join(map(str, [*fields, sha256(canonical(data)), flag, previous_signature]))


def parse(content: bytes) -> Entry:
    try:
        stored = orjson.loads(content)
        data, text = stored["data"], stored["signed_text"]
        day = data["time"][:10]
        register = Register(data["register"])
        return Entry(
            content=content,
            register=register,
            number=data["number"] + 0,
            recorded_at=datetime.fromisoformat(data["recorded_at"]),
            starts_on=date.fromisoformat(data.get("starts_on", day)),
            ends_on=date.fromisoformat(data.get("ends_on", day)),
            data=data,
            text=text,
            signature=stored["signature"] + "",
            previous_signature=text.rpartition(",")[2],
            certificate=stored["certificate"] + "",
            record_id=data.get("record_id", ""),
            operator=data.get("operator", ""),
            description=data.get("description") or data.get("reason", ""),
            required_text=data.get("required_text", ""),
            figures=figures_of(data) if register in _WITH_FIGURES else None,
            faults=tuple(data.get("faults", ())),
        )
    except _MALFORMED:
        raise BrokenEntry(Message("It cannot be read.")) from None


def verified(content: bytes, public_keys: Sequence[str]) -> Entry:
    """The entry, if every byte of it is what one of these certificates signed."""
    entry = parse(content)
    try:
        text = signed_text(entry.data, entry.previous_signature)
        rebuilt = _envelope(entry.data, text, entry.signature, entry.certificate)
    except _MALFORMED:
        raise BrokenEntry(Message("It cannot be read.")) from None
    if rebuilt != content:
        raise BrokenEntry(Message("Its data differ from the signed text."))
    signer = next((pem for pem in public_keys if thumbprint(pem) == entry.certificate), None)
    if signer is None:
        raise BrokenEntry(Message("It was signed with an unknown certificate."))
    if not _is_signature(entry.signature, text, _public_key(signer)):
        raise BrokenEntry(Message("Its signature is wrong."))
    return entry


def extract(signature: str) -> str:
    """Characters 3, 7, 13 and 19, which receipts carry."""
    return "".join(signature[position - 1] for position in (3, 7, 13, 19))


def own_certificate(public_pem: str) -> str:
    return f"{public_pem.partition(_PEM_END)[0].strip()}\n{_PEM_END}\n"


def split_certificates(bundle: str) -> list[str]:
    return [own_certificate(each) for each in bundle.split(_PEM_END)[:-1]]


@lru_cache(maxsize=1024)
def thumbprint(public_pem: str) -> str:
    return sha256(ssl.PEM_cert_to_DER_cert(own_certificate(public_pem)))


_public_key = lru_cache(maxsize=1024)(load_public_key)


def _is_signature(signature: str, text: str, key: RSAPublicKey) -> bool:
    try:
        raw = urlsafe_b64decode(signature + "==")
        key.verify(raw, text.encode(), PKCS1v15(), SHA256())
    except (InvalidSignature, ValueError):
        return False
    # Base64 has several spellings of the same bytes.
    return _encode(raw) == signature


def _encode(raw: bytes) -> str:
    return urlsafe_b64encode(raw).decode().rstrip("=")


def _envelope(data: Facts, text: str, signature: str, certificate: str) -> bytes:
    seal = {"signature": signature, "algorithm": ALGORITHM, "certificate": certificate}
    return canonical({"data": data, "signed_text": text, **seal})


def _hundredths(number: str) -> int:
    return int(Decimal(number) * 100)


def _amounts(totals: Facts) -> list[object]:
    rates = (f"{_hundredths(r['rate']):04d}:{_hundredths(r['total'])}" for r in totals["rates"])
    return ["|".join(rates), _hundredths(totals["total"])]


def _time(data: Facts) -> str:
    return f"{datetime.fromisoformat(data['time']):%Y%m%d%H%M%S}"


def _free_text(text: str) -> str:
    return " ".join(text.replace(",", ";").split())


def _sale(data: Facts) -> list[object]:
    return [*_amounts(data["totals"]), _time(data), data["till"], data["number"], data["operation"]]


def _duplicate(data: Facts) -> list[object]:
    original, operator = data["original"], _free_text(data["operator"])
    copy = [data["number"], original["register"].upper(), data["copy"]]
    return [*copy, operator, _time(data), original["number"]]


def _event(data: Facts) -> list[object]:
    what = [data["number"], data["code"], _free_text(data["description"])]
    return [*what, _time(data), _free_text(data["operator"]), data["till"]]


def _closing(data: Facts) -> list[object]:
    perpetual = _hundredths(data["perpetual_total"])
    period = data["register"].upper()
    return [*_amounts(data["totals"]), perpetual, _time(data), data["number"], period]


def _archive(data: Facts) -> list[object]:
    return [*_amounts(data["totals"]), _time(data), data["till"], "ARCHIVE"]


_FIELDS: Mapping[str, Callable[[Facts], list[object]]] = {
    Register.TICKET: _sale,
    Register.INVOICE: _sale,
    Register.DUPLICATE: _duplicate,
    Register.EVENT: _event,
    Register.DAY: _closing,
    Register.MONTH: _closing,
    Register.YEAR: _closing,
    Register.ARCHIVE: _archive,
}
