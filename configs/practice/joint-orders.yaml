# Twelve items share a major ordering cost.
problem:
  constants: {minor: [10, 10, 20, 20, 40, 20, 40, 40, 60, 60, 80, 80], mu: [8, 7, 8, 8, 8, 4, 4, 4, 5.6, 4, 4, 4]}
  state:
    stock: {size: 12}
  decisions:
    place: {choices: [wait, order], size: 12}
    quantity: {size: 12, min: 0, integer: true}
  exogenous:
    demand: poisson(mu)
  let:
    left: stock + place * quantity - demand
  cost: 150 * max(place) + minor @ place + sum(max(left, 0) + 19 * max(-left, 0))
  next:
    stock: left
  horizon: infinite
evaluation: {paths: 256}
baselines:
  reference: {type: value, value: 340.2, source: "the best periodic rule; the optimum is lower"}
