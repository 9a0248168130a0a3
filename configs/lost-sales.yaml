# One product. An order arrives after a lead time, and demand that finds no stock is lost.
# The instances and their optima are from Zipkin, "Old and new methods for lost-sales
# inventory systems", Operations Research 56 (2008).
problem:
  constants:
    lead: 4
    holding: 1
    penalty: 9
    # For the exact solver: an optimal policy never orders more, nor holds more in all.
    largest: quantile(poisson(5), penalty / (penalty + holding))
    ceiling: quantile(poisson(5 * (lead + 1)), penalty / (penalty + holding))
  state:
    stock: {initial: 0, integer: true, min: 0, max: ceiling + 10}
    pipeline: {size: lead - 1, initial: 0, integer: true, min: 0, max: 2 * largest}
  decisions:
    order: {min: 0, integer: true}
  exogenous:
    demand: poisson(5)
  let:
    left: max(stock - demand, 0)
    arriving: concat(pipeline, order)
  cost: holding * left + penalty * max(demand - stock, 0)
  next:
    stock: left + arriving[0]
    pipeline: arriving[1:]
  horizon: infinite
baselines:
  optimal:
    type: exact
    optional: true  # left out, with a warning, when the lead time makes it too large
    limits:
      order:
        max: clip(ceiling + 2 - stock - sum(pipeline), 0, largest + 2)
  base-stock:
    type: formula
    parameters: {level: 25}
    decisions:
      order: max(level - stock - sum(pipeline), 0)
