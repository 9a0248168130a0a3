# Twelve rooms and forty requests. The higher rates tend to be asked for late.
problem:
  constants: {rates: [60, 100, 180]}
  state:
    rooms: {initial: 12, integer: true, min: 0, max: 12}
    kind: {integer: true, min: 0, max: 2}
  decisions:
    answer: {choices: [refuse, accept], allowed: {accept: rooms > 0}}
  exogenous:
    coming: categorical([50 - t, 20, 2 + t / 2])
  reward: answer * rates[kind]
  next:
    rooms: rooms - answer
    kind: coming
  horizon: 40
baselines:
  optimal: {type: exact}
