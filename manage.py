#!/usr/bin/env python
"""Django's command line. It is `fiscal manage`, so it finds the embedded database by itself."""

import sys

try:
    from fiscal_project.cli import main
except ModuleNotFoundError as error:
    advice = "Run `./run --help` once to make .venv, then `source .venv/bin/activate`."
    sys.exit(f"{error.name} is not installed in this Python. {advice}")

if __name__ == "__main__":
    sys.exit(main(["manage", *sys.argv[1:]]))
