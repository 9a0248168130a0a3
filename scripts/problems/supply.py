"""Stock that arrives after a lead time, with unmet demand lost or owed, and at times a fee.

Demand comes in whole units, so some best policy orders whole units, although the config's decision
is continuous.
"""

import math

import numpy as np
from common import Array, Draws, Problem, evaluate

MOST_DEMAND = 22


def draw(draws: Draws) -> Problem:
    unit, money, horizon = draws.some(0.01, 1000), draws.some(0.01, 500), draws.horizon(120)
    lead, largest, owed = draws.randint(1, 3), draws.randint(8, 14), draws.random() < 0.5
    mean = f"{draws.some(1.5, 3.5)} * {draws.wave(horizon.season, 0.6, 0.8)}"
    penalty, fee = draws.some(3, 30), draws.choice([0, 0, draws.some(3, 20)])
    stocks = np.arange(-60 if owed else 0, 50)
    orders = np.arange(largest + 1)

    def step(values: Array, t: int) -> Array:
        """The axes are the stock, and then each order on its way, the oldest first."""
        rate = float(evaluate(mean, t=t))
        total = np.zeros((len(stocks), *[len(orders)] * lead))
        for demand in range(MOST_DEMAND):
            left = stocks - demand
            cost = np.maximum(left, 0) + penalty * np.maximum(-left, 0)
            arrived = (left if owed else np.maximum(left, 0))[:, None] + orders
            later = values[np.clip(arrived - stocks[0], 0, len(stocks) - 1)]
            chance = math.exp(-rate) * rate**demand / math.factorial(demand)
            total += chance * (cost.reshape(-1, *[1] * lead) + horizon.discount * later)
        return np.asarray((total + fee * (orders > 0)).min(-1))

    start = 2 * lead + 2
    charge = f" + {money * unit * fee:.6g} * (order > 0)" if fee else ""
    text = f"""  state:
    stock: {unit * start:.6g}
    coming: {{size: {lead - 1}}}
  decisions:
    order: {{min: 0, max: {unit * largest:.6g}}}
  exogenous:
    demand: poisson({mean})
  let:
    left: stock - {unit:g} * demand
    queue: concat(coming, order)
  cost: {money} * (max(left, 0) + {penalty} * max(-left, 0)){charge}
  next:
    stock: {"left" if owed else "max(left, 0)"} + queue[0]
    coming: queue[1:]"""
    last = np.zeros((len(stocks), *[len(orders)] * (lead - 1)))
    best = horizon.solve(last, step, lambda v: v[start - stocks[0]].flat[0])
    return Problem("supply", text, horizon, money * unit * best)
