#!/usr/bin/env python
"""Django's command line. It is `fiscal manage`, so it finds the embedded database by itself."""

import sys

from fiscal_project.cli import main

if __name__ == "__main__":
    sys.exit(main(["manage", *sys.argv[1:]]))
