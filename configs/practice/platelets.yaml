# Units last three periods and the oldest are used first. Each delivery has a fee.
problem:
  state:
    old: {integer: true, min: 0, max: 14}
    young: {integer: true, min: 0, max: 14}
  decisions:
    order: {min: 0, max: 14, integer: true}
  exogenous:
    demand: poisson(3)
  let:
    afterOld: max(demand - old, 0)
    afterYoung: max(afterOld - young, 0)
  cost: 8 * (order > 0) + 0.3 * (old + young) + 6 * max(old - demand, 0) + 20 * max(afterYoung - order, 0)
  next:
    old: max(young - afterOld, 0)
    young: max(order - afterYoung, 0)
  horizon: infinite
baselines:
  optimal: {type: exact}
