"""One store that is traded, sold from, filled by rain or left to grow."""

import numpy as np
from common import Array, Draws, Horizon, Market, Problem, evaluate

LEVELS = 401


def draw(draws: Draws) -> Problem:
    role = draws.choice(["trader", "shop", "reservoir", "farm", "depot"])
    size, money, horizon = draws.some(0.01, 20000), draws.some(0.01, 500), draws.horizon()
    if role == "farm" and not horizon.periods:
        horizon = Horizon(None, 0.99, horizon.season)
    flow = size * draws.some(0.03, 0.25)
    market = Market.draw(draws, money, horizon.season)
    slowing = f"{3 * flow:.3g} * (1 - 0.5 * level / {size:g})"
    rate = draws.choice([f"{size:g}", f"{2 * flow:.3g}", slowing])
    impact = f" - {money * draws.some(0.02, 0.3) / flow:.3g} * move * move"
    fee = f" - {money * flow * draws.some(0.05, 0.3):.3g} * (abs(move) > {size / 1000:.3g})"
    cash = f"-price * (move + {draws.some(0.003, 0.06)} * abs(move))"
    cash += draws.choice(["", "", impact, fee])
    low = "0" if role == "shop" else f"-min(level, {rate})"
    high = "0" if role in ("reservoir", "farm") else f"min({size:g} - level, {rate})"
    start = 0.75 * size if role == "farm" else 0

    amount = f"{2 * flow:.3g} * luck * {draws.wave(horizon.season, 0.4, 0.8)}"
    running = f"-{money * draws.some(0.0005, 0.01):.3g} * held"
    after = f"{draws.choice([1, 1, 0.99])} * held"
    if role in ("shop", "depot"):
        running += f" + {money * draws.some(1.15, 3):.3g} * min(held, {amount})"
        after = f"max(held - {amount}, 0)"
    elif role == "reservoir":
        after = f"min(held + {amount}, {size:g})"
    elif role == "farm":
        share = f"held / {size:g}"
        tipping = f"{draws.some(0.3, 1)} * ({share} - {draws.some(0.15, 0.5)})"
        growth = f"(1 - {share}) * {draws.choice([draws.some(0.05, 0.4), tipping])}"
        running = "0"
        after = f"min(held * exp({growth} + {draws.some(0.02, 0.15)} * (luck - 0.5)), {size:g})"

    levels = np.linspace(0, size, LEVELS)
    level, luck = levels[:, None], (np.arange(25) + 0.5) / 25
    ends = [evaluate(bound, level=level) + 0 * level for bound in (low, high)]
    free = np.clip(size / 1001 * np.array([-1, 1]), *ends)
    move = np.hstack([*(end * np.linspace(0, 1, 49) for end in ends if end.any()), free])

    def step(values: Array, t: int) -> Array:
        earned, reached = (
            evaluate(each, held=level, luck=luck, t=t) + 0 * level * luck
            for each in (running, after)
        )
        rows = []
        for price, later in zip(market.prices(t), market.expected(values), strict=True):
            worth = (earned + horizon.discount * np.interp(reached, levels, later)).mean(1)
            total = evaluate(cash, move=move, price=price) + np.interp(level + move, levels, worth)
            rows.append(total.max(1))
        return np.array(rows)

    text = f"""  state: {{level: {start:g}, mood: 0}}
  decisions:
    move:
      min: {low}
      max: {high}
  exogenous:
    luck: uniform(0, 1)
    turn: {market.turn()}
  let:
    price: {market.price}
    held: level + move
  reward: {cash} + ({running})
  next:
    level: {after}
    mood: mood + turn - 1"""
    best = horizon.solve(np.zeros((7, LEVELS)), step, lambda v: np.interp(start, levels, v[3]))
    # Where next to nothing can be earned, a gap in percent says nothing.
    periods = 1 if not horizon.periods and horizon.discount == 1 else 10
    return Problem(role, text, horizon, best if best > periods * flow * money / 200 else 0)
