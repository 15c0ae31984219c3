"""Names that release 1.0.0 had here."""

from accounts.messages import translated

__all__ = ["LONGEST", "translated"]

LONGEST = 600
"""The longest text that 1.0.0 translated. There is no limit now."""
