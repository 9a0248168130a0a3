# Goods come on pallets of nine, a period after the order. Unmet demand is lost.
problem:
  state:
    stock: {integer: true, min: 0, max: 60}
  decisions:
    pallets: {min: 0, max: 3, integer: true}
  exogenous:
    demand: poisson(4)
  cost: max(stock - demand, 0) + 12 * max(demand - stock, 0)
  next:
    stock: min(max(stock - demand, 0) + 9 * pallets, 60)
  horizon: infinite
baselines:
  optimal: {type: exact}
