"""Which of the official schemas are at hand. `docs/schemas.md` says where to get them."""

from pathlib import Path

_LROE_140 = "lroe/LROE_PF_140_1_1_Ingresos_ConfacturaConSG_"
_LROE_240 = "lroe/LROE_PJ_240_1_1_FacturasEmitidas_ConSG_"
_NEEDED = {
    "argentina": ["wsdl/wsfev1-production.wsdl"],
    "economic": ["rest/journals.journalNumber.vouchers.post.schema.json"],
    "el_salvador": [
        "schemas/current/contingencia-schema-v4.json",
        "schemas/current/fe-ccf-v4.json",
        "schemas/current/fe-eret-v1.json",
        "schemas/current/fe-f-v2.json",
        "schemas/current/fe-fex-v3.json",
        "schemas/current/fe-fse-v2.json",
        "schemas/current/fe-nc-v4.json",
        "schemas/current/fe-nd-v4.json",
        "schemas/current/invalidacion-schema-v3.json",
        "schemas/legacy/contingencia-schema-v3.json",
    ],
    "france": [
        "e-reporting-xsd/ereporting.xsd",
        "e-reporting-xsd/parametre.xsd",
        "e-reporting-xsd/payment.xsd",
        "e-reporting-xsd/report.xsd",
        "e-reporting-xsd/transaction.xsd",
    ],
    "italy": [
        "xsd/Schema_VFPR12_v1.2.3.xsd",
        "xsd/Schema_VFSM10_v1.0.2.xsd",
        "xsd/xmldsig-core-schema.xsd",
    ],
    "ticketbai": [
        f"{_LROE_140}AltaPeticion_V1_0_2.xsd",
        f"{_LROE_140}AnulacionPeticion_V1_0_0.xsd",
        f"{_LROE_240}AltaPeticion_V1_0_2.xsd",
        f"{_LROE_240}AnulacionPeticion_V1_0_0.xsd",
        "lroe/batuz_Enumerados.xsd",
        "lroe/batuz_TiposAnulacion.xsd",
        "lroe/batuz_TiposBasicos.xsd",
        "lroe/batuz_TiposComplejos.xsd",
        "xsd/Anula_ticketBaiV1-2-2.xsd",
        "xsd/ticketBaiV1-2-2.xsd",
        "xsd/xmldsig-core-schema.xsd",
        "xsd/zuzendualta_ticketbaiv1-2-2.xsd",
        "xsd/zuzenduanula_ticketbaiv1-2-2.xsd",
    ],
    "verifactu": [
        "xsd/ConsultaLR.xsd",
        "xsd/SuministroInformacion.xsd",
        "xsd/SuministroLR.xsd",
        "xsd/xmldsig-core-schema.xsd",
    ],
}
"""By subfolder, the files that the simulators read and those that they import."""


class OfficialSchemas:
    """A simulator validates only if its own subfolder is complete."""

    def __init__(self, folder: Path | None) -> None:
        self._folder = folder
        self._missing = {
            name: [each for each in files if not (folder and (folder / name / each).is_file())]
            for name, files in _NEEDED.items()
        }
        self.complete = [name for name, missing in self._missing.items() if not missing]

    def folder_for(self, name: str) -> Path | None:
        """The folder of all schemas, or None if its subfolder `name` is incomplete."""
        return self._folder if name in self.complete else None

    @property
    def notice(self) -> str:
        """One line that says what is validated, and why anything is not."""
        if len(self.complete) == len(_NEEDED):
            return f"The sandbox validates against the official schemas in {self._folder}."
        if self._folder is None:
            reason = ": FISCAL_REFERENCE_DIR is not set"
        elif not self._folder.is_dir():
            reason = f": FISCAL_REFERENCE_DIR names {self._folder}, which is not a folder"
        else:
            lacking = {name: missing for name, missing in self._missing.items() if missing}
            first, *others = (f"{name}/{each}" for name in lacking for each in lacking[name])
            more = f" and {len(others)} more" if others else ""
            reason = f" of {', '.join(lacking)}: {self._folder} lacks {first}{more}"
        return (
            f"The sandbox is not validating against the official schemas{reason}."
            " See docs/schemas.md."
        )
