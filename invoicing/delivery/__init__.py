"""Gets fiscal records to their authority exactly once, whatever fails on the way."""
