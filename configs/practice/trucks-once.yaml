# How many trucks to hire for a known load.
problem:
  state:
    demand: {initial: "integers(0, 10)", integer: true, min: 0, max: 10}
  decisions:
    trucks: {min: 0, max: 3, integer: true}
  cost: 10 * trucks + 8 * max(demand - 25 * trucks, 0)
  horizon: 1
baselines:
  reference: {type: value, value: 8.90909, source: "enumeration"}
