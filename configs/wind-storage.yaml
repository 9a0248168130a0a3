# A load must be met in every period from wind, a battery and the grid. Five flows share the wind
# and the battery, and must add up to the load.
problem:
  constants: {capacity: 20, rate: 5, efficiency: 0.9}
  state:
    stored: {initial: 0}
    wind: {initial: 5}
    price: {initial: 50}
  decisions:
    wind_to_load: {min: 0}
    wind_to_battery: {min: 0}
    grid_to_load: {min: 0}
    grid_to_battery: {min: 0}
    battery_to_load:
      min: 0
      max: min(rate, stored)
  constraints:
    - wind_to_load + grid_to_load + efficiency * battery_to_load == load
    - wind_to_load + wind_to_battery <= wind
    - wind_to_battery + grid_to_battery <= min(rate, capacity - stored)
  exogenous:
    gust: normal(0, 2)
    shock: normal(0, 10)
  let:
    load: 6 + 2 * sin(2 * pi * t / 24)
  cost: price * (grid_to_load + grid_to_battery)
  next:
    stored: clip(stored + wind_to_battery + grid_to_battery - battery_to_load, 0, capacity)
    wind: max(5 + 0.8 * (wind - 5) + gust, 0)
    price: 50 + 0.7 * (price - 50) + shock
  horizon: infinite
policy:
  features: [stored, wind, price, load, cos(2 * pi * t / 24)]
evaluation: {paths: 1024}
baselines:
  # Store spare wind, and use it as soon as the wind falls short.
  wind-first:
    type: formula
    decisions:
      wind_to_load: min(wind, load)
      wind_to_battery: min(max(wind - load, 0), rate, capacity - stored)
      battery_to_load: min(max(load - wind, 0) / efficiency, rate, stored)
      grid_to_load: max(load - wind - efficiency * min(rate, stored), 0)
      grid_to_battery: 0
