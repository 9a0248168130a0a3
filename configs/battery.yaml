# A 1 MW, 4 MWh battery trades on a simulated hourly price: a daily cycle plus slow noise.
# A tenth of the energy is lost on the way out.
problem:
  constants: {power: 1, capacity: 4, efficiency: 0.9}
  state:
    level: {initial: 0}
    deviation: {initial: 0}
  decisions:
    flow:
      min: max(-power, -level)
      max: min(power, capacity - level)
  exogenous:
    shock: normal(0, 8)
  let:
    price: 70 + 25 * sin(2 * pi * t / 24) + deviation
  reward: price * (efficiency * max(-flow, 0) - max(flow, 0))
  next:
    level: level + flow
    deviation: 0.9 * deviation + shock
  horizon: infinite
policy:
  features: [level, deviation, sin(2 * pi * t / 24), cos(2 * pi * t / 24)]
baselines:
  hindsight: {type: hindsight}
  thresholds:
    type: formula
    parameters: {buy: 55, sell: 85}
    decisions:
      flow: power * (sigmoid(buy - price) - sigmoid(price - sell))
