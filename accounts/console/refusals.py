"""A service's refusal, as a sentence or as errors on a form's fields."""

import re

from django.core.exceptions import ValidationError
from django.forms import BaseForm
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from accounts.console.regime_fields import with_labels
from accounts.encryption import KeyMissing
from accounts.errors import Conflict, Forbidden, NotFound
from accounts.messages import translated
from adapters.errors import Invalid, Problem, ServiceError, SetupProblem

REFUSALS = (Invalid, ServiceError, Conflict, Forbidden, NotFound, KeyMissing, ValidationError)

LINE_PATH = re.compile(r"(?:line_)?items\[(\d+)\]\.?(.*)")


def sentence(error: Exception) -> str:
    match error:
        case Invalid():
            return " ".join(_placed(problem) for problem in error.problems[:10])
        case ValidationError():
            return " ".join(error.messages)
        case SetupProblem():
            return _("The set-up needs attention: %s") % _readable(error)
        case ServiceError():
            return _("The service did not answer. Try again in a while. (%s)") % _readable(error)
    return str(error)


def add_refusal(form: BaseForm, error: Exception) -> None:
    """A problem at `country_config.nit` lands on the field of that name, or else on `nit`."""
    if not isinstance(error, Invalid):
        form.add_error(None, sentence(error))
        return
    aliases = getattr(form, "aliases", {})
    for problem in error.problems:
        if hasattr(form, "place") and form.place(problem):
            continue
        path = problem.field
        names = [aliases.get(path), path, path.replace(".", "_"), path.removesuffix("_id")]
        if "[" not in path:
            names.append(path.rpartition(".")[2])
        name = next((n for n in names if n in form.fields and not form[n].is_hidden), None)
        form.add_error(name, _readable(problem.message) if name else _placed(problem))


def _readable(message: object) -> str:
    return with_labels(translated(message))


def _placed(problem: Problem) -> str:
    place = _words(problem.field)
    if line := LINE_PATH.fullmatch(problem.field):
        parts = (_("Line %s") % (int(line[1]) + 1), _words(line[2]))
        place = ", ".join(filter(None, parts))
    message = _readable(problem.message)
    return f"{capfirst(place)}: {message}" if place else message


def _words(path: str) -> str:
    """Most field names are also labels in the catalogue."""
    name = path.rpartition(".")[2].partition("[")[0]
    words = (name if name.endswith("tax_id") else name.removesuffix("_id")).replace("_", " ")
    return _(words) if words else ""
