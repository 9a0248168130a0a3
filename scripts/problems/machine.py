"""A few choices: a machine idles, runs at one of two speeds or is repaired. Running wears it."""

import numpy as np
from common import Array, Draws, Market, Problem

LEVELS = 801


def draw(draws: Draws) -> Problem:
    money, horizon = draws.some(0.01, 5000), draws.horizon(120)
    market = Market.draw(draws, money, horizon.season)
    wear, fuel = draws.some(0.02, 0.12), money * draws.some(0.2, 0.7)
    output = [0, 1, draws.some(1.3, 2), 0]
    expense = [0, fuel, fuel * output[2] * draws.some(1, 1.4), money * draws.some(0.5, 4)]
    expense = [float(f"{each:.3g}") for each in expense]
    damage = [0, wear, float(f"{wear * draws.some(1.8, 3.5):.3g}"), 0]
    restart, power = float(f"{money * draws.choice([0, 0.1, 0.5]):.3g}"), draws.choice([1, 2])
    levels, luck = np.linspace(0, 1, LEVELS), (np.arange(25) + 0.5) / 25

    def step(values: Array, t: int) -> Array:
        """The axes are the mood, whether the machine is warm, and its wear."""
        later, best = market.expected(values), np.full(values.shape, -np.inf)
        for mode in range(4):
            runs = int(output[mode] > 0)
            reached = np.minimum(levels[:, None] + 2 * luck * damage[mode], 1) * (mode < 3)
            worth = np.array([np.interp(reached, levels, row[runs]).mean(1) for row in later])
            earned = market.prices(t)[:, None] * output[mode] * (1 - levels**power) - expense[mode]
            starting = restart * runs * np.array([[1], [0]])
            best = np.maximum(best, (earned + horizon.discount * worth)[:, None] - starting)
        return best

    text = f"""  constants:
    output: {output}
    expense: {expense}
    damage: {damage}
  state: {{wear: 0, warm: 0, mood: 0}}
  decisions:
    mode: {{choices: [idle, slow, fast, repair]}}
  exogenous:
    luck: uniform(0, 2)
    turn: {market.turn()}
  let:
    price: {market.price}
    runs: output[mode] > 0
  reward: price * output[mode] * (1 - wear^{power}) - expense[mode] - {restart} * runs * (1 - warm)
  next:
    wear: if(mode == repair, 0, min(wear + luck * damage[mode], 1))
    warm: runs
    mood: mood + turn - 1"""
    best = horizon.solve(np.zeros((7, 2, LEVELS)), step, lambda v: v[3, 0, 0])
    return Problem("machine", text, horizon, best)
