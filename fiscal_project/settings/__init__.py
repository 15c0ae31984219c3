"""Every setting comes from the environment. docs/operating.md lists the variables."""

# ruff: noqa: F403, I001
from fiscal_project.settings.base import *
from fiscal_project.settings.api import *
from fiscal_project.settings.console import *
