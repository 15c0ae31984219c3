"""Takes in one signed document or event: signature, structure, then rules (Normativa I.7)."""

import secrets
from dataclasses import dataclass
from pathlib import Path

from sandbox.el_salvador import keys
from sandbox.el_salvador.arithmetic import Json
from sandbox.el_salvador.events import enter_contingency, enter_invalidation
from sandbox.el_salvador.faults import CLASSES, Fault, require
from sandbox.el_salvador.register import Register
from sandbox.el_salvador.structure import check_structure

AMBIENTE = "00"
DTE_TYPES = ("01", "03", "05", "06", "11", "14", "18")


def identification(document: Json) -> Json:
    head = document.get("identificacion")
    return head if isinstance(head, dict) else {}


@dataclass(frozen=True)
class Reception:
    register: Register
    key: str
    reference: Path | None
    must_reject: bool

    def verdict(self, code: object, **fields: object) -> Json:
        return {
            "version": 2,
            "ambiente": AMBIENTE,
            "versionApp": 2,
            "estado": "PROCESADO",
            "codigoGeneracion": code,
            "selloRecibido": f"{self.register.now.year}{secrets.token_hex(18).upper()}",
            "fhProcesamiento": f"{self.register.now:%d/%m/%Y %H:%M:%S}",
            "clasificaMsg": "10",
            "codigoMsg": "001",
            "descripcionMsg": "RECIBIDO",
            "observaciones": self.register.options["clean_observations"],
            **fields,
        }

    def rejection(self, code: object, fault: Fault) -> Json:
        return self.verdict(
            code,
            estado="RECHAZADO",
            selloRecibido=None,
            clasificaMsg=CLASSES.get(fault.code),
            codigoMsg=fault.code,
            descripcionMsg=str(fault),
            observaciones=fault.observations,
        )

    def take_document(self, jws: str, envelope: Json | None = None) -> Json:
        """`envelope` is the request of `recepciondte`. A lote's documents have none."""
        document = keys.payload(jws)
        head = identification(document)
        code, kind = head.get("codigoGeneracion"), str(head.get("tipoDte", head.get("tipoEvento")))
        try:
            self._admit(jws, document, kind if kind in DTE_TYPES else "01")
            stated = {"version": head["version"], "tipoDte": kind, "codigoGeneracion": code}
            require(envelope is None or stated.items() <= envelope.items(), "094")
            self.register.check(document, kind)
            self._reject_if_told(code)
        except Fault as fault:
            verdict = self.rejection(code, fault)
            if isinstance(code, str) and not self.register.is_sealed(code):
                self.register.documents[code] = self._row("rejected", jws, kind, verdict)
            return verdict
        verdict = self.verdict(code)
        if head["tipoOperacion"] == 1 and head["fecEmi"] != self.register.now.date().isoformat():
            verdict |= {
                "codigoMsg": "002",
                "descripcionMsg": "RECIBIDO CON OBSERVACIONES",
                "observaciones": ["identificacion.fecEmi Difiere de la fecha de envío."],
            }
        self.register.enter(document, self._row("accepted", jws, kind, verdict))
        return verdict

    def take_event(self, jws: str, shape: str) -> Json:
        event, events = keys.payload(jws), self.register.events
        code = str(identification(event).get("codigoGeneracion"))
        kind = shape.partition("-")[0]
        known: Json | None = events.get(code)
        is_repeat = known is not None and known["state"] == "accepted"
        try:
            self._admit(jws, event, shape)
            if known and is_repeat and self.register.options["repeat_event_verdict"]:
                return dict(known["verdict"])
            require(not is_repeat, "004", "identificacion.codigoGeneracion")
            self._reject_if_told(code)
            verdict = self.verdict(code, clasificaMsg=None)
            enter = enter_contingency if kind == "contingencia" else enter_invalidation
            enter(self.register, event, self._row("accepted", jws, kind, verdict))
        except Fault as fault:
            verdict = {**self.rejection(code, fault), "clasificaMsg": None}
            if not is_repeat:
                events[code] = self._row("rejected", jws, kind, verdict)
        return verdict

    def _admit(self, jws: str, document: Json, shape: str) -> None:
        require(keys.is_signed_with(jws, self.key), "802")
        check_structure(document, shape, self.reference)
        require(
            document["identificacion"]["ambiente"] == AMBIENTE, "003", "identificacion.ambiente"
        )
        require(document["emisor"]["nit"] == self.register.caller.nit, "008", "emisor.nit")

    def _reject_if_told(self, code: object) -> None:
        told = self.must_reject or code in self.register.options["reject_codes"]
        require(not told, "008", "emisor.nombre")

    def _row(self, state: str, jws: str, kind: str, verdict: Json) -> Json:
        return {
            "state": state,
            "payload": jws,
            "type": kind,
            "nit": self.register.caller.nit,
            "verdict": verdict,
            "sealed_at": self.register.now.isoformat(),
        }
