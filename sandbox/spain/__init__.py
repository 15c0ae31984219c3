"""What the simulated Spanish authorities have in common. It serves nothing by itself."""

SERVICES = ()
