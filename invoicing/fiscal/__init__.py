"""Turns an invoice into its fiscal record: numbers, chain links and signed versions."""
