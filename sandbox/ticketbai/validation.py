"""The checks of one file that need nothing but the file."""

from base64 import b64decode
from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal

from cryptography import x509
from signxml.xades import XAdESSignatureConfiguration, XAdESVerifier
from stdnum.es import nif

from sandbox.authority import CertificateAuthority
from sandbox.spain.authority import broken, names_taxpayer, read_date
from sandbox.spain.grammar import Element, find, find_all, text
from sandbox.ticketbai.findings import Finding

_BATUZ = (
    "https://www.batuz.eus/fitxategiak/batuz/ticketbai/"
    "sinadura_elektronikoaren_zehaztapenak_especificaciones_de_la_firma_electronica_"
)
POLICIES = {
    "araba": {
        "https://ticketbai.araba.eus/tbai/sinadura/": "4Vk3uExj7tGn9DyUCPDsV9HRmK6KZfYdRiW3StOjcQA="
    },
    "gipuzkoa": {
        "https://www.gipuzkoa.eus/ticketbai/sinadura": (
            "4LDJbY5hqHHHX858s9QV1P8yVGzo6H23P/iNRRv+PnQ="
        )
    },
    "bizkaia": {
        f"{_BATUZ}v1_1.pdf": "K2baIY0fk8jbkPHkffk5F5C46O5VuzDwH21dAovjVRs=",
        f"{_BATUZ}v1_2.pdf": "ODqaRy1UVthzP7SpiNP4f950jTxgYC63kTnPQHJGLZw=",
    },
}
TEST_SOFTWARE = ["TBAIBI00000000PRUEBA", "A99800005", "SOFTWARE GARANTE TICKETBAI PRUEBA"]
# The authorities do not publish theirs. A few cents cover any honest rounding.
TOLERANCE = Decimal("0.03")
_RATES = (0, 4, 10, 21)
_LINE_RATES = [Decimal(each) for each in ("0", "4", "4.5", "10", "11.4", "21", "22.75", "26.2")]


def signature_findings(
    file: Element, payload: bytes, province: str, ca: CertificateAuthority
) -> Iterator[Finding]:
    policy = text(file, ".//SigPolicyId/Identifier"), text(file, ".//SigPolicyHash/DigestValue")
    try:
        signer = x509.load_der_x509_certificate(b64decode(text(file, ".//X509Certificate")))
        signed_at = datetime.fromisoformat(text(file, ".//SigningTime"))
        expected = XAdESSignatureConfiguration(verification_time=signed_at)
        XAdESVerifier().verify(payload, x509_cert=signer, expect_config=expected)
    except Exception:  # noqa: BLE001 - signxml lets every library's errors through.
        yield Finding.SIGNATURE
        return
    is_own = ca.has_issued(signer) and names_taxpayer(signer, text(file, ".//Emisor/NIF"))
    yield from broken(
        (Finding.SIGNATURE, policy not in POLICIES[province].items()),
        (Finding.SIGNER, not is_own),
    )


def software_findings(file: Element) -> Iterator[Finding]:
    paths = ("LicenciaTBAI", "EntidadDesarrolladora/NIF", "Nombre")
    software = [text(file, f"HuellaTBAI/Software/{path}") for path in paths]
    yield from broken((Finding.LICENCE, software != TEST_SOFTWARE))


def invoice_findings(file: Element, today: date) -> Iterator[Finding]:
    yield from _heading_findings(file, today)
    yield from _buyer_findings(file)
    yield from _breakdown_findings(file)
    yield from _line_findings(file)


def _heading_findings(file: Element, today: date) -> Iterator[Finding]:
    issued_on = read_date(text(file, ".//CabeceraFactura/FechaExpedicionFactura"))
    method = text(file, ".//FacturaRectificativa/Tipo")
    has_original = method or text(file, ".//FacturaEmitidaSustitucionSimplificada") == "S"
    keys = {each.text for each in find_all(file, ".//ClaveRegimenIvaOpTrascendencia")}
    is_marked = text(file, ".//OperacionEnRecargoDeEquivalenciaORegimenSimplificado") == "S"
    withheld, total = (
        _amount(file, f".//{n}") for n in ("RetencionSoportada", "ImporteTotalFactura")
    )
    yield from broken(
        (Finding.BAD_DATE, issued_on is None),
        (Finding.FUTURE_DATE, issued_on and issued_on > today),
        (Finding.NO_SERIES, method and not text(file, ".//CabeceraFactura/SerieFactura")),
        (
            Finding.NO_ORIGINAL,
            has_original and not find_all(file, ".//FacturasRectificadasSustituidas"),
        ),
        (Finding.NOT_A_REPLACEMENT, method != "S" and text(file, ".//BaseRectificada")),
        (Finding.HIGH_WITHHOLDING, abs(withheld) > abs(total) * Decimal("0.28")),
        (Finding.MIXED_KEYS, len(keys) > 1 and keys & {"51", "52", "53"}),
        (Finding.NO_SELLER_KEY, is_marked and not keys & {"51", "52"}),
    )


def _buyer_findings(file: Element) -> Iterator[Finding]:
    buyers = find_all(file, ".//IDDestinatario")
    is_full = text(file, ".//FacturaSimplificada") != "S"
    is_by_operation = find(file, ".//DesgloseTipoOperacion") is not None
    yield from broken((Finding.NO_BUYER, is_full and not buyers))
    for buyer in buyers:
        tax_id = text(buyer, "NIF")
        is_foreign = not tax_id or tax_id.startswith("N")
        yield from broken(
            (Finding.BAD_NIF, tax_id and not nif.is_valid(tax_id)),
            (Finding.NO_POSTAL_CODE, is_full and not text(buyer, "CodigoPostal")),
            (Finding.NO_ADDRESS, is_full and not text(buyer, "Direccion")),
            (Finding.FOREIGN_BREAKDOWN, is_by_operation != (is_full and is_foreign)),
        )


def _breakdown_findings(file: Element) -> Iterator[Finding]:
    for section in find_all(file, ".//DetalleNoExenta"):
        for row in find_all(section, "DesgloseIVA/DetalleIVA"):
            base, rate = _amount(row, "BaseImponible"), _amount(row, "TipoImpositivo")
            error = abs(base * rate / 100 - _amount(row, "CuotaImpuesto"))
            yield from broken(
                (Finding.RATE, rate not in _RATES),
                (Finding.REVERSE_CHARGE, text(section, "TipoNoExenta") == "S2" and rate),
                (Finding.TAX, error > (10 if abs(base) > 100_000 else 1)),
            )
    parts = ("BaseImponible", "CuotaImpuesto", "CuotaRecargoEquivalencia", "Importe")
    breakdown = sum(_sum(file, f"Factura/TipoDesglose//{name}") for name in parts)
    lines, total = (
        _sum(file, ".//IDDetalleFactura/ImporteTotal"),
        _sum(file, ".//ImporteTotalFactura"),
    )
    yield from broken((Finding.SUMS, max(abs(breakdown - total), abs(lines - total)) > TOLERANCE))


def _line_findings(file: Element) -> Iterator[Finding]:
    lines = find_all(file, ".//IDDetalleFactura")
    yield from broken((Finding.NO_LINES, not lines))
    for line in lines:
        quantity = _amount(line, "Cantidad")
        net = quantity * _amount(line, "ImporteUnitario") - _amount(line, "Descuento")
        error = min(abs(net * (1 + r / 100) - _amount(line, "ImporteTotal")) for r in _LINE_RATES)
        yield from broken((Finding.LINE_RATE, error > TOLERANCE + abs(quantity) / 10**8))


def _amount(element: Element, path: str) -> Decimal:
    return Decimal(text(element, path) or 0)


def _sum(element: Element, path: str) -> Decimal:
    return sum((Decimal(each.text or 0) for each in find_all(element, path)), Decimal(0))
