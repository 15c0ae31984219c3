"""Checks a document against our own shapes and, where they are at hand, the official schemas."""

import json
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

from jsonschema_rs import Draft7Validator

from sandbox.el_salvador.faults import Fault
from sandbox.el_salvador.shapes import SHAPES

OFFICIAL = {
    "01": "current/fe-f-v2.json",
    "03": "current/fe-ccf-v4.json",
    "05": "current/fe-nc-v4.json",
    "06": "current/fe-nd-v4.json",
    "11": "current/fe-fex-v3.json",
    "14": "current/fe-fse-v2.json",
    "18": "current/fe-eret-v1.json",
    "invalidacion": "current/invalidacion-schema-v3.json",
    "contingencia-4": "current/contingencia-schema-v4.json",
    "contingencia-3": "legacy/contingencia-schema-v3.json",
}


def check_structure(document: dict[str, Any], shape: str, reference: Path | None) -> None:
    for validator in _validators(shape, reference):
        if not validator.is_valid(document):
            paths = ("/".join(map(str, e.instance_path)) for e in validator.iter_errors(document))
            faults = [f"Campo #/{path} contiene un valor inválido" for path in paths]
            raise Fault("096", observations=faults[:20])


@cache
def _validators(shape: str, reference: Path | None) -> list[Draft7Validator]:
    schemas = [SHAPES[shape]]
    if reference:
        official = reference / "el_salvador" / "schemas" / OFFICIAL[shape]
        schemas.append(json.loads(official.read_bytes(), parse_float=Decimal))
    return [Draft7Validator(schema, validate_formats=True) for schema in schemas]
