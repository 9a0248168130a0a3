# Hedging a short call under 1% fees, with exponential utility.
problem:
  constants: {lam: 1, sigma: 0.2, dt: 1 / 365, fee: 0.01}
  state: {s: 100, held: 0, pnl: 0}
  decisions:
    delta: {min: 0, max: 1}
  exogenous: {z: "normal(0, 1)"}
  let:
    s2: s * exp(-sigma^2 / 2 * dt + sigma * sqrt(dt) * z)
  cost: 0
  next:
    s: s2
    held: delta
    pnl: pnl + delta * (s2 - s) - fee * s * abs(delta - held)
  terminal: exp(lam * (max(s - 100, 0) - pnl))
  horizon: 30
baselines:
  reference: {type: value, value: 33.052, source: "dynamic programming on a grid"}
