"""The frame of the console. Every `admin` module of a package or subpackage is built on it.

    from accounts import console

    @admin.register(Lote)
    class LoteAdmin(console.ModelAdmin):
        view_permission = console.READ        # the default
        change_permission = console.BOOKKEEP  # add_, change_ and delete_ default to NOBODY
        list_display = ("number", "state_badge", "sent")
        list_filter = ("state", "company", "created_at")
        list_select_related = ("company",)

        state_badge = console.badge_column("state", {"failed": "danger", "done": "success"})
        sent = console.moment_column("sent_at")

        @console.row_action(_("Close"), console.BOOKKEEP, form=CloseForm, when=is_open)
        def close(self, call: console.Call) -> str:
            close_lote(call.actor, call.row, **call.data)
            return _("The lote is closed.")

Scope. Lists, filters, autocomplete, form choices, history and actions see only what
`visible_to(actor)` gives, and a model without it is the operator's. Test data is marked in lists
and on pages. Who may do what is in `roles`; a suspended or cancelled account only reads.

Actions. `row_action` is a button on a row's page (`admin:<app>_<model>_<method>`, with the row's
id), `list_action` one above the list (the same name, no id), and `bulk_action` works on the ticked
`call.rows`. With `form` or `confirm` the action gets a page. It runs outside any transaction, and
returns a sentence, a response (`download`, `show`, a redirect) or None. If its service wrote no
audit entry about the row, the frame writes one. `writes=False` is for downloads and other reads.

A higher package adds an action with `@extends(Invoice)`, and events with `@timeline_of(Invoice)`.

Refusals. `Invalid`, `ServiceError`, `Conflict`, `Forbidden` and `NotFound` become field errors or
sentences, in actions and in `save_model`. That runs in a transaction and by default saves with an
audit entry: override it to call a service, and use a `list_action` for one that needs the network.

Forms. Subclass `Form`; widgets are styled and model choices scoped. `prepare` sees `self.call`.
`regime_fields` turns a regime's declarations into form fields.

Other pages. `@page("reports/sales/", "sales_report", READ)` on a function of a `Call` makes
`admin:sales_report`. It returns `render(...)` of a template that extends `console/page.html`, which
may include `console/form.html`. The sidebar is in `fiscal_project.console.navigation`.

Display. `badge`, `money`, `number`, `percent`, `moment`, `day`, `countdown`, `progress`, `link`,
`facts` and `table` escape what they are given, and suit columns and read-only fields. `console.css`
has the classes for templates: `card`, `cards`, `button`, `note`, `muted`.

Tests. `tests/support/console.py` has `signed_in(role)`; `tests/support/browser.py` has `visit`.
"""

from accounts.console.actions import bulk_action, list_action, row_action
from accounts.console.calls import Call
from accounts.console.display import (
    badge,
    badge_column,
    countdown,
    day,
    facts,
    link,
    moment,
    moment_column,
    money,
    money_column,
    number,
    percent,
    progress,
    table,
    url_of,
)
from accounts.console.extensions import Event, extends, timeline_of
from accounts.console.forms import Form
from accounts.console.model_admin import ModelAdmin, StackedInline, TabularInline
from accounts.console.owned import OwnedForm
from accounts.console.pages import download, download_file, page, render, show
from accounts.console.refusals import REFUSALS, add_refusal, sentence
from accounts.console.roles import (
    BOOKKEEP,
    COLLECT,
    MANAGE,
    NOBODY,
    OPERATE,
    READ,
    Permission,
)
from accounts.console.scoping import actor_of, visible
from accounts.console.sheets import Card, SheetAdmin
from accounts.messages import translated

__all__ = [
    "BOOKKEEP",
    "COLLECT",
    "MANAGE",
    "NOBODY",
    "OPERATE",
    "READ",
    "REFUSALS",
    "Call",
    "Card",
    "Event",
    "Form",
    "ModelAdmin",
    "OwnedForm",
    "Permission",
    "SheetAdmin",
    "StackedInline",
    "TabularInline",
    "actor_of",
    "add_refusal",
    "badge",
    "badge_column",
    "bulk_action",
    "countdown",
    "day",
    "download",
    "download_file",
    "extends",
    "facts",
    "link",
    "list_action",
    "moment",
    "moment_column",
    "money",
    "money_column",
    "number",
    "page",
    "percent",
    "progress",
    "render",
    "row_action",
    "sentence",
    "show",
    "table",
    "timeline_of",
    "translated",
    "url_of",
    "visible",
]
