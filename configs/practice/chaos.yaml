# Hold a chaotic map at its fixed point with small nudges.
problem:
  state: {z: {initial: "uniform(0.1, 0.9)"}}
  decisions: {u: {min: -0.02, max: 0.02}}
  cost: (z - 0.74)^2 + u^2
  next: {z: "clip(3.9 * z * (1 - z) + u, 0.001, 0.999)"}
  horizon: 300
baselines:
  reference: {type: value, value: 1.511, source: "training.window: 3"}
