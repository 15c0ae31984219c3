#!/usr/bin/env python
"""Django's command line."""

import os
import sys
import warnings

from django.core.management import execute_from_command_line

if __name__ == "__main__":
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fiscal_project.settings")
    warnings.filterwarnings("ignore", "Got an error checking a consistent migration history")
    execute_from_command_line(sys.argv)
