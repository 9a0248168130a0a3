# Brock and Mirman's growth model. It is best to save the share a * b of the output, whatever the shock.
problem:
  constants: {a: 0.65, b: 0.95, start: 0.5}
  state:
    output: start
  decisions:
    saved: {min: 0.001 * output, max: 0.999 * output}
  exogenous:
    shock: lognormal(0, 0.1)
  reward: log(output - saved)
  next:
    output: shock * saved^a
  horizon: infinite
  discount: 0.95
baselines:
  optimal:
    type: value
    value: (log(1 - a * b) + a * b / (1 - a * b) * log(a * b)) / (1 - b) + log(start) / (1 - a * b)
    source: closed form
