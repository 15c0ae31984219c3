"""`fiscal bench` and `fiscal chaos`. Each runs a private stack on loopback, and ends."""
