"""When to stop: a crop grows, costs upkeep, and is sold once at a price that tends to its mean."""

from statistics import NormalDist

import numpy as np
from common import Array, Draws, Horizon, Problem, evaluate

LEVELS = 1201


def draw(draws: Draws) -> Problem:
    money, periods = draws.some(0.01, 50000), draws.choice([12, 26, 52, 120])
    horizon = Horizon(periods, draws.choice([1, round(1 - 0.3 / periods, 4)]), periods)
    pull, spread = draws.choice([0.5, 0.8, 0.95, 0.99]), draws.some(0.1, 0.4)
    shock = float(f"{spread * (1 - pull**2) ** 0.5:.3g}")
    growth = draws.choice(["1", f"(1 - exp(-{draws.some(2, 8) / periods:.3g} * (t + 1)))"])
    wave = draws.wave(draws.choice([12, periods]), 0.5, 0.3)
    sale = f"{money} * ({growth} * {wave} * exp(level) - {draws.choice([0, 0.3, 0.7])})"
    upkeep = float(f"{money * draws.some(0.02, 0.3) / periods:.3g}")
    levels = np.linspace(-6 * spread, 6 * spread, LEVELS)
    normal = np.array([NormalDist().inv_cdf((i + 0.5) / 400) for i in range(400)])
    reached = pull * levels[:, None] + shock * normal / normal.std()

    def step(values: Array, t: int) -> Array:
        waiting = horizon.discount * np.interp(reached, levels, values).mean(1) - upkeep
        return np.maximum(evaluate(sale, level=levels, t=t), waiting)

    text = f"""  state: {{level: 0}}
  decisions:
    action: {{choices: [wait, sell]}}
  exogenous:
    shock: normal(0, {shock})
  reward: if(action == sell, {sale}, -{upkeep})
  next:
    level: {pull} * level + shock
  stop: action == sell"""
    best = horizon.solve(np.zeros(LEVELS), step, lambda v: v[LEVELS // 2])
    return Problem("harvest", text, horizon, best if best > money / 20 else 0)
