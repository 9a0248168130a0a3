# A jump in the cost that 2% of draws meet.
problem:
  decisions:
    height: {min: 0, max: 10}
  exogenous:
    storm: bernoulli(0.02)
    surge: uniform(0, 5)
  cost: height + 2000 * storm * (surge > height)
  horizon: 1
baselines:
  reference: {type: value, value: 5, source: "closed form"}
