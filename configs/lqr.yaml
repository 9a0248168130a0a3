# A linear system with quadratic costs and normal noise. Its exact optimum is known.
problem:
  constants:
    A: [[0.9, 0.2], [0, 0.8]]
    B: [[0], [1]]
    Q: [[1, 0], [0, 1]]
    R: [[0.5]]
    n: 2
    m: 1
    sd: 0.5
  state:
    x:
      initial: normal(zeros(n), sd)
  decisions:
    u: {size: m}
  exogenous:
    w: normal(zeros(n), sd)
  cost: x @ Q @ x + u @ R @ u
  next:
    x: A @ x + B @ u + w
  horizon: infinite
baselines:
  optimal: {type: riccati}
