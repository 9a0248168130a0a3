# Each order has a fixed cost, so there are two decisions: whether to order, and how much.
# Orders arrive at once, and unmet demand waits. An (s, S) rule is optimal.
problem:
  constants: {setup: 64, holding: 1, penalty: 9, mean_demand: 10}
  state:
    stock: {integer: true, min: -40, max: 100}
  decisions:
    place: {choices: [wait, order]}
    quantity: {min: 0, integer: true}
  exogenous:
    demand: poisson(mean_demand)
  let:
    left: stock + if(place == order, quantity, 0) - demand
  cost: setup * (place == order) + holding * max(left, 0) + penalty * max(-left, 0)
  next:
    stock: left
  horizon: infinite
baselines:
  optimal: {type: exact, optional: true}
  # The best rule for these constants.
  s-S:
    type: formula
    parameters: {s: 6, S: 40}
    tune: false
    decisions:
      place: if(stock <= s, order, wait)
      quantity: S - stock
