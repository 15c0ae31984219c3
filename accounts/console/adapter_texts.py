"""Where release 1.0.0 had `translated`."""

from accounts.messages import translated

__all__ = ["translated"]
