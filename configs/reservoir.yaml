# A reservoir meets a seasonal demand and holds back floods, with the figures of Folsom Lake from
# Herman's ptreeopt. A period is a day from 1 October, and water is in thousands of acre-feet.
# The inflow is simulated: a wet season, dry and wet spells that last for years, and storms.
problem:
  constants:
    capacity: 975
    safe_release: 257.85
    monthly_demand: [4.0, 3.6, 3.3, 3.2, 2.4, 2.6, 2.3, 2.8, 4.4, 6.6, 5.9, 4.1, 4.0]
  state:
    storage: {initial: 500}
    climate: {initial: 0}
    weather: {initial: 0}
  decisions:
    release:
      min: 0
      max: min(storage + inflow, interpolate(storage, [90, 100, 400, 600, 975], [0, 69.4, 79.3, 228.1, safe_release]))
  exogenous:
    shock: normal(zeros(2), [0.03, 0.2])
  let:
    season: 2 * pi * t / 365.25
    demand: interpolate(mod(t, 365.25), arange(13) * 365.25 / 12, monthly_demand)
    inflow: exp(1.3 - cos(season) + climate + weather)
    spill: max(storage + inflow - release - capacity, 0)
  cost: max(demand - release, 0)^2 + 1000 * max(release + spill - safe_release, 0)
  next:
    storage: storage + inflow - release - spill
    climate: 0.998 * climate + shock[0]
    weather: 0.95 * weather + shock[1]
  horizon: infinite
policy:
  features: [storage, log(inflow), demand, sin(season), cos(season)]
# The steep release limit near dead storage makes gradients through long windows chaotic.
training: {window: 64}
evaluation: {paths: 512, periods: 7305}
baselines:
  meet-demand:
    type: formula
    decisions: {release: demand}
