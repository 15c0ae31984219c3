"""How the software presents itself: in each record, and in its producer's declaration."""

import re

from adapters import xml
from adapters.document import Party
from adapters.messages import Message
from adapters.oversight import Declaration, Software
from adapters.site import Environment, Operator, Site
from adapters.spain import formats, numbering, parties, producer

_IN_SANDBOX = Software(
    producer=Party(legal_name="Productora de Ejemplo SL", tax_id="B00000018", tax_id_type="nif"),
    name="Fiscal",
    version="1.0",
)
_DECLARED_SETTINGS = (
    "SPAIN_PRODUCER_NAME",
    "SPAIN_PRODUCER_TAX_ID",
    "SPAIN_PRODUCER_ADDRESS",
    "SPAIN_DECLARATION_DATE",
    "SPAIN_DECLARATION_PLACE",
)
_COMPONENTS = (
    "Aplicación de servidor, sin hardware propio, con una base de datos PostgreSQL, una API para "
    "terminales de venta y una consola web. Expide facturas, genera y encadena sus registros de "
    "facturación, los conserva y los remite a la Agencia Estatal de Administración Tributaria."
)
_COMPLIANCE = (
    "La entidad productora hace constar que este sistema informático, en la versión indicada, "
    "cumple con lo dispuesto en el artículo 29.2.j) de la Ley 58/2003, de 17 de diciembre, General "
    "Tributaria, en el Reglamento aprobado por el Real Decreto 1007/2023, de 5 de diciembre, en la "
    "Orden HAC/1177/2024, de 17 de octubre, y en la sede electrónica de la Agencia Estatal de "
    "Administración Tributaria para todo aquello que complete las especificaciones de dicha orden."
)


def software_of(site: Site) -> Software:
    """Raises `Invalid` while the operator's settings are missing or wrong."""
    if not re.fullmatch("[A-Z0-9]{2}", _system_id(site.operator)):
        raise producer.unusable("SPAIN_SOFTWARE_ID", Message("It must be two capitals or digits."))
    if site.environment == Environment.SANDBOX and not site.operator.get("SPAIN_PRODUCER_NAME"):
        return _IN_SANDBOX
    return producer.software_of(site.operator)


def own_installation(site: Site, number: str) -> str:
    """The installation that a `NumeroInstalacion` names. Empty if it is not this company's."""
    company_id, _, installation = number.partition("/")
    return installation if company_id == site.company_id else ""


def block(tag: xml.Builder, site: Site) -> xml.Element:
    software, installation = software_of(site), numbering.installation_of(site.config)
    # AEAT's developer FAQ counts a closed installation as one more invoicing unit.
    is_shared = site.config.get("several_taxpayers") or installation != numbering.FIRST_INSTALLATION
    return tag(
        "SistemaInformatico",
        tag("NombreRazon", formats.line(software.producer.legal_name, parties.LONGEST_NAME)),
        parties.identification(tag, software.producer),
        tag("NombreSistemaInformatico", formats.line(software.name, 30)),
        tag("IdSistemaInformatico", _system_id(site.operator)),
        tag("Version", software.version),
        tag("NumeroInstalacion", f"{site.company_id}/{installation}"),
        tag("TipoUsoPosibleSoloVerifactu", "S"),
        tag("TipoUsoPosibleMultiOT", "S"),
        tag("IndicadorMultiplesOT", "S" if is_shared else "N"),
    )


def declaration(operator: Operator) -> Declaration:
    """The items of Orden HAC/1177/2024 art. 15.1, in its order."""
    name, tax_id, address, signed_on, place = map(operator.get, _DECLARED_SETTINGS)
    statements = (
        ("a) Nombre del sistema informático", formats.line(producer.name_of(operator), 30)),
        ("b) Código identificador del sistema informático", _system_id(operator)),
        ("c) Identificador completo de la versión", producer.version_of(operator)),
        ("d) Componentes, descripción y principales funcionalidades", _COMPONENTS),
        ("e) Solo puede funcionar exclusivamente como «VERI*FACTU»", "S - Sí"),
        ("f) Permite ser usado por varios obligados tributarios", "S - Sí"),
        ("g) Tipos de firma de los registros", "No procede: solo funciona como «VERI*FACTU»."),
        ("h) Nombre o razón social de la entidad productora", name),
        ("i) Número de identificación fiscal de la entidad productora", tax_id),
        ("j) Dirección postal completa de contacto", address),
        ("k) Cumplimiento", _COMPLIANCE),
        ("l) Fecha y lugar en que se suscribe", ", ".join(filter(None, (signed_on, place)))),
    )
    return Declaration(
        language="es",
        title="DECLARACIÓN RESPONSABLE DEL SISTEMA INFORMÁTICO DE FACTURACIÓN",
        statements=statements,
        missing_settings=tuple(f"FISCAL_{n}" for n in _DECLARED_SETTINGS if not operator.get(n)),
    )


def _system_id(operator: Operator) -> str:
    return operator.get("SPAIN_SOFTWARE_ID", "FI")
