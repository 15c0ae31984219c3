"""Authorities' errors in plain words."""
