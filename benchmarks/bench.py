"""`fiscal bench`: drives the real server over HTTP. docs/performance.md gives the method."""

import json
import os
import platform
import sys
import time
from argparse import ArgumentParser
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from benchmarks.clients import Json
from benchmarks.rig import rig
from fiscal_project.embedded.stack import Layout

PARTS = ("outage", "drain", "selling", "peer", "growth", "limits")


def main(argv: Sequence[str]) -> int:
    parser = ArgumentParser(prog="fiscal bench", description="Measures speed and memory.")
    parser.add_argument(
        "--quick", action="store_true", help="smaller sizes; by default selling alone"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--only", choices=PARTS, action="append", help="run just this part")
    parser.add_argument("--data-dir", type=Path, help="an empty folder in which to keep the data")
    arguments = parser.parse_args(argv)
    wanted = arguments.only or (["selling"] if arguments.quick else PARTS)

    figures: Json = {"quick": arguments.quick, "cores": os.cpu_count(), "cpu": platform.machine()}
    with rig(Layout(beat=False), arguments.data_dir) as running:
        from benchmarks.measures import FULL, QUICK, Bench

        bench = Bench(running, QUICK if arguments.quick else FULL)
        for part in (part for part in PARTS if part in wanted):
            print(f"Measuring {part}…", end="", file=sys.stderr, flush=True)
            started = time.monotonic()
            figures.update(getattr(bench, part)())
            print(f" {time.monotonic() - started:.0f} s", file=sys.stderr)
    figures = _rounded(figures)
    print(json.dumps(figures) if arguments.json else "\n".join(_as_lines(figures)))
    return 0


def _rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _rounded(each) for name, each in value.items()}
    return round(value, 3 if value < 10 else 1) if isinstance(value, float) else value


def _as_lines(figures: Json, indent: str = "") -> list[str]:
    lines = []
    for name, value in figures.items():
        label = indent + (name if "/" in name else name.replace("_", " "))
        if isinstance(value, dict):
            lines += [label, *_as_lines(value, indent + "  ")]
        else:
            lines.append(f"{label:<48} {value}")
    return lines
