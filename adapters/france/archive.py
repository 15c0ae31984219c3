"""The tax archive: a ZIP of JSON Lines files, sealed by a signed manifest.

Checking one needs neither the database nor Django.
"""

import hashlib
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

from cryptography.exceptions import UnsupportedAlgorithm

from adapters.document import Facts
from adapters.france import signing
from adapters.france.audit import audit
from adapters.france.notice import NOTICE
from adapters.messages import Message, about
from adapters.till_journal import BrokenEntry, Entry, Register

MANIFEST, CERTIFICATES, README = "manifeste.json", "certificats.pem", "LISEZMOI.txt"
FILES = {
    Register.TICKET: "tickets.jsonl",
    Register.INVOICE: "factures.jsonl",
    Register.DUPLICATE: "duplicatas.jsonl",
    Register.EVENT: "evenements.jsonl",
    Register.DAY: "clotures-journalieres.jsonl",
    Register.MONTH: "clotures-mensuelles.jsonl",
    Register.YEAR: "clotures-annuelles.jsonl",
}
LONGEST_LINE = 32 * 1024 * 1024
LARGEST_RATIO = 1000
"""Signatures do not compress, so no true archive unpacks to this many times its size."""
_DAMAGED = (
    *(BadZipFile, zlib.error, EOFError, OSError, RuntimeError, OverflowError),
    *(ValueError, UnsupportedAlgorithm),
)


def write(
    registers: Mapping[Register, Iterable[bytes]],
    public_keys: Iterable[str],
    seal: Callable[[Facts], Entry],
) -> tuple[Entry, bytes]:
    """`seal` signs the manifest, given each file's digest and number of lines."""
    certificates = "".join(map(signing.own_certificate, public_keys))
    members = {
        README: NOTICE.encode().splitlines(),
        CERTIFICATES: certificates.encode().splitlines(),
        **{FILES[register]: lines for register, lines in registers.items()},
    }
    buffer = BytesIO()
    with ZipFile(buffer, "w", ZIP_DEFLATED) as archive:
        manifest = seal({name: _add(archive, name, lines) for name, lines in members.items()})
        _add(archive, MANIFEST, [manifest.content])
    return manifest, buffer.getvalue()


def verify_archive(data: bytes, *, manifest: bytes | None = None) -> list[str]:
    """The archive's faults, judged by the certificates that it carries.

    `manifest` is the journal's own copy, where that is at hand.
    """
    try:
        with ZipFile(BytesIO(data)) as archive:
            return _shape_faults(archive, len(data)) or _content_faults(archive, manifest)
    except BrokenEntry as fault:
        return [about(MANIFEST, str(fault))]
    except _DAMAGED as error:
        return [Message("This is not a readable archive: %(reason)s", reason=error)]


def _add(archive: ZipFile, name: str, lines: Iterable[bytes]) -> Facts:
    with archive.open(name, "w", force_zip64=True) as member:
        return _measure((line + b"\n" for line in lines), member.write)


def _measure(lines: Iterable[bytes], keep: Callable[[bytes], object] = len) -> Facts:
    digest, count = hashlib.sha256(), 0
    for line in lines:
        keep(line)
        digest.update(line)
        count += 1
    return {"sha256": digest.hexdigest(), "lines": count}


def _lines(archive: ZipFile, name: str) -> Iterator[bytes]:
    with archive.open(name) as member:
        yield from iter(lambda: member.readline(LONGEST_LINE), b"")


def _shape_faults(archive: ZipFile, size: int) -> list[str]:
    names, members = archive.namelist(), archive.infolist()
    expected = {MANIFEST, CERTIFICATES, README, *FILES.values()}
    faults = [about(name, Message("It is missing.")) for name in sorted(expected - set(names))]
    faults += [
        about(repr(name), Message("It does not belong here."))
        for name in names
        if name not in expected
    ]
    faults += [
        about(name, Message("It is there twice.")) for name in expected if names.count(name) > 1
    ]
    if any(each.compress_type not in (ZIP_DEFLATED, ZIP_STORED) for each in members):
        faults.append(Message("A file is packed by a method other than deflate."))
    is_bulky = any(e.file_size > LONGEST_LINE for e in members if e.filename not in FILES.values())
    if is_bulky or sum(each.file_size for each in members) > size * LARGEST_RATIO:
        faults.append(Message("It unpacks to an absurd size."))
    return faults


def _content_faults(archive: ZipFile, known_manifest: bytes | None) -> list[str]:
    keys = signing.split_certificates(archive.read(CERTIFICATES).decode())
    content = archive.read(MANIFEST)
    manifest = signing.verified(content[:-1], keys)
    if content != (known_manifest or manifest.content) + b"\n":
        raise BrokenEntry(Message("It is not the one that was sealed."))
    sealed = manifest.data.get("files", {})
    faults = [
        about(name, Message("It differs from what the manifest seals."))
        for name in (README, CERTIFICATES, *FILES.values())
        if _measure(_lines(archive, name)) != sealed.get(name)
    ]
    registers = {
        register: (line.removesuffix(b"\n") for line in _lines(archive, name))
        for register, name in FILES.items()
    }
    till = manifest.data["siren"], manifest.data["till"]
    return faults + audit(registers, keys, till=till, whole=False)
