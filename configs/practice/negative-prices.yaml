# A lossy battery is paid to cycle.
problem:
  constants: {price: [-50, -50, -50, -50, 80, 80]}
  state: {level: 0}
  decisions: {flow: {min: "max(-1, -level)", max: "min(1, 2 - level)"}}
  reward: price[t] * (0.8 * max(-flow, 0) - max(flow, 0))
  next: {level: level + flow}
  horizon: 6
baselines:
  reference: {type: value, value: 238, source: "enumeration"}
