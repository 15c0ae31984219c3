"""Books every finalized invoice in e-conomic, exactly once and in the background."""
