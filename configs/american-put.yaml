# When to exercise a put, with 50 dates a year. The instances are Longstaff and Schwartz's (2001).
problem:
  constants: {spot: 36, strike: 40, rate: 0.06, sigma: 0.2, years: 1, dt: 0.02}
  state:
    price: {initial: spot}
  decisions:
    action: {choices: [hold, exercise]}
  exogenous:
    shock: normal(0, 1)
  reward: if(action == exercise, max(strike - price, 0), 0)
  next:
    price: price * exp((rate - sigma^2 / 2) * dt + sigma * sqrt(dt) * shock)
  stop: action == exercise
  horizon: round(years / dt) + 1
  discount: exp(-rate * dt)
training: {updates: 800}
baselines:
  optimal:
    type: exact
    grid:
      price: {min: 0, max: 6 * strike, points: 4801}
  european:
    type: formula
    decisions:
      action: if(t == round(years / dt), exercise, hold)
