"""Tenants, their taxpayers and credentials, and the conventions that the whole API shares."""
