"""ARCA's login service (WSAA) and invoicing service (WSFEv1)."""

from sandbox.argentina.service import Arca

SERVICES = [Arca]
