# Stages in series, listed from upstream to the store. A stage can ship only what it holds, stock
# in transit is free, and unmet demand waits. Only the store may have a lead time of 0.
problem:
  constants:
    holding: [0.1, 0.2, 0.5, 1]
    lead: [2, 4, 3, 1]
    penalty: 9
    sd: 2
    n: sum(lead >= 0)
    # The pipeline has a block of n for each number of periods to go.
    slots: arange(n * max(lead))
    stage: mod(slots, n)
    enters: lead[stage] == floor(slots / n) + 1
  state:
    stock: {size: n}
    pipeline: {size: n * (max(lead) - 1)}
  decisions:
    inflow: {size: n, min: 0}
  constraints:
    - inflow[1:] <= stock[:-1]
  exogenous:
    demand: max(normal(5, sd), 0)
  let:
    left: stock + inflow * (lead == 0) - concat(inflow[1:], demand)
    moving: concat(pipeline, zeros(n)) + enters * inflow[stage]
  cost: holding @ max(left, 0) + penalty * max(-left[-1], 0)
  next:
    stock: left + moving[:n]
    pipeline: moving[n:]
  horizon: infinite
baselines:
  optimal: {type: value, value: 8.367, source: Clark and Scarf's recursion}
