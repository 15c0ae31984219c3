"""The server as a whole: settings, URLs, jobs, monitoring and the `fiscal` command."""
