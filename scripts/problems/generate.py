#!/usr/bin/env python3
"""Writes random problems, each with its optimum by backward induction. Needs NumPy.

A problem follows from its number alone, and the five families take turns.
"""

import argparse
from pathlib import Path

import cascade
import harvest
import machine
import store
import supply
from common import Draws

FAMILIES = [store.draw, cascade.draw, supply.draw, machine.draw, harvest.draw]


def write(folder: Path, number: int) -> None:
    draws = Draws(number)
    problem = FAMILIES[number % len(FAMILIES)](draws)
    # A family gives an optimum of zero where a gap in percent would say nothing.
    while problem.optimum == 0:
        problem = FAMILIES[number % len(FAMILIES)](draws)
    (folder / f"{problem.kind}-{number}.yaml").write_text(
        f"# Within 1%. Random problem {number}.\n"
        f"problem:\n{problem.text}\n{problem.horizon.text()}\n"
        "baselines:\n"
        f"  reference: {{type: value, value: {problem.optimum:.6g}, source: backward induction}}\n"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("first", type=int, help="the first problem's number")
    parser.add_argument("count", type=int)
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    for number in range(options.first, options.first + options.count):
        write(options.folder, number)


if __name__ == "__main__":
    main()
