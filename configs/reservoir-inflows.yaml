# The reservoir on recorded daily inflows that start on 1 October. Pass the file with --data.
extends: reservoir.yaml
problem:
  data:
    columns:
      inflow: {known: 0}
  state: {climate: null, weather: null}
  exogenous: null
  let: {inflow: null}
  next: {climate: null, weather: null}
policy:
  features:
    - storage
    - log(inflow + 0.1)
    - log(mean(window(inflow, -30, 0)))
    - demand
    - sin(season)
    - cos(season)
evaluation: null
