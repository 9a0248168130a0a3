# A fixed ordering cost, written the obvious way.
problem:
  state: {stock: 0}
  decisions: {q: {min: 0, integer: true}}
  exogenous: {demand: poisson(10)}
  let: {left: stock + q - demand}
  cost: 64 * (q > 0) + max(left, 0) + 9 * max(-left, 0)
  next: {stock: left}
  horizon: infinite
baselines:
  reference: {type: value, value: 35.0216, source: "dynamic programming"}
