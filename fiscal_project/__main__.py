import os
import sys

if sys.argv[1:2] != ["test"]:
    sys.exit("Usage: fiscal test [ARGUMENTS]")
os.execv(sys.executable, [sys.executable, "-m", "pytest", *(sys.argv[2:] or ["-n", "2"])])
