"""Visma e-conomic, as far as booking invoices needs it."""

from sandbox.economic.service import Economic

SERVICES = [Economic]
