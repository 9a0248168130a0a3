# Only reaching 64 pays, and each stake is won with odds of 0.4. Bold play is best (Dubins and
# Savage), and from 24 it succeeds with a chance of p^2 (2 - p).
problem:
  constants: {p: 0.4}
  state:
    wealth: {initial: 24, integer: true, min: 0, max: 64}
  decisions:
    stake: {min: 0, max: "min(wealth, 64 - wealth)", integer: true}
  exogenous:
    won: bernoulli(p)
  reward: 0
  next:
    wealth: wealth + stake * (2 * won - 1)
  terminal: wealth >= 64
  horizon: 12
baselines:
  optimal: {type: value, value: p^2 * (2 - p), source: closed form}
