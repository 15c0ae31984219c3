"""Simulated outside services, written from their specifications and never from our adapters."""
