# Set a price when demand falls along a logistic curve whose two coefficients are uncertain:
# they are one of three candidate pairs.
problem:
  constants:
    market: 100
    curves: [[4, 0.20], [5, 0.20], [6, 0.35]]
    belief: [0.3, 0.4, 0.3]
  decisions:
    price: {min: 0}
  exogenous:
    truth: categorical(belief)
  let:
    curve: curves[truth]
  reward: price * market * sigmoid(curve[0] - curve[1] * price)
  horizon: 1
baselines:
  # The best price if the likeliest curve were certain.
  likeliest-curve:
    type: formula
    decisions: {price: 19.63}
