"""Settings of the console. It may extend the lists of `base` in place."""
