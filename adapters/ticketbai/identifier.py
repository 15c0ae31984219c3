"""The TicketBAI identifier and QR address, both derived from the signature."""

from urllib.parse import quote, urlencode

from adapters.spain.numbering import InvoiceId

_POLYNOMIAL = 0x107


def _remainder(byte: int) -> int:
    for _ in range(8):
        byte = (byte << 1) ^ (_POLYNOMIAL if byte & 0x80 else 0)
    return byte


_REMAINDERS = tuple(_remainder(byte) for byte in range(256))


def crc8(text: str) -> str:
    value = 0
    for byte in text.encode():
        value = _REMAINDERS[value ^ byte]
    return f"{value:03d}"


def identifier(nif: str, issued_on: str, signature_value: str) -> str:
    short_date = issued_on[:2] + issued_on[3:5] + issued_on[8:]
    checked = f"TBAI-{nif}-{short_date}-{signature_value[:13]}-"
    return checked + crc8(checked)


def qr_text(base: str, tbai_id: str, invoice: InvoiceId, total: str) -> str:
    """Unlike the identifier's, this CRC covers the percent-encoded text."""
    values = {"id": tbai_id, "s": invoice.series, "nf": invoice.number, "i": total}
    address = f"{base}?{urlencode(values, quote_via=quote)}"
    return f"{address}&cr={crc8(address)}"
