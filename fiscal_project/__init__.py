"""The server as a whole: settings, URLs, jobs, monitoring and the `fiscal` command."""

import gc

# At Python's default of 700, loading Django and serving a sale both spend much time collecting.
gc.set_threshold(20_000)
