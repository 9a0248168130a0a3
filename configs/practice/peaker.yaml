# A generator pays to start, and earns a margin that wanders between -10 and 10.
problem:
  state:
    running: {integer: true, min: 0, max: 1}
    margin: {integer: true, min: -10, max: 10}
  decisions:
    mode: {choices: [idle, generate]}
  exogenous:
    move: integers(-2, 2)
  reward: mode * margin - 25 * max(mode - running, 0)
  next:
    running: mode
    margin: clip(margin + move, -10, 10)
  horizon: infinite
baselines:
  optimal: {type: exact}
