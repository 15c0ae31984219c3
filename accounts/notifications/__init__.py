"""Webhooks and mail: rows written with their cause, and sent afterwards."""
