"""Run one suite and print its table: python -m benchmarks SUITE. docs/benchmarks.md has the method."""

import argparse
from importlib import import_module
from pathlib import Path

SUITES = (
    "profit",
    "mesh",
    "rwa",
    "live",
    "protection",
    "sharing",
    "grooming",
    "restoration",
    "upgrades",
    "explain",
    "loose_side",
    "curve",
    "packing",
    "speed",
    "waiting",
    "scale",
    "fairness",
    "sweep",
    "growth",
    "gnpy",
)

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("suite", choices=SUITES, nargs="?", default="profit")
parser.add_argument("folder", type=Path, nargs="?", help="scenarios to use in place of the seeded ones")
parser.add_argument("--time-limit", type=float, help="for our runs (default 10; packing 60)")
parser.add_argument("--peer-limit", type=float, default=60, help="for CP-SAT and HiGHS; 0 leaves them out")
parser.add_argument("--seeds", type=int, default=3, help="our figure is the median over this many")

if __name__ == "__main__":
    arguments = parser.parse_args()
    import_module(f"benchmarks.{arguments.suite}").run(arguments)
