# One product with a lead time. Demand that finds no stock waits, at a penalty per period.
problem:
  constants: {lead: 4, holding: 1, penalty: 9, mean_demand: 5, sd: 1.6}
  state:
    stock: {initial: 0}
    pipeline: {size: lead - 1, initial: 0}
  decisions:
    order: {min: 0}
  exogenous:
    demand: max(normal(mean_demand, sd), 0)
  let:
    left: stock - demand
    arriving: concat(pipeline, order)
  cost: holding * max(left, 0) + penalty * max(-left, 0)
  next:
    stock: left + arriving[0]
    pipeline: arriving[1:]
  horizon: infinite
baselines:
  # With the right level, this rule is optimal.
  base-stock:
    type: formula
    parameters:
      level: (lead + 1) * mean_demand
    decisions:
      order: max(level - stock - sum(pipeline), 0)
