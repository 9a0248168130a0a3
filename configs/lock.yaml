# Langford's combination lock: one key advances and the other starts over. Only the end pays.
problem:
  constants:
    n: 10
    gamma: 0.95
    code: mod(floor(arange(n) * sqrt(2)), 2)
  state:
    position: {integer: true, min: 0, max: n - 1}
  decisions:
    key: {choices: 2}
  let:
    reached: if(key == code[position], min(position + 1, n - 1), 0)
  reward: reached == n - 1
  next:
    position: reached
  horizon: infinite
  discount: gamma
policy: {type: table}
baselines:
  optimal: {type: exact, optional: true}
