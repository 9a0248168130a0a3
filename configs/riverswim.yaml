# Strehl and Littman's RiverSwim: a small sure reward downstream, a large one against the current.
problem:
  constants:
    # The chances of moving down, staying and moving up when swimming right.
    current:
      - [0, 0.7, 0.3]
      - [0.1, 0.6, 0.3]
      - [0.1, 0.6, 0.3]
      - [0.1, 0.6, 0.3]
      - [0.1, 0.6, 0.3]
      - [0.7, 0.3, 0]
  state:
    place:
      initial: integers(1, 2)
      integer: true
      min: 0
      max: 5
  decisions:
    swim: {choices: [left, right]}
  exogenous:
    move: categorical(current[place]) - 1
  reward: if(swim == left, 5 * (place == 0), 10000 * (place == 5 and move == 0))
  next:
    place: if(swim == left, max(place - 1, 0), place + move)
  horizon: infinite
  discount: 0.95
baselines:
  optimal: {type: exact, optional: true}
