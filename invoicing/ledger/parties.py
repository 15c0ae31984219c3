"""The released names of what is now in `invoicing.fiscal.parties`."""

from invoicing.fiscal.parties import clean_buyer, find_client

__all__ = ["clean_buyer", "find_client"]
