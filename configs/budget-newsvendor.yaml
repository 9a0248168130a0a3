# Five products are ordered once, from one budget that cannot pay for all that would sell.
problem:
  constants:
    price: [10, 14, 8, 30, 5]
    unit_cost: [3, 6, 2, 18, 1]
    mean_demand: [100, 60, 150, 20, 300]
    sd: [20, 18, 45, 5, 60]
    budget: 1400
    # The budget's Lagrange multiplier: the orders below spend exactly the budget.
    shadow: 0.649476
  decisions:
    order: {size: 5, min: 0}
  constraints:
    - unit_cost @ order <= budget
  exogenous:
    demand: max(normal(mean_demand, sd), 0)
  reward: price @ min(order, demand) - unit_cost @ order
  horizon: 1
baselines:
  lagrangian:
    type: formula
    decisions:
      order: quantile(normal(mean_demand, sd), 1 - (1 + shadow) * unit_cost / price)
