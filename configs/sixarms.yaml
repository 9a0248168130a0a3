# Strehl and Littman's SixArms: the richer a room, the harder it is to enter. Room 0 is the hub.
problem:
  constants:
    chance: [1, 0.15, 0.10, 0.05, 0.03, 0.01]
    pay: [0, 50, 133, 300, 800, 1660, 6000]
  state:
    room: {integer: true, min: 0, max: 6}
  decisions:
    arm: {choices: 6}
  exogenous:
    opens: bernoulli(chance[arm])
  let:
    stays: if(room == 1, arm != 4, arm + 1 == room)
  reward: stays * pay[room]
  next:
    room: if(room == 0, opens * (arm + 1), stays * room)
  horizon: infinite
  discount: 0.95
baselines:
  optimal: {type: exact, optional: true}
