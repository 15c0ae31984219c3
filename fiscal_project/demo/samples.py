"""The demo's tenants and locations. Each step is noted, so a restart adds what is missing."""

import secrets
from collections.abc import Iterator
from typing import Any

from django.db import transaction

from accounts.actors import SYSTEM
from accounts.models import Account, Company, Location, User
from accounts.setup.opening import create_location, values_for
from accounts.setup.tenants import create_account
from adapters.profile import Sample
from adapters.registry import REGIMES, regime_class
from adapters.site import Environment
from economics_sync.sample import connect
from fiscal_project.embedded.folder import DataFolder, read_json, write_json
from fiscal_project.embedded.processes import StartupError
from fiscal_project.jobs import run_job
from fiscal_project.regimes import REGIME_JOBS, TOUR
from invoicing.catalogue.sample import stock

OWNER = "owner@example.com"
OPERATOR = "demo-operator"
BOOKS_IN_ECONOMIC = TOUR.sample


def seed(folder: DataFolder) -> dict[str, Any]:
    """The keys, logins and ids for `demo.json`."""
    made = read_json(folder.samples_file)
    if not (made and Account.objects.filter(id=made["account_id"]).exists()):
        _refuse_real_data(folder)
        with transaction.atomic():
            made = _open_accounts()
            write_json(folder.samples_file, made)
    for name, sample in samples():
        ids = made["locations"].setdefault(name, {})
        try:
            _open_location(made["account_id"], name, sample, ids)
        finally:
            write_json(folder.samples_file, made)
    for job in REGIME_JOBS:
        if job.prepares:
            run_job(job.name, force=True)
    return made


def samples() -> Iterator[tuple[str, Sample]]:
    for regime in REGIMES:
        yield from regime_class(regime).profile.samples.items()


def _refuse_real_data(folder: DataFolder) -> None:
    if Company.objects.exclude(environment=Environment.SANDBOX).exists():
        raise StartupError(f"{folder.path} holds real companies. Give the demo another --data-dir.")


def _open_accounts() -> dict[str, Any]:
    owner = {"username": OWNER, "password": secrets.token_hex(12)}
    operator = {"username": OPERATOR, "password": secrets.token_hex(12)}
    merchant = {"name": "Grupo de Ejemplo", "email": OWNER, "password": owner["password"]}
    first = create_account(SYSTEM, merchant)
    second = create_account(
        SYSTEM, {"name": "Otro Comercio de Ejemplo", "email": "other@example.com"}
    )
    User.objects.create_superuser(OPERATOR, password=operator["password"])
    return {
        "account_id": str(first.account.id),
        "api_key": first.test_key,
        "other_api_key": second.test_key,
        "admin": owner,
        "operator": operator,
        "locations": {},
    }


def _open_location(account_id: Any, name: str, sample: Sample, ids: dict[str, str]) -> None:
    if "id" not in ids:
        title = name.replace("_", " ").title()
        location = create_location(SYSTEM, account_id, values_for(sample.issuer, name=title))
        ids.update(id=str(location.id), point_of_sale_id=str(location.points_of_sale.get().id))
    if "client_id" in ids:
        return
    location = Location.objects.get(id=ids["id"])
    if name == BOOKS_IN_ECONOMIC:
        connect(location.company)
    client, product = stock(location, sample)
    ids.update(client_id=str(client.id), product_id=str(product.id))
