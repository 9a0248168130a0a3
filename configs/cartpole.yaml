# Balance a pole on a cart for 500 steps, as in Gymnasium's CartPole-v1.
problem:
  constants: {g: 9.8, mass: 0.1, total: 1.1, half: 0.5, dt: 0.02}
  state:
    x: {initial: "uniform(-0.05, 0.05)"}
    v: {initial: "uniform(-0.05, 0.05)"}
    angle: {initial: "uniform(-0.05, 0.05)"}
    spin: {initial: "uniform(-0.05, 0.05)"}
  decisions:
    push: {choices: [left, right]}
  let:
    q: (if(push == right, 10, -10) + mass * half * spin^2 * sin(angle)) / total
    alpha: (g * sin(angle) - q * cos(angle)) / (half * (4 / 3 - mass * cos(angle)^2 / total))
  reward: 1
  next:
    x: x + dt * v
    v: v + dt * (q - mass * half * alpha * cos(angle) / total)
    angle: angle + dt * spin
    spin: spin + dt * alpha
  stop: abs(x + dt * v) > 2.4 or abs(angle + dt * spin) > 12 * pi / 180
  horizon: 500
policy:
  type: linear
  features: [x, v, angle, spin]
training: {updates: 100, rate: 0.05}
baselines:
  optimal: {type: value, value: 500}
