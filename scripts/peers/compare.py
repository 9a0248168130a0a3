"""Runs both of Polgrad's engines and the peers in turn, and prints medians and ratios."""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import jobs
import many
import networks
import numpy as np

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
PEERS = {
    "JAX": ["with_jax.py"],
    "PyTorch": ["with_torch.py"],
    "torch.compile": ["with_torch.py", "--compile"],
}
DATA = Path(os.environ.get("POLGRAD_DATA", "."), "smard-2024.csv").resolve()
LOST_SALES_OPTIMUM = 6.8359
SECONDS = 4

# What holds each side's libraries to 256-bit vectors.
AVX2 = {
    "JAVA_OPTS": "-XX:UseAVX=2",
    "XLA_FLAGS": "--xla_cpu_max_isa=AVX2",
    "ATEN_CPU_CAPABILITY": "avx2",
    "CXX": str(HERE / "g++-avx2"),
    "MKL_ENABLE_INSTRUCTIONS": "AVX2",
    "ONEDNN_MAX_CPU_ISA": "AVX2",
    "OPENBLAS_CORETYPE": "Haswell",
    "NPY_DISABLE_CPU_FEATURES": "X86_V4 AVX512_ICL AVX512_SPR",
    # torch.compile reuses graphs that it cached at another width, and they crash.
    "TORCHINDUCTOR_CACHE_DIR": str(ROOT / "target/inductor-avx2"),
}


@dataclass(frozen=True)
class Task:
    """Polgrad's side of a job, and the multiplications of its networks in one path-period."""

    config: str
    products: int
    settings: tuple[str, ...] = ()
    periods: int = 50
    batches: tuple[int, ...] = (256, 1024, 8192)


TASKS = {
    "lost-sales": Task("configs/lost-sales.yaml", jobs.INVENTORY.products()),
    "lqr": Task("configs/lqr-20.yaml", jobs.REGULATOR.products()),
    "battery": Task(
        "configs/battery-prices.yaml", jobs.BATTERY.products(), (f"problem.data.file={DATA}",)
    ),
    "choices": Task("scripts/peers/choices.yaml", many.Machines.PRODUCTS, periods=8),
    "items": Task(
        "configs/warehouse.yaml",
        many.Warehouse.PRODUCTS,
        (f"problem.constants.stores={many.Warehouse.STORES}",),
        batches=(64, 256, 1024),
    ),
}


def output(*command: object) -> str:
    words = [str(word) for word in command]
    return subprocess.run(words, cwd=ROOT, check=True, capture_output=True, text=True).stdout


def number(*command: object) -> float:
    return float(output(*command))


def peer(name: str, job: str, *flags: object) -> str:
    script, *own = PEERS[name]
    return output(sys.executable, HERE / script, job, "--data", DATA, *own, *flags)


def ours(
    job: str, engine: str, paths: int, *settings: str, periods: int = 0, threads: int = 2
) -> float:
    task = TASKS[job]
    sizes = [paths, periods or task.periods, threads, SECONDS]
    arguments = [task.config, engine, *sizes, *task.settings, *settings]
    return number(ROOT / "scripts/benchmark", "Throughput", *arguments)


def theirs(name: str, job: str, paths: int) -> float:
    sizes = ["--paths", paths, "--periods", TASKS[job].periods, "--seconds", SECONDS]
    return float(peer(name, job, *sizes))


def matrix_rate() -> float:
    """Multiplications a second in NumPy's product of two large matrices, at its fastest.

    An OPENBLAS_CORETYPE in the environment can hold it to narrower vectors than the other sides.
    """
    timing = (
        "import numpy, timeit; a = numpy.ones((2000, 2000), 'float32');"
        "print(min(timeit.repeat(lambda: a @ a, number=1, repeat=8)))"
    )
    return 2000**3 / number(sys.executable, "-c", timing)


def in_turn(runs: dict[str, Callable[[], float]], rounds: int) -> dict[str, float]:
    """Takes turns, so that a slow minute of the machine falls on everyone."""
    figures = [{name: run() for name, run in runs.items()} for _ in range(rounds)]
    return {name: statistics.median(each[name] for each in figures) for name in runs}


def row(*cells: object) -> None:
    print("| " + " | ".join(str(cell) for cell in cells) + " |", flush=True)


def header(*cells: str) -> None:
    row(*cells)
    print("|---" + "|--:" * (len(cells) - 1) + "|")


def throughput(rounds: int) -> None:
    ratios = ("simd ÷ best peer", "djl ÷ PyTorch", "simd's share of the matrix rate")
    header("Job", "Paths", "simd", "djl", *PEERS, *ratios)
    for job, task in TASKS.items():
        for paths in task.batches if job != "battery" or DATA.exists() else ():
            runs: dict[str, Callable[[], float]] = {"matrix": matrix_rate}
            runs |= {engine: partial(ours, job, engine, paths) for engine in ("simd", "djl")}
            runs |= {name: partial(theirs, name, job, paths) for name in PEERS}
            rates = in_turn(runs, rounds)
            # The backward pass takes two products for each of the forward pass.
            share = 3 * task.products * rates["simd"] / rates.pop("matrix")
            lead = rates["simd"] / max(rates[name] for name in PEERS)
            level = rates["djl"] / rates["PyTorch"]
            millions = [f"{rate / 1e6:#.3g}" for rate in rates.values()]
            row(job, paths, *millions, f"{lead:.1f}", f"{level:.1f}", f"{share:.0%}")


def widths(rounds: int) -> None:
    header("Width", "simd", "djl", "auto")
    for width in (128, 256, 512):
        hidden = f"policy.hidden=[{width}, {width}, {width}]"
        runs: dict[str, Callable[[], float]] = {
            engine: partial(ours, "lost-sales", engine, 256, hidden)
            for engine in ("simd", "djl", "auto")
        }
        row(width, *[f"{rate / 1e6:.3f}" for rate in in_turn(runs, rounds).values()])


def scaling(rounds: int) -> None:
    run = partial(ours, "lost-sales", "simd")
    runs: dict[str, Callable[[], float]] = {
        "base": partial(run, 1024),
        "one thread": partial(run, 1024, threads=1),
        "paths": partial(run, 10240),
        "periods": partial(run, 1024, periods=500),
    }
    rates = in_turn(runs, rounds)
    header("Measure", "Ratio")
    row("Two threads ÷ one", f"{rates['base'] / rates['one thread']:.2f}")
    for name in ("paths", "periods"):
        row(f"Time for ten times the {name}", f"{10 * rates['base'] / rates[name]:.1f}")


def peer_gap(file: Path) -> float:
    """Simulates a peer's saved policy, with whole orders, for 16 million periods."""
    with np.load(file) as saved:
        weights = [saved[name] for name in saved.files]

    job, random = jobs.lost_sales(networks.NUMPY, whole=True), np.random.default_rng(0)
    state, costs = job.start(4096), []
    for _ in range(4100):
        state, cost = job.step(weights, state, random.poisson(5, (4096, 1)).astype(np.float32))
        costs.append(float(cost.mean()))
    return 100 * (statistics.mean(costs[100:]) / LOST_SALES_OPTIMUM - 1)


def until_saved(work: Callable[[], object], file: Path) -> float:
    """The seconds from a process's start to its last write of a file."""
    began = time.time()
    work()
    return file.stat().st_mtime - began


def time_to_policy(rounds: int) -> None:
    """From process start to a saved policy within 0.25%, with each side at its fewest updates."""
    polgrad = ROOT / "scripts/polgrad"
    output(polgrad, "--version")
    with tempfile.TemporaryDirectory() as folder:
        saved = Path(folder, "JAX.npz")

        def train_ours(updates: int) -> float:
            brief = ["baselines=null", "evaluation={paths: 2, periods: 2, improvement: false}"]
            settings = [*brief, "policy.hidden=[32, 32, 32]", f"training.updates={updates}"]
            flags = [word for setting in settings for word in ("--set", setting)]
            train = [polgrad, "train", "configs/lost-sales.yaml", "--out", folder, "--overwrite"]
            return until_saved(partial(output, *train, *flags), Path(folder, "policy.safetensors"))

        def our_gap() -> float:
            test = ["--set", "evaluation={paths: 8192, improvement: false}", "--json"]
            cost = float(json.loads(output(polgrad, "evaluate", folder, *test))["objective"])
            return 100 * (cost / LOST_SALES_OPTIMUM - 1)

        # JAX is the fastest peer at this batch size, and compiles far sooner than torch.compile.
        def train_jax(updates: int) -> float:
            same = ["--paths", 128, "--periods", 48, "--learning", 36, "--rate", 0.01]
            flags = ["--updates", updates, "--out", saved, *same]
            return until_saved(partial(peer, "JAX", "lost-sales", *flags), saved)

        def fewest(train: Callable[[int], float], gap: Callable[[], float]) -> tuple[int, float]:
            for updates in (50, 70, 100, 140, 200, 400, 800, 2000):
                train(updates)
                if (reached := gap()) <= 0.25:
                    break
            return updates, reached

        found = {
            "Polgrad": fewest(train_ours, our_gap),
            "JAX": fewest(train_jax, partial(peer_gap, saved)),
        }
        runs: dict[str, Callable[[], float]] = {
            "Polgrad": partial(train_ours, found["Polgrad"][0]),
            "JAX": partial(train_jax, found["JAX"][0]),
        }
        seconds = in_turn(runs, rounds)
        header("Side", "Updates", "Gap, %", "Seconds", "÷ Polgrad")
        for name, (updates, gap) in found.items():
            ratio = seconds[name] / seconds["Polgrad"]
            row(name, updates, f"{gap:.2f}", f"{seconds[name]:.1f}", f"{ratio:.1f}")


def until_balanced(seed: int) -> float:
    """The seconds from the start of a process to its first validation that scores 500."""
    with tempfile.TemporaryDirectory() as folder:
        command = ["scripts/polgrad", "train", "configs/cartpole.yaml", "--out", folder]
        began = time.perf_counter()
        with subprocess.Popen(
            [*command, "--seed", str(seed)],
            cwd=ROOT,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        ) as run:
            times = [
                time.perf_counter()
                for line in run.stdout or []
                if line.endswith("validation 500\n")
            ]
    return min(times, default=float("inf")) - began


def cartpole(rounds: int) -> None:
    """Each side's clock stops at its first score of 500. PPO is not charged for its tests."""
    output(ROOT / "scripts/polgrad", "--version")
    header("Seed", "Polgrad, s", "PPO, s", "PPO's training alone")
    for seed in range(1, max(rounds, 5) + 1):
        own = until_balanced(seed)
        began = time.perf_counter()
        training, testing = map(float, output(sys.executable, HERE / "with_ppo.py", seed).split())
        whole = time.perf_counter() - began - testing
        row(seed, *[f"{each:.1f}" for each in (own, whole, training)])


def projections(rounds: int) -> None:
    header("Set", "Polgrad, ms", "cvxpylayers, ms", "Ratio")
    for name, rows in (("budget", 1), ("polyhedron of 12 rows", 12)):
        runs: dict[str, Callable[[], float]] = {
            "ours": partial(number, ROOT / "scripts/benchmark", "ProjectionSpeed", rows),
            "theirs": partial(number, sys.executable, HERE / "with_cvxpylayers.py", rows),
        }
        mine, other = in_turn(runs, rounds).values()
        row(name, f"{1000 * mine:.2f}", f"{1000 * other:.0f}", f"{other / mine:.0f}")


PARTS: dict[str, Callable[[int], None]] = {
    "throughput": throughput,
    "widths": widths,
    "scaling": scaling,
    "time-to-policy": time_to_policy,
    "cartpole": cartpole,
    "projections": projections,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=", ".join(PARTS))
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--no-compile", action="store_true", help="leave out torch.compile")
    parser.add_argument("--avx2", action="store_true", help="hold every side to AVX2")
    options = parser.parse_args()
    for name, value in AVX2.items() if options.avx2 else ():
        joins = name in ("JAVA_OPTS", "XLA_FLAGS")
        os.environ[name] = f"{os.environ.get(name, '') if joins else ''} {value}".strip()
    if options.no_compile:
        del PEERS["torch.compile"]
    for part in options.parts or PARTS:
        print(f"\n# {part}\n", flush=True)
        PARTS[part](options.rounds)


if __name__ == "__main__":
    main()
