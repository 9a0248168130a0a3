# A 1 MW, 4 MWh battery trades on recorded hourly prices. Pass the file with --data.
# The column is the German day-ahead price as smard.de exports it. For another file, add
#   --set problem.data.columns.price.from="Your header"
problem:
  constants: {power: 1, capacity: 4, efficiency: 0.9}
  data:
    columns:
      price: {from: Deutschland/Luxemburg, known: 0}
    split: [0.6, 0.2, 0.2]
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
policy:
  features:
    - level
    - price
    - window(price, -24, 0) - price
    - sin(2 * pi * t / 24)
    - cos(2 * pi * t / 24)
baselines:
  hindsight: {type: hindsight}
  moving-average:
    type: formula
    parameters: {below: 10, above: 4}
    tune: false
    decisions:
      flow: >-
        power * ((price < mean(window(price, -24, 0)) - below)
        - (price > mean(window(price, -24, 0)) + above))
