"""Duties that the engine can do for any regime whose adapter has the matching contract."""

from django.utils.translation import gettext_lazy as _

from fiscal_project.regimes.parts import DAY, HOUR, Entry, Feature, Job

OUTAGE_PERIODS = Feature(
    urls="contingency.urls",
    menu=(
        Entry(
            _("Outages"),
            "cloud_off",
            ["contingency.ContingencyPeriod", "contingency.ContingencyEvent", "contingency.Lote"],
        ),
    ),
)
"""For a regime that registers a procedure with `contingency.periods`."""

CHAIN_HEALTH = Feature(
    receivers="invoicing.chain_health.receivers",
    jobs=(Job("chains", DAY, "invoicing.chain_health.jobs:check_chains", _("Checks the chains")),),
    urls="invoicing.chain_health.urls",
    menu=(Entry(_("Chains"), "link", ["invoicing.ChainHealth", "invoicing.ChainFault"]),),
    checks={"Chains": "invoicing.chain_health.checks:chains"},
)
"""See `adapters.oversight`."""

PUSHED_VERDICTS = Feature(
    jobs=(
        Job(
            "verdicts",
            HOUR,
            "invoicing.inbound.jobs:watch_verdicts",
            _("Watches for overdue verdicts"),
        ),
    ),
    urls="invoicing.inbound.urls",
)
"""See `adapters.inbound`."""

TILL_JOURNAL = Feature(
    receivers="invoicing.journal.receivers",
    jobs=(
        Job("closings", HOUR, "invoicing.journal.jobs:close_due", _("Closes the till journals")),
    ),
    urls="invoicing.journal.urls",
    menu=(
        Entry(
            _("Till journal"),
            "menu_book",
            ["invoicing.JournalEntry", "invoicing.JournalArchive", "invoicing.JournalReport"],
        ),
    ),
    checks={"Journals": "invoicing.journal.checks:journals"},
)
"""See `adapters.till_journal`."""
