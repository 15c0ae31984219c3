import sys

from fiscal_project.cli import main

sys.exit(main())
