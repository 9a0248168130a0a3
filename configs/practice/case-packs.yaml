# Lost sales, ordered in whole cases of 12.
problem:
  constants: {Q: 12}
  state:
    stock: {integer: true, min: 0, max: 80}
    coming: {integer: true, min: 0, max: 5}
  decisions:
    cases: {min: 0, integer: true}
  exogenous:
    demand: poisson(5)
  let:
    left: max(stock - demand, 0)
  cost: left + 9 * max(demand - stock, 0)
  next:
    stock: left + Q * coming
    coming: cases
  horizon: infinite
baselines:
  reference: {type: value, value: 8.8098, source: "dynamic programming"}
