# A regular supplier takes two periods. A faster one delivers at once, at a premium.
problem:
  constants: {holding: 5, penalty: 495, premium: 10}
  state:
    stock: {integer: true, min: -8, max: 18}
    underway: {integer: true, min: 0, max: 6}
  decisions:
    regular: {min: 0, integer: true}
    expedited: {min: 0, integer: true}
  exogenous:
    demand: integers(0, 4)
  let:
    left: stock + expedited - demand
  cost: premium * expedited + holding * max(left, 0) + penalty * max(-left, 0)
  next:
    stock: left + underway
    underway: regular
  horizon: infinite
baselines:
  optimal:
    type: exact
    optional: true
    limits: {regular: {max: 6}, expedited: {max: 12}}
