"""Trying a test location out from the console, before any till is connected."""
