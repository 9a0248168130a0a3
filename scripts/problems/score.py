#!/usr/bin/env python3
"""Trains each config of a folder on default settings, and counts those near their reference.

A run passes if its gap, less the test's own noise of at most half a point, is within 1%. A miss is
silent if no warning says so, apart from the one about the reference, which a user would not have.
"""

import argparse
import json
import re
import statistics
import subprocess
import tempfile
import time
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent.parent
STORES = ("trader", "shop", "reservoir", "farm", "depot")
NO_VERDICT = re.compile("'reference'|does not apply|through a jump")


@dataclass(frozen=True)
class Run:
    gap: float
    passed: bool
    silent: bool
    seconds: float


def train(launcher: str, config: Path) -> Run:
    began = time.time()
    with tempfile.TemporaryDirectory() as out:
        command = [launcher, "train", str(config), "--out", out, "--json"]
        done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        return Run(float("inf"), False, False, time.time() - began)
    result = json.loads(done.stdout)
    reference = result["baselines"]["reference"]
    passed = max(reference["gap"] - 0.5, reference["gapInterval"][0]) <= 1
    silent = not passed and all(NO_VERDICT.search(each) for each in result["warnings"])
    return Run(reference["gap"], passed, silent, time.time() - began)


def row(name: str, runs: list[Run]) -> str:
    gaps = [run.gap for run in runs]
    return (
        f"| {name} | {sum(run.passed for run in runs)} of {len(runs)}"
        f" | {sum(run.silent for run in runs)} | {statistics.median(gaps):+.2f} | {max(gaps):+.2f}"
        f" | {statistics.median(run.seconds for run in runs):.0f} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--launcher", default=str(ROOT / "scripts/polgrad"))
    parser.add_argument("--table", default="fresh", help="the name of its table in the docs")
    options = parser.parse_args()
    kinds: dict[str, list[Run]] = defaultdict(list)
    for config in sorted(options.folder.glob("*.yaml")):
        run = train(options.launcher, config)
        kind = config.stem.split("-")[0]
        kinds["store" if kind in STORES else kind].append(run)
        verdict = "" if run.passed else "silent miss" if run.silent else "miss"
        print(f"{config.stem:18}{run.gap:+8.2f}%{run.seconds:5.0f} s  {verdict}", flush=True)
    print(f"\n# {options.table}\n")
    print("| Family | Within 1% | Silent misses | Median gap, % | Worst gap | Median seconds |")
    print("|---|--:|--:|--:|--:|--:|")
    for kind, runs in sorted(kinds.items()):
        print(row(kind, runs))
    print(row("All", [run for runs in kinds.values() for run in runs]))


if __name__ == "__main__":
    main()
