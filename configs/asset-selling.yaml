# One offer comes each period, and an offer refused is gone. Waiting has a cost, and the asset
# must go for the offer that stands when time runs out.
problem:
  constants: {waiting: 1}
  state:
    offer:
      initial: integers(50, 100)
      integer: true
      min: 50
      max: 100
  decisions:
    action: {choices: [wait, sell]}
  exogenous:
    next_offer: integers(50, 100)
  reward: if(action == sell, offer, -waiting)
  next:
    offer: next_offer
  stop: action == sell
  terminal: offer
  horizon: 20
baselines:
  optimal: {type: exact, optional: true}
  # A Boltzmann head over scores that you write: sell when the offer passes a level.
  fixed-level:
    type: formula
    parameters: {level: 80}
    decisions:
      action: [level, offer]
