"""The training jobs that the peers share, written once for any array library."""

import argparse
import csv
import math
import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

Array = Any
Policy = Callable[[Array], Array]
State = tuple[Array, ...]


@dataclass(frozen=True)
class Job:
    """A problem with the scaling that a careful user would give its network."""

    inputs: int
    outputs: int
    noise: str
    start: Callable[[int], tuple[np.ndarray, ...]]
    step: Callable[[Policy, State, Array], tuple[State, Array]]


def lost_sales(xp: Any, whole: bool = False) -> Job:
    """configs/lost-sales.yaml. The state is the stock and three outstanding orders."""

    def step(policy: Policy, state: State, demand: Array) -> tuple[State, Array]:
        (held,) = state
        order = (5 + 2 * policy((held - 5) / 3)).clip(0)
        order = order.round() if whole else order
        surplus = held[:, :1] - demand
        left = surplus.clip(0)
        cost = left + 9 * (left - surplus)
        return (xp.concatenate([left + held[:, 1:2], held[:, 2:], order], 1),), cost

    return Job(4, 1, "poisson", lambda paths: (np.zeros((paths, 4), np.float32),), step)


def lqr(xp: Any) -> Job:
    """configs/lqr-20.yaml."""
    eye = np.eye(20, dtype=np.float32)
    a = xp.asarray((0.6 * eye + 0.25 * np.roll(eye, 1, 1) + 0.17 * np.roll(eye, -1, 1)).T)
    b, q, r = xp.asarray(eye[::2]), xp.asarray(eye), xp.asarray(0.5 * eye[:10, :10])

    def step(policy: Policy, state: State, noise: Array) -> tuple[State, Array]:
        (x,) = state
        u = 0.5 * policy(x)
        cost = (x @ q * x).sum(1) + (u @ r * u).sum(1)
        return (x @ a + u @ b + 0.5 * noise,), cost

    return Job(20, 10, "normal", lambda paths: (np.zeros((paths, 20), np.float32),), step)


def battery(xp: Any, file: str) -> Job:
    """configs/battery-prices.yaml. All that depends on the row alone is worked out ahead."""
    with open(file, encoding="utf-8-sig") as lines:
        rows = list(csv.reader(lines, delimiter=";"))
    column = next(i for i, name in enumerate(rows[0]) if name.startswith("Deutschland"))
    prices = np.array([float(row[column].replace(".", "").replace(",", ".")) for row in rows[1:]])
    now = np.arange(24, int(0.6 * len(prices)))
    history = prices[now[:, None] + np.arange(-24, 0)] - prices[now, None]
    angle = 2 * math.pi * now / 24
    known = np.column_stack([prices[now], history, np.sin(angle), np.cos(angle)])
    table = xp.asarray(((known - known.mean(0)) / known.std(0)).astype(np.float32))
    price = xp.asarray(prices[now, None].astype(np.float32))

    def start(paths: int) -> tuple[np.ndarray, ...]:
        first = np.random.default_rng(0).integers(len(now), size=paths)
        return np.zeros((paths, 1), np.float32), first

    def step(policy: Policy, state: State, _: Array) -> tuple[State, Array]:
        level, row = state
        wish = policy(xp.concatenate([(level - 2) / 1.5, table[row]], 1))
        flow = xp.minimum(xp.maximum(wish, (-level).clip(-1)), (4 - level).clip(None, 1))
        cost = price[row] * (flow.clip(0) - 0.9 * (-flow).clip(0))
        return (level + flow, (row + 1) % len(now)), cost

    return Job(28, 1, "none", start, step)


def choose(options: argparse.Namespace, xp: Any) -> Job:
    if options.job == "battery":
        return battery(xp, options.data)
    return lost_sales(xp) if options.job == "lost-sales" else lqr(xp)


def initial_weights(job: Job, width: int, seed: int) -> list[np.ndarray]:
    """Polgrad's network: three ReLU layers, and a direct map beside them."""
    random = np.random.default_rng(seed)
    weights: list[np.ndarray] = []
    for fan_in, bias in ((job.inputs, 1.0), (width, 0.1), (width, 0.1)):
        reach = math.sqrt(3 / fan_in)
        weights += [random.uniform(-reach, reach, (fan_in, width))]
        weights += [random.uniform(-bias, bias, width)]
    weights += [np.zeros((width, job.outputs)), np.zeros(job.outputs)]
    weights += [np.zeros((job.inputs, job.outputs))]
    return [each.astype(np.float32) for each in weights]


def draw(job: Job, random: np.random.Generator, periods: int, paths: int) -> np.ndarray:
    """NumPy's samplers, which are faster on a CPU than those of JAX or PyTorch."""
    if job.noise == "normal":
        return random.standard_normal((periods, paths, 20), np.float32)
    if job.noise == "poisson":
        return POISSON_TABLE[random.integers(len(POISSON_TABLE), size=(periods, paths, 1))]
    return np.zeros((periods, 1, 1), np.float32)


def poisson_table(mean: float, size: int) -> np.ndarray:
    """Evenly spaced quantiles: a look-up is several times faster than NumPy's sampler."""
    masses = [math.exp(-mean) * mean**k / math.factorial(k) for k in range(40)]
    return np.searchsorted(np.cumsum(masses), (np.arange(size) + 0.5) / size).astype(np.float32)


POISSON_TABLE = poisson_table(5, 1 << 16)


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser()
    parser.add_argument("job", choices=["lost-sales", "lqr", "battery"])
    parser.add_argument("--data")
    parser.add_argument("--paths", type=int, default=256)
    parser.add_argument("--periods", type=int, default=50)
    parser.add_argument("--learning", type=int, help="the periods that give a gradient")
    parser.add_argument("--width", type=int, default=32)
    parser.add_argument("--seconds", type=float, default=4)
    parser.add_argument("--updates", type=int, help="train this long and save, in place of timing")
    parser.add_argument("--rate", type=float, default=1e-3)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--out")
    parser.add_argument("--compile", action="store_true")
    return parser.parse_args()


def print_throughput(update: Callable[[], object], options: argparse.Namespace) -> None:
    """Path-periods a second: the median of five spans, after compiling and warming up."""

    def span(seconds: float) -> float:
        began, runs = time.perf_counter(), 0
        while runs == 0 or time.perf_counter() - began < seconds:
            update()
            runs += 1
        return runs / (time.perf_counter() - began)

    update()
    span(options.seconds / 2)
    rate = statistics.median(span(options.seconds / 10) for _ in range(5))
    print(round(rate * options.paths * options.periods))
