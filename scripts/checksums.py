#!/usr/bin/env python3
"""Prints checksums of what short runs of the shipped configs give, to compare two builds with diff.

A change that should alter no result must leave every line as it was. The bits depend on the
processor, so run both builds on one machine.
"""

import argparse
import hashlib
import json
import random
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SHORT = ["training.updates=60", "evaluation.paths=256"]
# Whole searches, which between them reach every kind of candidate.
SEARCHED = [
    "newsvendor",
    "fill-rate",
    "cvar-hedge",
    "many-products",
    "battery-prices",
    "reorder-rule",
    "practice/merton",
    "practice/storm-barrier",
    "practice/lot-sizing",
    "practice/chaos",
]
COLUMNS = (
    "Deutschland/Luxemburg,inflow,work,gap,calamari,fish,shrimp,chicken,koefte,lamb,steak,"
    "is_holiday,is_closed,rain,sunshine,temperature"
)


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]


def weights(policy: Path) -> bytes:
    """The tensors of a safetensors file, which follow its header."""
    content = policy.read_bytes()
    return content[8 + int.from_bytes(content[:8], "little") :]


def made_up_data(folder: Path) -> Path:
    draws = random.Random(1)
    rows = [
        ",".join(f"{draws.uniform(10, 20) + row % 24:.2f}" for _ in COLUMNS.split(","))
        for row in range(3000)
    ]
    (folder / "made-up.csv").write_text("\n".join([COLUMNS, *rows]) + "\n")
    return folder / "made-up.csv"


def checksums(launcher: str, config: Path, settings: list[str], folder: Path) -> str:
    text = config.read_text()
    flags = [word for setting in settings for word in ("--set", setting)]
    if ("--data" in text or "file: prices.csv" in text) and "made-up" not in text:
        flags += ["--data", str(made_up_data(folder))]
    out = folder / "run"
    command = [launcher, "train", str(config), "--out", str(out), "--overwrite", "--json", *flags]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        return f"exit {done.returncode}"
    result = json.loads(done.stdout.replace(str(folder), ""))
    del result["training"]["seconds"]
    page = (out / "report.html").read_text()
    charts = page[page.find("<svg") : page.rfind("</svg>")]
    return (
        f"objective {result['objective']!r}"
        f" weights {digest(weights(out / 'policy.safetensors'))}"
        f" figures {digest(json.dumps(result).encode())}"
        f" curve {digest((out / 'metrics.csv').read_bytes())}"
        f" charts {digest(charts.encode())}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--launcher", default=str(ROOT / "scripts/polgrad"))
    launcher = parser.parse_args().launcher
    configs = ROOT / "configs"
    runs = [(each, SHORT) for each in sorted(configs.rglob("*.yaml")) if "sweeps" not in each.parts]
    runs += [(configs / f"{name}.yaml", ["training.updates=null"]) for name in SEARCHED]
    with tempfile.TemporaryDirectory() as folder:
        for config, settings in runs:
            line = checksums(launcher, config, settings, Path(folder))
            print(config.stem, settings[0], line, flush=True)


if __name__ == "__main__":
    main()
