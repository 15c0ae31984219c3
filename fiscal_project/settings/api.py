"""Settings of the REST API. It may extend the lists of `base` in place."""
