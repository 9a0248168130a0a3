# The price is a known function of time.
problem:
  constants: {cap: 0.7, eff: 0.93}
  state: {level: 0.1}
  decisions:
    flow: {min: -level, max: cap - level}
  reward: (1 + 0.8 * sin(t)) * (eff * max(-flow, 0) - max(flow, 0) / eff)
  next: {level: level + flow}
  horizon: 24
baselines:
  reference: {type: value, value: 3.439, source: "a linear program"}
