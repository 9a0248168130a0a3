# A battery that knows this hour and the next 23.
problem:
  constants: {power: 1, capacity: 4, efficiency: 0.9}
  data:
    file: prices.csv
    columns:
      price: {from: Deutschland/Luxemburg, known: 23}
  state:
    level: {initial: 0}
  decisions:
    flow:
      min: max(-power, -level)
      max: min(power, capacity - level)
  reward: price * (efficiency * max(-flow, 0) - max(flow, 0))
  next:
    level: level + flow
  horizon: infinite
baselines:
  reference: {type: value, value: 13.951, source: "solving the next 24 hours again in every hour"}
