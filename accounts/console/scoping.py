"""What a signed-in person may see, and which of it is test data."""

from typing import Any

from django.contrib.admin.utils import get_fields_from_path
from django.core.exceptions import FieldDoesNotExist
from django.db.models import BooleanField, ExpressionWrapper, Model, Q, QuerySet
from django.utils.translation import gettext as _

from accounts.actors import Actor
from accounts.callers import console_actor
from adapters.site import Environment

actor_of = console_actor


def visible(rows: "type[Model] | QuerySet", actor: Actor) -> QuerySet:
    """A model that names no owner is the operator's alone."""
    queryset: Any = rows if isinstance(rows, QuerySet) else rows._default_manager.all()
    if actor.sees_all_accounts:
        return queryset.all()  # type: ignore[no-any-return]
    if hasattr(queryset, "visible_to"):
        return queryset.visible_to(actor)  # type: ignore[no-any-return]
    manager = queryset.model._default_manager
    own = manager.visible_to(actor) if hasattr(manager, "visible_to") else manager.none()
    return queryset.filter(pk__in=own.values("pk"))  # type: ignore[no-any-return]


def test_data(model: type[Model]) -> Q | None:
    """Selects the rows that have no legal effect. None: the model has no mode."""
    if _has_path(model, "live"):
        return Q(live=False)
    path = f"{getattr(model, 'company_path', 'company__')}environment"
    if _has_path(model, path):
        return Q(**{f"{path}__in": (Environment.SANDBOX, Environment.AUTHORITY_TEST)})
    return None


def with_mode(rows: QuerySet) -> QuerySet:
    """Gives each row `is_test_data`, where its model has a mode."""
    condition = test_data(rows.model)
    if condition is None or "is_test_data" in rows.query.annotations:
        return rows
    marked: QuerySet = rows.annotate(is_test_data=ExpressionWrapper(condition, BooleanField()))
    return marked


def is_test_data(row: Model) -> bool:
    condition = test_data(type(row))
    return condition is not None and type(row)._base_manager.filter(condition, pk=row.pk).exists()


def label_of(row: Model) -> str:
    """For choices, where a company and its sandbox twin have one name."""
    return _("%s (test)") % row if getattr(row, "is_test_data", False) else str(row)


def _has_path(model: type[Model], path: str) -> bool:
    try:
        get_fields_from_path(model, path)
    except FieldDoesNotExist:
        return False
    return True
