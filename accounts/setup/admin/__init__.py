"""The console's set-up pages."""

from accounts.setup.admin import audit_log, certificates, keys, opening, taxpayers, tenants

__all__ = ["audit_log", "certificates", "keys", "opening", "taxpayers", "tenants"]
