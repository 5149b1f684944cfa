"""Prints the day planner's tables of docs/performance.md. Exits with 1 if a target is missed."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable

from benchmarks.sites import quality, speed
from benchmarks.sites.cases import SHARED

PARTS = ("cost", "shortfall", "bills", "weeks", "year", "growth")


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.sites", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--random", type=int, default=32, help="how many random sites of each kind")
    parser.add_argument("--seed", type=int, default=0, help="of the first random site")
    parser.add_argument("--seconds", type=float, default=10, help="time limit of each programme")
    options = parser.parse_args()
    if not SHARED.is_dir():
        print(f"This needs the reference data in {SHARED}.", file=sys.stderr)
        return 2
    seeds = range(options.seed, options.seed + options.random)
    parts: dict[str, Callable[[], bool]] = {
        "cost": lambda: quality.cost(seeds, options.seconds),
        "shortfall": lambda: quality.shortfall(seeds, options.seconds),
        "bills": quality.bills,
        "weeks": quality.weeks,
        "year": speed.year,
        "growth": speed.growth,
    }
    missed = [name for name in options.only if not parts[name]()]
    print(f"\nMissed a target in: {', '.join(missed)}." if missed else "\nEvery target is met.")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
