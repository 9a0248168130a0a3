"""Two coupled stores: water that leaves the upper reservoir earns money, and fills the lower.

Limits and inflows are whole numbers of one unit and all else is linear, so some best policy moves
whole units, although the config's decisions are continuous.
"""

import math

import numpy as np
from common import Array, Draws, Market, Problem, evaluate


def draw(draws: Draws) -> Problem:
    unit, money, horizon = draws.some(0.01, 1000), draws.some(0.01, 500), draws.horizon(120)
    market = Market.draw(draws, money, horizon.season)
    upper, lower = draws.randint(15, 40), draws.randint(6, 25)
    first, second = draws.randint(4, 8), draws.randint(4, 9)
    pump, head, loss = draws.choice([0, 0, 3, 5]), draws.some(0.4, 2.5), draws.some(0.1, 0.3)
    wet = f"{draws.some(0.15, 0.4)} * {draws.wave(horizon.season, 0.5, 0.9)}"
    cash = f"price * ({head} * (down - {loss} * max(-down, 0)) + out)"
    high, low = np.arange(upper + 1)[:, None], np.arange(lower + 1)[None, :]

    def step(values: Array, t: int) -> Array:
        chance, later = float(evaluate(wet, t=t)), market.expected(values)
        after = horizon.discount * sum(
            math.comb(6, rain)
            * chance**rain
            * (1 - chance) ** (6 - rain)
            * later[:, np.minimum(high + rain, upper), low]
            for rain in range(7)
        )
        price = market.prices(t)[:, None, None]
        best = np.full(values.shape, -np.inf)
        for down in range(-pump, first + 1):
            for out in range(second + 1):
                left, below = high - down, low + down - out
                feasible = (left >= 0) & (left <= upper) & (below >= 0)
                worth = np.asarray(after)[:, np.clip(left, 0, upper), np.clip(below, 0, lower)]
                total = unit * evaluate(cash, price=price, down=down, out=out) + worth
                best = np.maximum(best, np.where(feasible, total, -np.inf))
        return best

    text = f"""  state: {{upper: {unit * (upper // 2):.6g}, lower: 0, mood: 0}}
  decisions:
    down:
      min: -min({unit * pump:.6g}, {unit * upper:.6g} - upper)
      max: min({unit * first:.6g}, upper)
    out: {{min: 0, max: {unit * second:.6g}}}
  constraints:
    - out <= lower + down
  exogenous:
    rain: binomial(6, {wet})
    turn: {market.turn()}
  let:
    price: {market.price}
  reward: {cash}
  next:
    upper: min(upper - down + {unit:g} * rain, {unit * upper:.6g})
    lower: clip(lower + down - out, 0, {unit * lower:.6g})
    mood: mood + turn - 1"""
    best = horizon.solve(np.zeros((7, upper + 1, lower + 1)), step, lambda v: v[3, upper // 2, 0])
    return Problem("cascade", text, horizon, best)
