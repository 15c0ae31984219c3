"""The three authorities. Only the operator's settings can change an address or a policy."""

from dataclasses import dataclass

from adapters.site import Environment, Operator, Site
from adapters.xades import Policy

SANDBOX_SERVICE = "ticketbai"
LROE_PATH = "/N3B4000M/aurkezpena"


@dataclass(frozen=True, slots=True, kw_only=True)
class Paths:
    invoice: str
    annulment: str
    zuzendu_invoice: str
    zuzendu_annulment: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Province:
    name: str
    authority: str
    url: str
    test_url: str
    qr_url: str
    test_qr_url: str
    policy: Policy
    paths: Paths | None
    """None where files travel only inside LROE batches."""

    @property
    def service(self) -> str:
        """Each province has a circuit of its own."""
        return f"ticketbai_{self.name}"

    def setting(self, environment: Environment, name: str) -> str:
        stage = "" if environment == Environment.PRODUCTION else "TEST_"
        return f"TICKETBAI_{self.name.upper()}_{stage}{name}"

    def address(self, site: Site, path: str) -> str:
        if site.environment == Environment.SANDBOX:
            return f"{site.operator.sandbox(SANDBOX_SERVICE, tls=True)}/{self.name}{path}"
        official = self.url if site.environment == Environment.PRODUCTION else self.test_url
        return site.operator.get(self.setting(site.environment, "URL"), official).rstrip("/") + path

    def qr_address(self, site: Site) -> str:
        official = self.qr_url if site.environment == Environment.PRODUCTION else self.test_qr_url
        return site.operator.get(self.setting(site.environment, "QR_URL"), official)

    def current_policy(self, operator: Operator) -> Policy:
        prefix = f"TICKETBAI_{self.name.upper()}_POLICY"
        return Policy(
            operator.get(f"{prefix}_URL", self.policy.identifier),
            operator.get(f"{prefix}_DIGEST", self.policy.digest),
        )


_ARABA = Province(
    name="araba",
    authority="Arabako Foru Aldundia - Diputación Foral de Álava",
    url="https://ticketbai.araba.eus/TicketBAI/v1",
    test_url="https://pruebas-ticketbai.araba.eus/TicketBAI/v1",
    qr_url="https://ticketbai.araba.eus/tbai/qrtbai/",
    test_qr_url="https://pruebas-ticketbai.araba.eus/tbai/qrtbai/",
    policy=Policy(
        "https://ticketbai.araba.eus/tbai/sinadura/", "4Vk3uExj7tGn9DyUCPDsV9HRmK6KZfYdRiW3StOjcQA="
    ),
    paths=Paths(
        invoice="/facturas",
        annulment="/anulaciones",
        zuzendu_invoice="/facturas/subsanarmodificar",
        zuzendu_annulment="/anulaciones/baja",
    ),
)
_GIPUZKOA = Province(
    name="gipuzkoa",
    authority="Gipuzkoako Foru Aldundia - Diputación Foral de Gipuzkoa",
    url="https://tbai-z.egoitza.gipuzkoa.eus/sarrerak",
    test_url="https://tbai-z.prep.gipuzkoa.eus/sarrerak",
    qr_url="https://tbai.egoitza.gipuzkoa.eus/qr/",
    test_qr_url="https://tbai.prep.gipuzkoa.eus/qr/",
    policy=Policy(
        "https://www.gipuzkoa.eus/ticketbai/sinadura",
        "4LDJbY5hqHHHX858s9QV1P8yVGzo6H23P/iNRRv+PnQ=",
    ),
    paths=Paths(
        invoice="/alta",
        annulment="/baja",
        zuzendu_invoice="/zuzendu-alta",
        zuzendu_annulment="/zuzendu-baja",
    ),
)
_BIZKAIA = Province(
    name="bizkaia",
    authority="Bizkaiko Foru Aldundia - Diputación Foral de Bizkaia",
    url="https://sarrerak.bizkaia.eus",
    test_url="https://pruesarrerak.bizkaia.eus",
    qr_url="https://batuz.eus/QRTBAI/",
    test_qr_url="https://batuz.eus/QRTBAI/",
    # Version 1.2 is reported by one source only. 1.1 has the best evidence of recent use.
    policy=Policy(
        "https://www.batuz.eus/fitxategiak/batuz/ticketbai/"
        "sinadura_elektronikoaren_zehaztapenak_especificaciones_de_la_firma_electronica_v1_1.pdf",
        "K2baIY0fk8jbkPHkffk5F5C46O5VuzDwH21dAovjVRs=",
    ),
    paths=None,
)
PROVINCES = {each.name: each for each in (_ARABA, _GIPUZKOA, _BIZKAIA)}
