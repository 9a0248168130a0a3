# Twelve periods of seasonal demand with a setup cost.
problem:
  constants: {mu: [20, 40, 60, 40, 10, 5, 5, 30, 80, 50, 10, 20]}
  state:
    stock: 0
  decisions:
    place: {choices: [wait, order]}
    quantity: {min: 0, integer: true}
  exogenous:
    demand: poisson(mu[t])
  let:
    left: stock + place * quantity - demand
  cost: 100 * place + max(left, 0) + 10 * max(-left, 0)
  next:
    stock: left
  horizon: 12
baselines:
  reference: {type: value, value: 784.959, source: "dynamic programming"}
