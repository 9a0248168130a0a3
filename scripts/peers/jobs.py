"""The training jobs that the peers share, written once for any array library."""

import argparse
import csv
import math
import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from many import Machines, State, Warehouse
from networks import Array, Library, Perceptron, Weights, apply

Step = Callable[[Weights, State, Array], tuple[State, Array]]
Draw = Callable[[np.random.Generator, int, int], np.ndarray]


@dataclass(frozen=True)
class Job:
    """A problem with the scaling that a careful user would give its networks.

    A step gives the next state and the cost. With a loss it gives a record for that in its place.
    The draws are NumPy's, which are faster on a CPU than those of JAX or PyTorch.
    """

    networks: list[Perceptron]
    start: Callable[[int], State]
    draw: Draw
    step: Step
    loss: Callable[[Weights, Array, Array], Array] | None = None


INVENTORY, REGULATOR, BATTERY = Perceptron(4, 3, 1), Perceptron(20, 3, 10), Perceptron(28, 3, 1)


def lost_sales(lib: Library, whole: bool = False) -> Job:
    """configs/lost-sales.yaml. The state is the stock and three outstanding orders."""

    def step(weights: Weights, state: State, demand: Array) -> tuple[State, Array]:
        (held,) = state
        order = (5 + 2 * apply(lib, weights, (held - 5) / 3)).clip(0)
        order = order.round() if whole else order
        surplus = held[:, :1] - demand
        left = surplus.clip(0)
        cost = left + 9 * (left - surplus)
        return (lib.xp.concatenate([left + held[:, 1:2], held[:, 2:], order], 1),), cost

    def draw(random: np.random.Generator, periods: int, paths: int) -> np.ndarray:
        return POISSON_TABLE[random.integers(len(POISSON_TABLE), size=(periods, paths, 1))]

    return Job([INVENTORY], lambda paths: (np.zeros((paths, 4), np.float32),), draw, step)


def lqr(lib: Library) -> Job:
    """configs/lqr-20.yaml."""
    eye = np.eye(20, dtype=np.float32)
    a = lib.xp.asarray((0.6 * eye + 0.25 * np.roll(eye, 1, 1) + 0.17 * np.roll(eye, -1, 1)).T)
    b, q, r = lib.xp.asarray(eye[::2]), lib.xp.asarray(eye), lib.xp.asarray(0.5 * eye[:10, :10])

    def step(weights: Weights, state: State, noise: Array) -> tuple[State, Array]:
        (x,) = state
        u = 0.5 * apply(lib, weights, x)
        cost = (x @ q * x).sum(1) + (u @ r * u).sum(1)
        return (x @ a + u @ b + 0.5 * noise,), cost

    def draw(random: np.random.Generator, periods: int, paths: int) -> np.ndarray:
        return random.standard_normal((periods, paths, 20), np.float32)

    return Job([REGULATOR], lambda paths: (np.zeros((paths, 20), np.float32),), draw, step)


def battery(lib: Library, file: str) -> Job:
    """configs/battery-prices.yaml. All that depends on the row alone is worked out ahead."""
    with open(file, encoding="utf-8-sig") as lines:
        rows = list(csv.reader(lines, delimiter=";"))
    column = next(i for i, name in enumerate(rows[0]) if name.startswith("Deutschland"))
    prices = np.array([float(row[column].replace(".", "").replace(",", ".")) for row in rows[1:]])
    now = np.arange(24, int(0.6 * len(prices)))
    history = prices[now[:, None] + np.arange(-24, 0)] - prices[now, None]
    angle = 2 * math.pi * now / 24
    known = np.column_stack([prices[now], history, np.sin(angle), np.cos(angle)])
    table = lib.xp.asarray(((known - known.mean(0)) / known.std(0)).astype(np.float32))
    price = lib.xp.asarray(prices[now, None].astype(np.float32))

    def start(paths: int) -> tuple[np.ndarray, ...]:
        first = np.random.default_rng(0).integers(len(now), size=paths)
        return np.zeros((paths, 1), np.float32), first

    def step(weights: Weights, state: State, _: Array) -> tuple[State, Array]:
        level, row = state
        wish = apply(lib, weights, lib.xp.concatenate([(level - 2) / 1.5, table[row]], 1))
        flow = lib.xp.minimum(lib.xp.maximum(wish, (-level).clip(-1)), (4 - level).clip(None, 1))
        cost = price[row] * (flow.clip(0) - 0.9 * (-flow).clip(0))
        return (level + flow, (row + 1) % len(now)), cost

    return Job([BATTERY], start, lambda _, periods, __: np.zeros((periods, 1, 1), np.float32), step)


def choose(options: argparse.Namespace, lib: Library) -> Job:
    if options.job == "items":
        stores = Warehouse(lib)
        return Job([stores.ITEM, stores.DEPOT], stores.start, stores.draw, stores.step)
    if options.job == "choices":
        shop = Machines(lib)
        return Job([shop.POLICY, shop.VALUE], shop.start, shop.draw, shop.step, shop.loss)
    if options.job == "battery":
        return battery(lib, options.data)
    return lost_sales(lib) if options.job == "lost-sales" else lqr(lib)


def initial_weights(job: Job, seed: int) -> Weights:
    """The output layers start at zero, but for choices, which would then all tie."""
    random = np.random.default_rng(seed)
    weights = [each for network in job.networks for each in network.initial(random)]
    if job.loss is not None:
        weights[7] += random.normal(0, 0.01, weights[7].shape)
    return weights


def poisson_table(mean: float, size: int) -> np.ndarray:
    """Evenly spaced quantiles: a look-up is several times faster than NumPy's sampler."""
    masses = [math.exp(-mean) * mean**k / math.factorial(k) for k in range(40)]
    return np.searchsorted(np.cumsum(masses), (np.arange(size) + 0.5) / size).astype(np.float32)


POISSON_TABLE = poisson_table(5, 1 << 16)


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser()
    parser.add_argument("job", choices=["lost-sales", "lqr", "battery", "choices", "items"])
    parser.add_argument("--data")
    parser.add_argument("--paths", type=int, default=256)
    parser.add_argument("--periods", type=int, default=50)
    parser.add_argument("--learning", type=int, help="the periods that give a gradient")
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
