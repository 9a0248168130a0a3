# The supplier charges for at least fifteen units, however few are ordered.
problem:
  state:
    stock: {integer: true, min: -30, max: 60}
  decisions:
    order: {min: 0, max: 30, integer: true}
  exogenous:
    demand: poisson(3)
  let:
    left: clip(stock + order - demand, -30, 60)
  cost: 2 * if(order > 0, max(order, 15), 0) + 0.5 * max(left, 0) + 8 * max(-left, 0)
  next:
    stock: left
  horizon: infinite
baselines:
  optimal: {type: exact}
