"""One mechanism for each job: leases in `accounts.leases`, and queries in the ORM."""

import re

from tests.support import ROOT

PACKAGES = ("accounts", "contingency", "economics_sync", "fiscal_project", "invoicing")
RAW_SQL = r"\bsql\.(fetch|execute)\b|accounts\.sql import|cursor\(|RawSQL|\.raw\(|\.extra\(|psycopg\.connect"  # noqa: E501
LEASE_WRITTEN_OR_FILTERED = r"\b(leased|renewing)_until(=|__| = (?!models\.))"

# The times are the process's CPU for one call, as SQL and in the ORM. A whole sale takes 10 ms.
MAY_USE_SQL = {
    "accounts/sql.py": "Runs the statements of the others.",
    # Locks and atomic counters
    "accounts/api/authentication.py": "Counts the request in the statement that finds its key.",
    "accounts/api/claims.py": "The advisory lock on an idempotency key, and the row it guards.",
    "accounts/api/limits.py": "The rate limit's counter, and making its table unlogged.",
    "accounts/billing/usage.py": "Reads and deletes request counters in one step, so none is lost.",
    "invoicing/chains.py": "Locks a chain, and moves its head in the statement that adds a link.",
    "invoicing/fiscal/counters.py": "Gapless counters, behind an advisory lock.",
    "invoicing/imports/services.py": "An advisory lock on a company's imports.",
    # Hot spots on a sale's way
    "accounts/audit.py": "Every sale's audit entry: 0.05 ms, not 0.20.",
    "accounts/notifications/events.py": "Every sale looks for subscribers: 0.04 ms, not 0.42.",
    "accounts/sites.py": "Every sale's till and certificates: 0.16 ms, not 1.33.",
    "accounts/tokens.py": "Reads the token for each call to an authority: 0.03 ms, not 0.27.",
    "contingency/periods.py": "A sale locks its till's outage period: 0.03 ms, not 0.37.",
    "economics_sync/queueing.py": "Every sale queues its uploads, by one INSERT from a SELECT.",
    "invoicing/bulk.py": "Stores every sale's rows, a drain's verdicts and an import's rows.",
    "invoicing/notifications/receipts.py": "Each accepted sale's address: 0.07 ms, not 0.46.",
    # What the ORM cannot express
    "fiscal_project/celery.py": "Empties the broker's table, which has no model.",
    "fiscal_project/commands/backups.py": "Looks into the database that a backup is restored to.",
    "fiscal_project/embedded/postgres.py": "Creates databases before Django starts.",
    "fiscal_project/monitoring/readiness.py": "Pings a database that may have no tables yet.",
    "invoicing/journal/checks.py": "Sets a transaction's isolation level.",
}


def modules_with(pattern):
    return {
        str(path.relative_to(ROOT))
        for package in PACKAGES
        for path in (ROOT / package).rglob("*.py")
        if "migrations" not in path.parts and re.search(pattern, path.read_text(), re.IGNORECASE)
    }


def test_raw_sql_is_used_only_for_a_stated_reason():
    assert modules_with(RAW_SQL) == set(MAY_USE_SQL)


def test_only_the_lease_module_takes_or_ends_a_lease():
    assert modules_with(LEASE_WRITTEN_OR_FILTERED) == {
        "accounts/leases.py",
        # Ends the lease in the statement that stores a sale's reply, to save a query.
        "accounts/api/claims.py",
        # Starts an upload afresh, and so forgets that an earlier lease ran out.
        "economics_sync/retries.py",
    }
