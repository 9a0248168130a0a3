"""What the families of random problems share. None of this code touches Polgrad."""

import random
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
MOODS = np.arange(-3, 4)


@dataclass(frozen=True)
class Problem:
    """The body of a config's `problem` section, without its horizon, and its best objective."""

    kind: str
    text: str
    horizon: "Horizon"
    optimum: float


@dataclass(frozen=True)
class Horizon:
    periods: int | None
    discount: float
    season: int

    def text(self) -> str:
        discount = f"\n  discount: {self.discount}" if self.discount < 1 else ""
        return f"  horizon: {self.periods or 'infinite'}{discount}"

    def solve(
        self, last: Array, step: Callable[[Array, int], Array], start: Callable[[Array], float]
    ) -> float:
        """Backward induction, where `step` makes period t's values from those of the next.

        An endless horizon is run for long enough to forget its end. Its average is what one more
        cycle of seasons adds.
        """
        cycle = 4 * self.season
        enough = 130 if self.discount == 0.9 else 1100 if self.discount < 1 else 500
        values, one_cycle_later = last, 0.0
        for t in reversed(range(self.periods or cycle * -(-enough // cycle))):
            values = step(values, t)
            one_cycle_later = start(values) if t == cycle else one_cycle_later
        if self.periods or self.discount < 1:
            return start(values)
        return (start(values) - one_cycle_later) / cycle


class Draws(random.Random):
    def some(self, low: float, high: float) -> float:
        """A number of two digits, even in its logarithm."""
        return float(f"{low * (high / low) ** self.random():.2g}")

    def horizon(self, longest: int = 365) -> Horizon:
        finite = [(periods, 1.0) for periods in (12, 52, 120, 365) if periods <= longest]
        endless = [(None, 0.9), (None, 0.99), (None, 1.0), (None, 1.0)]
        periods, discount = self.choice([*finite, *endless])
        return Horizon(periods, discount, self.choice([12, 24, periods or 48]))

    def wave(self, season: int, chance: float, most: float) -> str:
        """A factor that follows the season, or at times none."""
        if self.random() > chance:
            return "1"
        return f"(1 + {self.some(0.1, most)} * sin(2 * pi * t / {season} + {self.randrange(6)}))"


@dataclass(frozen=True)
class Market:
    """A price that wanders between seven levels, and tends back to the middle one."""

    price: str
    stay: float

    @staticmethod
    def draw(draws: Draws, money: float, season: int) -> "Market":
        price = f"{money} * exp({draws.some(0.04, 0.3)} * mood) * {draws.wave(season, 0.6, 0.5)}"
        return Market(price, draws.choice([0, 0.5, 0.9]))

    def turn(self) -> str:
        """The draw by which the mood moves: its next value is mood + turn - 1."""
        moves = f"{(1 - self.stay) / 6:.9f}"
        return f"categorical([{moves} * (3 + mood), {self.stay}, {moves} * (3 - mood)])"

    def expected(self, values: Array) -> Array:
        """The mean over the next mood, which is the first axis."""
        moves = (1 - self.stay) / 6
        chances = np.diag(moves * (3 - MOODS[:-1]), 1) + np.diag(moves * (3 + MOODS[1:]), -1)
        return np.tensordot(chances + self.stay * np.eye(len(MOODS)), values, 1)

    def prices(self, t: int) -> Array:
        return evaluate(self.price, mood=MOODS, t=t)


def evaluate(expression: str, **names: object) -> Array:
    """An expression that a family has written, which reads the same in a config and in NumPy."""
    functions = dict(min=np.minimum, max=np.maximum, abs=np.abs, exp=np.exp, sin=np.sin, pi=np.pi)
    return np.asarray(eval(expression, functions, names), dtype=np.float64)
