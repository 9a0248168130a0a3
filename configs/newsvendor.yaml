# Order once, before demand is known. What is not sold is worth nothing.
problem:
  constants: {price: 10, unit_cost: 3, low: 10, high: 20}
  decisions:
    order: {min: 0}
  exogenous:
    demand: uniform(low, high)
  reward: price * min(order, demand) - unit_cost * order
  horizon: 1
baselines:
  # The optimum: the demand quantile at the critical ratio.
  optimal:
    type: formula
    decisions:
      order: quantile(uniform(low, high), 1 - unit_cost / price)
