"""JSON whose numbers are `Decimal` on our side and plain numbers on the wire."""

import json
from decimal import Decimal
from typing import Any, NoReturn

import orjson

from adapters.messages import Message


def loads(data: bytes | str) -> Any:
    """Raises `ValueError` for anything that is not strict JSON, NaN included."""
    try:
        return json.loads(data, parse_float=Decimal, parse_constant=_refuse_constant)
    except (RecursionError, ArithmeticError) as error:
        raise ValueError(
            Message("The JSON is nested too deeply or holds an absurd number.")
        ) from error


def dumps(value: Any, *, indent: bool = False) -> bytes:
    options = orjson.OPT_UTC_Z | (orjson.OPT_INDENT_2 if indent else 0)
    return orjson.dumps(value, default=_encode_decimal, option=options)


def _refuse_constant(name: str) -> NoReturn:
    raise ValueError(Message("%(name)s is not a JSON number.", name=name))


def _encode_decimal(value: object) -> orjson.Fragment:
    if isinstance(value, Decimal) and value.is_finite():
        return orjson.Fragment(format(value, "f"))
    raise TypeError(f"{type(value).__name__} cannot be written as JSON.")
