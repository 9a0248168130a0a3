# One server shares its time among jobs, round robin. A short slice wastes time on switching, and a
# long one keeps jobs waiting. A period is one job's arrival, and time is in mean job lengths.
# The slice is learned online, in one continuing run, from batches of 1,000 jobs.
problem:
  constants:
    arrival_rate: 0.5
    mean_work: 1
    switching: 0.02     # the time that a switch takes
    switch_price: 0.5   # what it costs besides, in units of waiting time
    places: 16
  simulator: round-robin
  state:
    server: {size: 5}
    queue: {size: places}
  decisions:
    slice: {min: 0.1}
  horizon: infinite
policy:
  parameters:
    length: {initial: 0.25, min: 0.1, max: 1.1}
  decisions: {slice: length}
training: {estimator: spsa, online: true, window: 1000, updates: 1500}
baselines:
  best-fixed:
    type: formula
    decisions: {slice: 0.48}
