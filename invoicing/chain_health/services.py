"""Checking a company's chains, and what a person can do about a fault."""

import math
from datetime import datetime

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts import audit
from accounts.actors import Actor
from accounts.errors import Conflict
from accounts.models import Company
from accounts.notifications.events import publish_many
from accounts.routes.shapes import LocationSerializer, show
from accounts.sites import regime_for
from adapters.contract import Regime
from adapters.document import Facts
from adapters.errors import Invalid, ServiceError
from adapters.oversight import Consultable, Installed, Software
from adapters.wire import Wire
from invoicing.chain_health import comparing, faults
from invoicing.chain_health.models import ChainFault, ChainHealth
from invoicing.chain_health.recomputing import recompute

Kind = ChainFault.Kind

_FOUND_LOCALLY = Q(kind__in=[Kind.ALTERED, Kind.BROKEN, Kind.DIFFERS])


def watched() -> QuerySet[ChainHealth]:
    return ChainHealth.objects.select_related("company__account")


def check(health: ChainHealth, *, every_month: bool = False, seconds: float = math.inf) -> None:
    """Call it outside any transaction. `seconds` limits the wait for the authority."""
    _recompute(health)
    regime = _regime_of(health.company)
    if isinstance(regime, Consultable):
        since = (not every_month and health.compared_at) or health.company.created_at
        _compare(health, regime, since, Wire(budget=seconds))


def current_chain(company: Company) -> str:
    return _installed(company).current_chain()


def software_of(company: Company) -> Software | None:
    try:
        return _installed(company).software()
    except Invalid:
        return None


def installation_in(chain_key: str) -> str:
    return chain_key.partition(":")[2]


def needs_new_installation(health: ChainHealth) -> bool:
    fatal = health.open_faults.filter(kind__in=ChainFault.ENDS_A_CHAIN)
    return fatal.filter(chain_key=current_chain(health.company)).exists()


@transaction.atomic
def start_new_installation(actor: Actor, health: ChainHealth, *, reason: str) -> str:
    """Later documents begin a new chain and new series. Those made so far are still delivered."""
    company = Company.objects.select_for_update(no_key=True).get(id=health.company_id)
    closed = current_chain(company)
    configure(actor, company, _installed(company).next_installation(timezone.now()))
    recovery = {
        "previous_installation": installation_in(closed),
        "installation": installation_in(current_chain(company)),
        "reason": reason,
        "faults": _close_faults(health),
    }
    audit.record(actor, "chain.installation_started", health, changes=recovery)
    locations = company.locations.prefetch_related("points_of_sale")
    publish_many(
        company,
        "location.chain_recovered",
        lambda: ({**show(LocationSerializer, each), "recovery": recovery} for each in locations),
    )
    return str(recovery["installation"])


@transaction.atomic
def acknowledge(actor: Actor, health: ChainHealth, *, reason: str) -> None:
    """Close the faults that leave the current chain fit to go on."""
    faults.lock(health)
    if needs_new_installation(health):
        message = _("The current chain is affected. Start a new installation instead.")
        raise Conflict("new_installation_needed", message)
    changes = {"reason": reason, "faults": _close_faults(health)}
    audit.record(actor, "chain.faults_acknowledged", health, changes=changes)


def configure(actor: Actor, company: Company, settings: Facts) -> None:
    """Change the settings of a locked company."""
    before = audit.snapshot(company)
    company.country_config.update(settings)
    audit.save_changed(actor, "company.updated", company, before)


def _recompute(health: ChainHealth) -> None:
    health.checked_at = timezone.now()
    results = {
        chain.key: recompute(chain, *health.sound.get(chain.key, ()))
        for chain in health.company.chains.all()
    }
    health.sound = {key: [each.sound_links, each.seal] for key, each in results.items()}
    found = (finding for each in results.values() for finding in each.findings)
    faults.keep(health, found, covered=_FOUND_LOCALLY)
    health.save(update_fields=["checked_at", "sound"])


def _compare(health: ChainHealth, authority: Consultable, since: datetime, wire: Wire) -> None:
    company, started = health.company, timezone.now()
    in_doubt = health.open_faults.exclude(period="").values_list("period", flat=True).distinct()
    try:
        for period in sorted({*comparing.periods_since(company, since), *in_doubt}):
            found = comparing.compare(company, authority, period, wire)
            faults.keep(health, found, covered=Q(period=period))
    except ServiceError as error:
        health.comparison_error = str(error)
    else:
        health.compared_at, health.comparison_error = started, ""
    health.keep_messages(health.comparison_error)
    health.save(update_fields=["compared_at", "comparison_error", "kept_messages"])


def _close_faults(health: ChainHealth) -> int:
    faults.lock(health)
    closed = health.open_faults.update(acknowledged_at=timezone.now())
    faults.update_alert(health)
    return closed


def _regime_of(company: Company) -> Regime:
    return regime_for(company.points_of_sale.select_related("location").earliest("number"))


def _installed(company: Company) -> Installed:
    regime = _regime_of(company)
    assert isinstance(regime, Installed), "Only such a company has a ChainHealth."
    return regime
