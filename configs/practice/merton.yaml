# Consumption and investment for 20 years, in money.
problem:
  constants: {gam: 3, r: 0.02, mu: 0.07, sigma: 0.2}
  state: {wealth: 100}
  decisions:
    consume: {min: 0.001 * wealth, max: 0.999 * wealth}
    share: {min: 0, max: 1}
  exogenous: {z: "normal(0, 1)"}
  reward: consume^(1 - gam) / (1 - gam)
  next:
    wealth: (wealth - consume) * (share * exp(mu - sigma^2 / 2 + sigma * z) + (1 - share) * exp(r))
  terminal: wealth^(1 - gam) / (1 - gam)
  horizon: 20
  discount: 0.96
baselines:
  reference: {type: value, value: -0.178641, source: "closed form"}
