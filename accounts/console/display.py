"""Values as people read them, in their language and their country's formats."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextvars import ContextVar
from datetime import date, datetime, tzinfo
from decimal import Decimal
from functools import cache
from operator import attrgetter
from typing import Any

from babel import Locale, UnknownLocaleError, dates, numbers
from django.contrib.admin.utils import get_fields_from_path
from django.db.models import Model
from django.urls import NoReverseMatch, reverse
from django.utils import timezone, translation
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.timesince import timesince, timeuntil
from django.utils.translation import gettext as _

EMPTY = "–"

territory: ContextVar[str] = ContextVar("territory", default="")
"""The account's country: Madrid writes 1.234,50 and San Salvador 1,234.50, both in Spanish."""


def locale() -> Locale:
    return _locale((translation.get_language() or "en")[:2], territory.get())


@cache
def _locale(language: str, country: str) -> Locale:
    try:
        return Locale(language, country or None)
    except UnknownLocaleError:
        return Locale(language)


def money(amount: Decimal | int | None, currency: str = "") -> str:
    if amount is None:
        return EMPTY
    if not currency:
        return numbers.format_decimal(amount, "#,##0.00######", locale())
    # A unit price may have more decimals than its currency.
    exact = Decimal(amount).normalize()
    text = numbers.format_currency(exact, currency, locale=locale(), decimal_quantization=False)
    return re.sub(r"(?<=[A-Z])(?=\d)", "\N{NO-BREAK SPACE}", text)


def number(value: Decimal | int | None) -> str:
    return EMPTY if value is None else numbers.format_decimal(value, "#,##0.########", locale())


def percent(rate: Decimal) -> str:
    return f"{number(rate * 100)} %"


def day(value: date | None) -> str:
    return dates.format_date(value, "medium", locale()) if value else EMPTY


def moment(value: datetime | None, zone: tzinfo | None = None) -> str:
    """In `zone`, or else in the page's. A zone whose clock differs from the page's is named."""
    if value is None:
        return EMPTY
    local = timezone.localtime(value, zone)
    is_elsewhere = local.utcoffset() != timezone.localtime(value).utcoffset()
    return format_html(
        '<time datetime="{}" title="{}">{}, {}</time>',
        local.isoformat(timespec="seconds"),
        f"{local:%H:%M:%S} {local.tzinfo}",
        day(local.date()),
        f"{local:%H:%M %Z}" if is_elsewhere else f"{local:%H:%M}",
    )


def countdown(deadline: datetime | None) -> str:
    if deadline is None:
        return EMPTY
    hours = (deadline - timezone.now()).total_seconds() / 3600
    if hours < 0:
        return badge(_("%s late") % timesince(deadline), "danger")
    return badge(_("%s left") % timeuntil(deadline), "danger" if hours < 6 else "warning")


def badge(text: object, tone: str = "") -> SafeString:
    """Tones: `success`, `info`, `warning`, `danger`, `test`, or none for grey."""
    return format_html('<span class="badge {}">{}</span>', tone, text)


def progress(done: int, total: int) -> SafeString:
    return format_html(
        '<span class="meter"><progress value="{}" max="{}"></progress>{}</span>',
        done,
        total or 1,
        _("%(done)s of %(total)s") % {"done": number(done), "total": number(total)},
    )


def url_of(row: Model, view: str = "change") -> str:
    """A row's page, or with `view` one of its actions."""
    return reverse(f"admin:{row._meta.app_label}_{row._meta.model_name}_{view}", args=[row.pk])


def link(target: Model | str | None, text: object = "") -> str:
    """To an address, or to a row. A row that has no page is only named."""
    if target is None:
        return EMPTY
    try:
        address = target if isinstance(target, str) else url_of(target)
    except NoReverseMatch:
        return format_html("{}", text or target)
    return format_html('<a class="link" href="{}">{}</a>', address, text or target)


def facts(pairs: Iterable[tuple[object, object]]) -> str:
    """Labels with their values. Those without one are left out."""
    given = [(label, value) for label, value in pairs if value not in (None, "", EMPTY)]
    rows = format_html_join("", "<div><dt>{}</dt><dd>{}</dd></div>", given)
    return format_html('<dl class="facts">{}</dl>', rows) if given else ""


def table(
    headings: Sequence[object], rows: Iterable[Sequence[object]], *, numeric: Sequence[int] = ()
) -> str:
    """`numeric` has the positions of the columns to align on the right."""

    def line(tag: str, cells: Sequence[object]) -> SafeString:
        kinds = ((tag, "amount" if i in numeric else "", cell) for i, cell in enumerate(cells))
        return format_html("<tr>{}</tr>", format_html_join("", '<{0} class="{1}">{2}</{0}>', kinds))

    body = format_html_join("", "{}", ((line("td", row),) for row in rows))
    frame = '<div class="grid-table"><table><thead>{}</thead><tbody>{}</tbody></table></div>'
    return format_html(frame, line("th", headings), body) if body else EMPTY


class _Column:
    """A column or read-only field that takes its heading from the field that it shows."""

    def __init__(self, path: str, label: object, show: Callable[[Any, Any, Any], str]) -> None:
        self.path, self.label, self.show = path, label, show

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, model_admin: Any, owner: type) -> Any:
        if model_admin is None:
            return self
        field = get_fields_from_path(model_admin.model, self.path)[-1]
        read = attrgetter(self.path.replace("__", "."))

        def column(row: Model) -> str:
            try:
                value = read(row)
            except AttributeError:
                return EMPTY
            return self.show(row, value, field)

        heading = self.label or field.verbose_name
        vars(column).update(short_description=heading, admin_order_field=self.path)
        column.__name__ = self.name
        return column


def badge_column(path: str, tones: Mapping[Any, str], label: object = "") -> Any:
    def show(_row: Model, value: Any, field: Any) -> str:
        text = dict(field.flatchoices).get(value, value)
        return badge(text, tones.get(value, "")) if text else EMPTY

    return _Column(path, label, show)


def moment_column(
    path: str, label: object = "", zone: Callable[[Any], tzinfo | None] = lambda _row: None
) -> Any:
    """`zone` gives a row's own time zone, if it has one."""
    return _Column(path, label, lambda row, value, _field: moment(value, zone(row)))


def money_column(path: str, currency: str = "", label: object = "") -> Any:
    """`currency` is the path to the row's currency, if it has one."""

    def show(row: Model, value: Any, _field: Any) -> str:
        code = attrgetter(currency.replace("__", "."))(row) if currency else ""
        return format_html('<span class="amount">{}</span>', money(value, code))

    return _Column(path, label, show)
