# A cash balance drifts both ways. Each transfer has a fixed fee, and an overdraft costs interest.
problem:
  state:
    cash: {integer: true, min: -20, max: 40}
  decisions:
    transfer: {min: -25, max: 25, integer: true}
  exogenous:
    flow: integers(-4, 4)
  let:
    balance: clip(cash + transfer + flow, -20, 40)
  cost: 10 * (transfer != 0) + 0.2 * max(balance, 0) + 2 * max(-balance, 0)
  next:
    cash: balance
  horizon: infinite
baselines:
  optimal: {type: exact}
