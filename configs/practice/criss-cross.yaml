# A queueing network in heavy traffic. It mixes slowly, so the test is long.
problem:
  constants: {lam: 0.9, mu2: 1}
  state:
    q: {size: 3}
  decisions:
    serve:
      choices: [one, three]
      allowed:
        three: q[2] > 0
  exogenous:
    e: onehot(categorical([lam, lam, 2, mu2, 2]), 5)
  let:
    d1: e[2] * (serve == one) * (q[0] > 0)
    d2: e[3] * (q[1] > 0)
    d3: e[4] * (serve == three)
  cost: sum(q)
  next:
    q: q + [e[0] - d1, d1 - d2, e[1] - d3]
  horizon: infinite
evaluation: {paths: 256, periods: 200000, warmup: 20000}
baselines:
  reference: {type: value, value: 15.228, source: "Dai and Gluzman, 2022"}
