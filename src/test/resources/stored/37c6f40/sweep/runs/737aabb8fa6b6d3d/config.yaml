problem:
  decisions:
    order:
      min: 0
  exogenous:
    demand: "uniform(0, 10)"
  cost: order
  horizon: 1
  metrics:
    fill:
      sum: "min(order, demand)"
      per: demand
  require: fill >= 0.91
training:
  updates: 100
  batch: 128
  rate: 0.1
  seed: 1
evaluation:
  paths: 2000
