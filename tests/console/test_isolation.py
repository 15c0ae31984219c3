"""Goes through every address there is, so a new page or route is tried without being listed."""

import re
from io import BytesIO
from zipfile import ZipFile

from django.apps import apps
from django.contrib import admin
from django.test import Client
from django.urls import get_resolver, reverse

from accounts.console.pages import PAGES
from accounts.models import Account, Company
from fiscal_project.schedule import install_schedule
from tests.console.world import MARK, fill, fingerprint, row_of
from tests.support.accounts import Api, LocationFactory

OPEN_PAGES = {"login", "admin_password_reset", "set_password"}
OWN_BUSINESS = {"logout", "password_change", "password_change_done", "language", "second_step"}
OPERATORS = ("django_celery_beat_", "accounts_subscription", "accounts_blocked", "accounts_machine")
OWNERS = ("setup", "accounts_apikey", "accounts_webhook", "accounts_user")
FINANCE_MAY = {
    "accounts_mail_resend",
    "economics_sync_economicsconnection_test",
    "economics_sync_economicsupload_let_go",
    "economics_sync_economicsupload_retry",
    "economics_sync_economicsupload_upload_again",
    "invoicing_invoice_pay",
    "invoicing_invoice_retry_economics",
    "invoicing_payment_reverse",
}
ACCOUNTANT_MAY_IN_SET_UP = {
    "accounts_alert_dismiss",
    "accounts_location_test_connection",
    "accounts_location_test_sale",
    "accounts_mail_resend",
}
OPEN_ROUTES = {"v1/openapi.json"}
RESOURCES = {
    "accounts": "accounts.Account",
    "api-keys": "accounts.ApiKey",
    "archives": "invoicing.JournalArchive",
    "authority-notifications": "invoicing.AuthorityNotification",
    "certificates": "accounts.Certificate",
    "clients": "invoicing.Client",
    "companies": "accounts.Company",
    "connections": "economics_sync.EconomicsConnection",
    "deliveries": "accounts.WebhookDelivery",
    "entries": "invoicing.JournalEntry",
    "events": "contingency.ContingencyEvent",
    "invoices": "invoicing.Invoice",
    "locations": "accounts.Location",
    "lotes": "contingency.Lote",
    "payments": "invoicing.Payment",
    "periods": "contingency.ContingencyPeriod",
    "points-of-sale": "accounts.PointOfSale",
    "products": "invoicing.Product",
    "reports": "invoicing.JournalReport",
    "tax-rules": "invoicing.TaxRule",
    "taxes": "invoicing.Tax",
    "transactions": "invoicing.Invoice",
    "webhooks": "accounts.WebhookEndpoint",
}
METHODS = ("GET", "POST", "PATCH", "PUT", "DELETE")


def test_strangers_other_accounts_and_lesser_roles_are_kept_out(
    account, api, other_api, signed_in, open_location, sell, run_job
):
    fill(account, api, open_location, sell, run_job)
    install_schedule()
    LocationFactory(company__account=other_api.account)
    pages, routes = list(admin_pages(account)), list(api_routes(account))
    people = {role: signed_in(role) for role in ("owner", "accountant", "finance", "viewer")}
    neighbour, live_key = signed_in(account=other_api.account), Api.of(account, live=True)
    assert len(pages) > 250
    assert len(routes) > 80
    before = fingerprint()

    faults = [
        *strangers_in(pages),
        *neighbours_in(pages, neighbour, account),
        *roles_in(pages, people),
        *callers_in(routes, api, other_api, live_key),
    ]

    assert faults == []
    assert fingerprint() == before


class Page:
    def __init__(self, name, path, model_admin=None, row=None):
        self.name, self.path, self.model_admin, self.row = name, path, model_admin, row
        prefix = (
            f"{model_admin.opts.app_label}_{model_admin.opts.model_name}_" if model_admin else ""
        )
        self.view = name.removeprefix(prefix)
        action = model_admin.console_actions.get(self.view) if model_admin else None
        self.is_action = action is not None
        self.writes = action.writes if action else self.view in ("add", "delete")

    def __str__(self):
        return self.name


def patterns(entries, prefix=""):
    for entry in entries:
        if hasattr(entry, "url_patterns"):
            yield from patterns(entry.url_patterns, prefix + str(entry.pattern))
        else:
            yield prefix + str(entry.pattern), entry


def admin_pages(account):
    admins = {
        f"{m._meta.app_label}/{m._meta.model_name}/": a for m, a in admin.site._registry.items()
    }
    examples = {
        "app_label": "invoicing",
        "company_id": row_of(Company, account).id,
        "content_type_id": 1,
        "environment": "sandbox",
        "kind": "client",
        "object_id": 1,
        "regime": "italy",
        "token": "a-b",
        "uidb64": "MQ",
    }
    for route, pattern in patterns(admin.site.get_urls()):
        if pattern.name is None or pattern.name in OWN_BUSINESS:
            continue
        model_admin = next(
            (each for start, each in admins.items() if route.startswith(start)), None
        )
        arguments = {name: examples[name] for name in pattern.pattern.regex.groupindex}
        row = None
        if model_admin and "object_id" in arguments:
            model = model_admin.model
            is_ours = hasattr(model._default_manager, "visible_to")
            row = row_of(model, account) if is_ours else model._default_manager.first()
            arguments["object_id"] = row.pk if row else 1
        yield Page(
            pattern.name, reverse(f"admin:{pattern.name}", kwargs=arguments), model_admin, row
        )


def strangers_in(pages):
    stranger = Client()
    for page in pages:
        reply = stranger.post(page.path)
        is_turned_away = reply.status_code == 302 and reply.url.startswith("/admin/login/")
        if is_turned_away == (page.name in OPEN_PAGES):
            yield f"A stranger got {reply.status_code} from {page}"


def neighbours_in(pages, neighbour, account):
    asking = {"company": row_of(Company, account).id, "term": MARK[:4]}
    for page in pages:
        if page.row:
            replies = [neighbour.get(page.path), neighbour.post(page.path, {"post": "yes"})]
            if any(reply.status_code not in (403, 404) for reply in replies):
                yield f"Another account reached {page}"
            continue
        replies = [neighbour.get(page.path, follow=True)]
        if page.name in PAGES or page.is_action:
            replies.append(neighbour.get(page.path, asking))
        if page.view == "changelist":
            replies += prying(page, neighbour, account)
        if any(MARK.encode() in unpacked(reply) for reply in replies):
            yield f"Another account read ours on {page}"


def prying(page, client, account):
    """A list's search and bulk actions, and the autocomplete of each of its relations."""
    opts = page.model_admin.opts
    replies = [client.get(page.path, {"q": MARK[:4]})] if page.model_admin.search_fields else []
    for field in opts.concrete_fields:
        if field.is_relation:
            asked = {
                "app_label": opts.app_label,
                "model_name": opts.model_name,
                "field_name": field.name,
            }
            replies.append(client.get(reverse("admin:autocomplete"), asked))
    return replies + ticking(page, client, account)


def ticking(page, client, account):
    if page.name.startswith(OPERATORS):
        return []
    actions = page.model_admin.console_actions
    bulk = ["delete_selected", *(name for name in actions if actions[name].place == "bulk")]
    ticked = {
        "_selected_action": row_of(page.model_admin.model, account).pk,
        "_confirmed": 1,
        "post": 1,
    }
    return [client.post(page.path, {"action": name, **ticked}) for name in bulk]


def roles_in(pages, people):
    """Only the viewer posts. The others are told by a GET whether they would be let in."""
    for page in pages:
        if page.name in OPEN_PAGES or not (page.model_admin or page.name in PAGES):
            continue
        for role, client in people.items():
            if may(role, page) is False:
                reply = (client.post if page.writes else client.get)(page.path)
                if reply.status_code not in (403, 404):
                    yield f"The {role} got {reply.status_code} from {page}"
        if page.view in ("changelist", "change") and may("owner", page) is not False:
            # The control: these rows and pages do exist.
            status = people["owner"].get(page.path, follow=True).status_code
            if status != 200:
                yield f"The owner got {status} from {page}"
            if page.view == "changelist":
                ticking(page, people["viewer"], people["viewer"].user.account)
            else:
                people["viewer"].post(page.path)


def may(role, page):
    """The rules of docs/accountants.md. None: either would do."""
    if page.name.startswith(OPERATORS):
        return False
    if role == "owner":
        return None
    if page.name.startswith(OWNERS):
        return False
    if page.name.startswith("import_"):
        return role == "accountant"
    if not page.writes:
        return None
    if role == "accountant":
        return not page.name.startswith("accounts_") or page.name in ACCOUNTANT_MAY_IN_SET_UP
    return role == "finance" and page.name in FINANCE_MAY


def api_routes(account):
    def id_for(match):
        model = apps.get_model(RESOURCES[match[1]])
        row = account if model is Account else row_of(model, account)
        if match[1] == "locations":
            row = model.objects.get(company__account=account, company__regime="verifactu")
        if match[1] == "transactions":
            row = model.objects.filter(account=account, from_till=True).earliest("created_at")
        return f"{match[1]}/{row.pk}"

    for route, _pattern in patterns(get_resolver().url_patterns):
        if route.startswith("v1/") and route not in OPEN_ROUTES:
            path = re.sub(r"([\w-]+)/<uuid:\w+>", id_for, route)
            yield "/" + re.sub("<.*?>", "example", path), "<uuid:" in route


def unpacked(reply):
    content = reply.getvalue()
    if not content.startswith(b"PK"):
        return content
    archive = ZipFile(BytesIO(content))
    return b"".join(map(archive.read, archive.namelist()))


def callers_in(routes, api, other_api, live_key):
    for path, names_a_row in routes:
        if (status := Api().get(path).status_code) not in (401, 405):
            yield f"A caller without a key got {status} from {path}"
        if not names_a_row:
            if MARK.encode() in unpacked(other_api.get(path)):
                yield f"Another account read ours at {path}"
            continue
        if api.get(path).status_code == 404:
            yield f"Its own account does not find {path}"
        outsiders = [other_api] if path.startswith("/v1/accounts/") else [other_api, live_key]
        for caller in outsiders:
            statuses = {caller.request(method, path, {}).status_code for method in METHODS}
            if not statuses <= {403, 404, 405} or statuses == {405}:
                yield f"Another account or mode got {statuses} from {path}"
