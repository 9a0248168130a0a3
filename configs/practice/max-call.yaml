# A Bermudan call on the best of ten assets.
problem:
  constants: {d: 10, r: 0.05, div: 0.1, sigma: 0.2, dt: 1 / 3}
  state:
    s: {size: d, initial: 100}
  decisions:
    action: {choices: [hold, exercise]}
  exogenous:
    z: normal(zeros(d), 1)
  reward: if(action == exercise, max(max(s) - 100, 0), 0)
  next:
    s: s * exp((r - div - sigma^2 / 2) * dt + sigma * sqrt(dt) * z)
  stop: action == exercise
  horizon: 10
  discount: exp(-r * dt)
baselines:
  reference: {type: value, value: 38.337, source: "Becker, Cheridito and Jentzen, 2019"}
