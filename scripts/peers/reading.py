"""Times Polgrad and pandas on the same large files, each in a new process, turn by turn.

Both do the work that gives the same periods. Starting Java and importing pandas are not counted.
"""

import os
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

BENCHMARK = Path(__file__).resolve().parent.parent / "benchmark"
TURNS = 5
START = np.datetime64("2001-01-01T00:00:00")


@dataclass(frozen=True)
class Job:
    title: str
    file: str
    keys: str
    pandas: str


JOBS = [
    Job(
        "A row a minute",
        "meter",
        "time: time, columns: {price: {}, load: {}}",
        "pd.read_csv(file, parse_dates=['time'])",
    ),
    Job(
        "The same with decimal commas",
        "commas",
        "time: time, columns: {price: {}, load: {}}",
        "pd.read_csv(file, sep=';', decimal=',', parse_dates=['time'])",
    ),
    Job(
        "Its numbers alone",
        "meter",
        "columns: {price: {}, load: {}}",
        "pd.read_csv(file, usecols=['price', 'load'])",
    ),
    Job(
        "Daily sales of 10,000 items, sorted by item",
        "panel",
        "time: time, series: item, columns: {sold: {}}",
        "pd.read_csv(file, parse_dates=['time']).sort_values(['item', 'time'])",
    ),
    Job(
        "Till lines of 2,000 items, summed by day",
        "till",
        "time: time, series: item, every: 1 day, columns: {sold: {combine: sum}}",
        "(d := pd.read_csv(file, parse_dates=['time'])).groupby(['item', d.time.dt.floor('D')])"
        ".sold.sum().unstack(fill_value=0).stack()",
    ),
]


def write_files(folder: Path, rows: int) -> None:
    random = np.random.default_rng(1)
    index = np.arange(rows)
    items = np.char.add("Item ", np.arange(10_000).astype(str))
    price = random.normal(50, 20, rows).round(2)
    load = random.integers(0, 900, rows)
    meter = pd.DataFrame({"time": START + 60 * index, "price": price, "load": load})
    meter.to_csv(folder / "meter", index=False)
    meter.to_csv(folder / "commas", index=False, sep=";", decimal=",")
    sold = random.integers(1, 9, rows)
    days = START + 86_400 * (index // 10_000)
    pd.DataFrame({"time": days, "item": items[index % 10_000], "sold": sold}).to_csv(
        folder / "panel", index=False
    )
    stamps = START + np.sort(random.integers(0, 6 * rows, rows))
    bought = items[random.integers(0, 2000, rows)]
    pd.DataFrame({"time": stamps, "item": bought, "sold": sold}).to_csv(
        folder / "till", index=False
    )


def timed(command: list[str]) -> tuple[int, float]:
    """Takes a command that prints the periods that it read, and its seconds."""
    environment = os.environ | {"JAVA_OPTS": "-Xmx1g"}
    periods, seconds = subprocess.check_output(command, env=environment, text=True).split()
    return int(periods), float(seconds)


def compare(job: Job, folder: Path) -> tuple[float, float]:
    config = folder / "config.yaml"
    data = f"{{file: {job.file}, {job.keys}}}"
    config.write_text(f"problem: {{data: {data}, decisions: {{x: {{}}}}, cost: x, horizon: 1}}")
    script = (
        f"import sys, time, pandas as pd; file = sys.argv[1]; began = time.perf_counter(); "
        f"periods = {job.pandas}; print(len(periods), time.perf_counter() - began)"
    )
    ours, theirs = [], []
    for _ in range(TURNS):
        periods, seconds = timed([str(BENCHMARK), "Loading", str(config)])
        ours.append(seconds)
        expected, seconds = timed([sys.executable, "-c", script, str(folder / job.file)])
        theirs.append(seconds)
        if periods != expected:
            raise SystemExit(f"{job.title}: {periods} periods against {expected}")
    return statistics.median(ours), statistics.median(theirs)


def main() -> None:
    print("| File | Rows | Polgrad, s | pandas, s | Ratio |\n|---|--:|--:|--:|--:|")
    for rows, jobs in ((10_000_000, JOBS), (1_000_000, JOBS[:1])):
        with tempfile.TemporaryDirectory() as name:
            write_files(Path(name), rows)
            for job in jobs:
                ours, theirs = compare(job, Path(name))
                cells = f"{rows:,} | {ours:.2f} | {theirs:.2f} | {ours / theirs:.2f}"
                print(f"| {job.title} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
