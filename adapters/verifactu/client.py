"""AEAT's two SOAP operations: sending records, and the consulta that lists them."""

from collections.abc import Iterator, Sequence

from adapters import xml
from adapters.errors import Unavailable
from adapters.messages import Message
from adapters.site import Site
from adapters.spain import formats, parties, transport
from adapters.verifactu import endpoints, huella, replies
from adapters.verifactu.documents import INFORMATION, tag
from adapters.wire import Reply, Wire

_SUPPLY = f"{endpoints.NAMESPACES}SuministroLR.xsd"
_QUERY = f"{endpoints.NAMESPACES}ConsultaLR.xsd"
_HEADERS = {"Content-Type": "text/xml; charset=utf-8", "SOAPAction": '""'}

supply = xml.Builder(_SUPPLY, {"lr": _SUPPLY, "sf": INFORMATION})
query = xml.Builder(_QUERY, {"con": _QUERY, "sf": INFORMATION})


class Client:
    def __init__(self, site: Site, wire: Wire) -> None:
        self._site = site
        self._wire = wire

    def submit(self, records: Sequence[bytes], *, after_incident: bool) -> replies.Submission:
        header = supply(
            "Cabecera",
            self._taxpayer(),
            self._representative(),
            tag("RemisionVoluntaria", tag("Incidencia", "S")) if after_incident else None,
        )
        envelope = xml.soap_envelope(supply("RegFactuSistemaFacturacion", header))
        # The stored bytes go in untouched.
        head, closing, tail = envelope.rpartition(b"</lr:RegFactuSistemaFacturacion>")
        entries = (b"<lr:RegistroFactura>%b</lr:RegistroFactura>" % each for each in records)
        body = b"".join((head, *entries, closing, tail))
        return replies.read_submission(self._post("RegFactuSistemaFacturacion", body))

    def consult(
        self, period: str, *, number: str = "", issued_on: str = ""
    ) -> Iterator[replies.Row]:
        """All that AEAT holds for a month, given as YYYY-MM, or for one number or day in it."""
        seen: set[tuple[str, ...]] = set()
        after = None
        while True:
            body = self._query(period, number, issued_on, after)
            page = replies.read_page(self._post("ConsultaFactuSistemaFacturacion", body))
            yield from page.rows
            if (after := page.next_key) is None:
                return
            if after in seen:
                raise Unavailable(
                    endpoints.SERVICE, Message("AEAT's pages of results go in a circle.")
                )
            seen.add(after)

    def _query(
        self, period: str, number: str, issued_on: str, after: tuple[str, ...] | None
    ) -> bytes:
        year, month = period.split("-")
        wanted = query(
            "FiltroConsulta",
            query("PeriodoImputacion", tag("Ejercicio", year), tag("Periodo", month)),
            query.optional("NumSerieFactura", number),
            query.optional(
                "FechaExpedicionFactura", tag.optional("FechaExpedicionFactura", issued_on)
            ),
            query.optional("ClavePaginacion", map(tag, huella.ID_FIELDS, after or ())),
        )
        request = query(
            "ConsultaFactuSistemaFacturacion",
            query("Cabecera", tag("IDVersion", "1.0"), self._taxpayer()),
            wanted,
            query("DatosAdicionalesRespuesta", query("MostrarSistemaInformatico", "S")),
        )
        return xml.soap_envelope(request)

    def _taxpayer(self) -> xml.Element:
        return _party("ObligadoEmision", self._site.issuer.legal_name, self._site.issuer.tax_id)

    def _representative(self) -> xml.Element | None:
        config = self._site.config
        name, nif = config.get("representative_name"), config.get("representative_tax_id")
        return _party("Representante", name, nif) if name and nif else None

    def _post(self, operation: str, body: bytes) -> Reply:
        credential = transport.credential_for(self._site, endpoints.SERVICE)
        return transport.post(
            self._site,
            self._wire,
            service=endpoints.SERVICE,
            operation=operation,
            url=endpoints.soap_url(self._site, credential),
            headers=_HEADERS,
            body=body,
        )


def _party(role: str, name: str, nif: str) -> xml.Element:
    return tag(role, tag("NombreRazon", formats.line(name, parties.LONGEST_NAME)), tag("NIF", nif))
