"""The registered software, with the licence that each province gives it."""

from adapters import xml
from adapters.document import Party
from adapters.messages import Message
from adapters.oversight import Software
from adapters.site import Environment, Site
from adapters.spain import formats, numbering, parties, producer
from adapters.ticketbai.endpoints import Province

# The identity that Bizkaia publishes for tests. Our sandbox takes it in all three provinces.
_TEST_LICENCE = "TBAIBI00000000PRUEBA"
_TEST_SOFTWARE = Software(
    producer=Party(tax_id="A99800005", tax_id_type=parties.NIF),
    name="SOFTWARE GARANTE TICKETBAI PRUEBA",
    version="1.0",
)

tag = xml.Builder()


def licensed(site: Site, province: Province) -> tuple[str, Software]:
    """Raises `Invalid` while the operator's settings are missing or wrong."""
    setting = province.setting(site.environment, "LICENCE")
    is_bizkaia_test = site.environment == Environment.AUTHORITY_TEST and province.name == "bizkaia"
    if site.environment == Environment.SANDBOX or (
        is_bizkaia_test and not site.operator.get(setting)
    ):
        return _TEST_LICENCE, _TEST_SOFTWARE
    licence = producer.required(site.operator, setting)
    if len(licence) > 20:
        raise producer.unusable(setting, Message("A licence has at most 20 characters."))
    return licence, producer.software_of(site.operator)


def elements(site: Site, province: Province) -> list[xml.Element]:
    licence, software = licensed(site, province)
    device = f"{site.company_id.replace('-', '')[-20:]}-{numbering.installation_of(site.config)}"
    return [
        tag(
            "Software",
            tag("LicenciaTBAI", licence),
            tag("EntidadDesarrolladora", parties.identification(tag, software.producer)),
            tag("Nombre", formats.line(software.name, 120)),
            tag("Version", software.version),
        ),
        tag("NumSerieDispositivo", device),
    ]
