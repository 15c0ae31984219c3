"""Filters and pages."""

import operator
import re
from collections.abc import Callable, Collection, Iterable
from decimal import Decimal, InvalidOperation
from typing import Any

from sandbox.economic.errors import Json, refusal
from sandbox.messages import Request, Response, json_response

_CONDITION = re.compile(r"([\w.]+)\$(eq|ne|gt|gte|lt|lte|like|in|nin):(.*)")
_COMPARISONS = {
    "eq": operator.eq,
    "ne": operator.ne,
    "gt": operator.gt,
    "gte": operator.ge,
    "lt": operator.lt,
    "lte": operator.le,
}
DEFAULT_PAGE, LARGEST_PAGE, MOST_VALUES = 20, 1000, 200


def matching(request: Request, rows: Iterable[Json], filterable: Collection[str]) -> list[Json]:
    conditions = filter(None, request.query.get("filter", "").split("$and:"))
    tests = [_test(condition, filterable) for condition in conditions]
    return [row for row in rows if all(test(row) for test in tests)]


def collection(
    request: Request, rows: Iterable[Json], filterable: Collection[str] = (), *, most: int
) -> Response:
    found = matching(request, rows, filterable)
    try:
        size = min(int(request.query.get("pagesize", DEFAULT_PAGE)), LARGEST_PAGE, most)
        skipped = int(request.query.get("skippages", 0))
    except ValueError:
        raise refusal(400, "pagesize and skippages must be whole numbers.") from None
    pagination: Json = {"skipPages": skipped, "pageSize": size, "results": len(found)}
    if (skipped + 1) * size < len(found):
        pagination["nextPage"] = link(f"{request.path}?skippages={skipped + 1}&pagesize={size}")
    shown = found[skipped * size : (skipped + 1) * size]
    return json_response(
        {"collection": shown, "pagination": pagination, "self": link(request.path)}
    )


def link(path: str) -> str:
    return f"https://economic.invalid{path}"


def _test(condition: str, filterable: Collection[str]) -> Callable[[Json], bool]:
    found = _CONDITION.fullmatch(condition)
    if not found or found[1] not in filterable:
        raise refusal(
            400,
            "Could not parse query string filter.",
            errors=[f"Filtering is not allowed as in '{condition}'."],
            allowedFilteringFields=sorted(filterable),
        )
    name, verb, wanted = found.groups()
    if verb == "like":
        pattern = ".*".join(map(re.escape, wanted.split("*")))
        compiled = re.compile(pattern, re.IGNORECASE | re.DOTALL)
        fits = compiled.fullmatch if "*" in wanted else compiled.search
        return lambda row: bool(fits(str(row.get(name, ""))))
    if verb in ("in", "nin"):
        values = {_comparable(each) for each in wanted.strip("[]").split(",")}
        if len(values) > MOST_VALUES:
            raise refusal(400, f"A filter takes at most {MOST_VALUES} values.")
        return lambda row: (_comparable(row.get(name)) in values) == (verb == "in")
    value = _comparable(wanted)
    return lambda row: name in row and _COMPARISONS[verb](_comparable(row[name]), value)


def _comparable(value: Any) -> tuple[bool, Any]:
    try:
        return False, Decimal(str(value))
    except InvalidOperation:
        return True, str(value).lower()
