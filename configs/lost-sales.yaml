# One product. An order arrives after a lead time, and demand that finds no stock is lost.
# The instances and their optima are from Zipkin, "Old and new methods for lost-sales
# inventory systems", Operations Research 56 (2008).
problem:
  constants: {lead: 4, holding: 1, penalty: 9}
  state:
    stock: {initial: 0}
    pipeline: {size: lead - 1, initial: 0}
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
  optimal: {type: value, value: 6.8359, source: Zipkin 2008}
  base-stock:
    type: formula
    parameters: {level: 25}
    decisions:
      order: max(level - stock - sum(pipeline), 0)
