"""`fiscal demo`: the whole stack with sample data, and a tour of an outage."""
