"""Watches the chains of installations. A fault alerts, and never stops a sale or edits a row."""
