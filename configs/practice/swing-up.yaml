# Swing a pole up on a cart and hold it. Angle 0 is upright.
problem:
  constants: {dt: 0.04}
  state:
    x: 0
    v: 0
    a: {initial: "pi + normal(0, 0.05)"}
    w: 0
  decisions:
    f: {min: -10, max: 10}
  let:
    tmp: (f + 0.05 * w^2 * sin(a)) / 1.1
    aa: (9.8 * sin(a) - cos(a) * tmp) / (0.5 * (4 / 3 - 0.1 * cos(a)^2 / 1.1))
    v1: v + dt * (tmp - 0.05 * aa * cos(a) / 1.1)
    w1: w + dt * aa
  cost: (1 - cos(a)) + 0.1 * x^2 + 0.001 * f^2
  next: {x: x + dt * v1, v: v1, a: a + dt * w1, w: w1}
  horizon: 250
policy:
  features: [x, v, cos(a), sin(a), w]
baselines:
  reference: {type: value, value: 72.1, source: "energy pumping, then LQR; the optimum is lower"}
