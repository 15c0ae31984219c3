"""Verdicts that an authority pushes to us, or that a person uploads."""
