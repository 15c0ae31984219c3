"""Forms for actions and pages."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from unfold import widgets

from accounts.actors import Actor
from accounts.console.calls import Call
from accounts.console.scoping import label_of, visible, with_mode

# The first that fits wins.
_CLASSES = (
    (forms.CheckboxInput | forms.CheckboxSelectMultiple, ["tick"]),
    (forms.RadioSelect, ["tick"]),
    (forms.Select, [*widgets.INPUT_CLASSES, "choice"]),
    (forms.Textarea, widgets.TEXTAREA_CLASSES),
    (forms.FileInput, [*widgets.INPUT_CLASSES, "file"]),
    (forms.Widget, widgets.INPUT_CLASSES),
)


class DatePicker(forms.DateInput):
    """The browser's own, which shows a date as its user writes one."""

    input_type = "date"

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__({"class": " ".join(widgets.INPUT_CLASSES), **(attrs or {})}, "%Y-%m-%d")


class MomentPicker(forms.DateTimeInput):
    input_type = "datetime-local"

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        classes = " ".join(widgets.INPUT_CLASSES)
        super().__init__({"class": classes, **(attrs or {})}, "%Y-%m-%dT%H:%M")


class Form(forms.Form):
    sections: Sequence[tuple[Any, Sequence[str]]] = ()
    """Headings, each with its fields' names. Fields that none names come first."""
    folded: Sequence[tuple[Any, Sequence[str]]] = ()
    """Sections that few need. One is open when it has a value or an error."""
    set_apart: Sequence[str] = ()
    """Fields that the page's own template shows."""
    aliases: Mapping[str, str] = {}
    """The field on which a service's problem is shown, by the problem's path."""

    def __init__(self, call: Call, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.label_suffix = ""
        self.call = call
        self.prepare()
        for field in self.fields.values():
            style(field)
            if isinstance(field, forms.ModelChoiceField):
                scope_choices(field, call.actor)

    def prepare(self) -> None:
        """Add, drop or narrow fields and set `initial`, knowing `self.call`."""

    def grouped(self) -> Iterator[tuple[Any, list[forms.BoundField]]]:
        placed = {name for _title, names in (*self.sections, *self.folded) for name in names}
        rest = [name for name in self.fields if name not in placed and name not in self.set_apart]
        return self._bound([("", rest), *self.sections])

    def folded_groups(self) -> Iterator[tuple[Any, list[forms.BoundField], bool]]:
        for title, fields in self._bound(self.folded):
            used = (field for field in fields if not field.field.required)
            has_value = any(field.value() not in (None, "", "unknown") for field in used)
            yield title, fields, has_value or any(field.errors for field in fields)

    def _bound(
        self, sections: Sequence[tuple[Any, Sequence[str]]]
    ) -> Iterator[tuple[Any, list[forms.BoundField]]]:
        for title, names in sections:
            if shown := [self[n] for n in names if n in self.fields and not self[n].is_hidden]:
                yield title, shown


def scope_choices(field: forms.ModelChoiceField, actor: Actor) -> None:
    if field.queryset is not None:
        field.queryset = with_mode(visible(field.queryset, actor))
    plain = type(field).label_from_instance is forms.ModelChoiceField.label_from_instance
    if plain and "label_from_instance" not in vars(field):
        field.label_from_instance = label_of  # type: ignore[assignment]
    if field.empty_label is not None and str(field.empty_label).startswith("---"):
        field.empty_label = _("Select value")


def style(field: forms.Field) -> None:
    widget = field.widget
    if type(widget) is forms.DateInput:
        widget = field.widget = DatePicker(widget.attrs)
    elif type(widget) is forms.DateTimeInput:
        widget = field.widget = MomentPicker(widget.attrs)
    if isinstance(widget, forms.Textarea) and widget.attrs.get("rows") == "10":
        widget.attrs["rows"] = 3
    classes = next(classes for kind, classes in _CLASSES if isinstance(widget, kind))
    widget.attrs.setdefault("class", " ".join(classes))
