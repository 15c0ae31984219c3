"""The subcommands of `fiscal`. Each takes the parsed arguments and returns an exit code."""
