# Two items share trucks of 20, and each started truck is paid for.
problem:
  constants: {mu: [5, 3]}
  state:
    stock: {size: 2}
  decisions:
    q: {size: 2, min: 0, integer: true}
  exogenous:
    demand: poisson(mu)
  let:
    left: stock + q - demand
  cost: 75 * ceil(sum(q) / 20) + sum(max(left, 0) + 19 * max(-left, 0))
  next:
    stock: left
  horizon: infinite
baselines:
  reference: {type: value, value: 45.3243, source: "dynamic programming"}
