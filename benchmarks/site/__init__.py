"""The product's own Django site, plus the baseline view and the switch for a safeguard."""
