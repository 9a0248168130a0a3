# Vehicles in four zones on a ring. Trips carry them out of the busy zones, and they can be moved
# back at a cost: R' = R + A x + noise, where the noise is the net flow of the trips made.
problem:
  constants:
    zones: 4
    # Arc k leaves zone mod(k, 4); the first four arcs go clockwise.
    leaves: transpose(eye(zones)[mod(arange(2 * zones), zones)])
    enters: transpose(eye(zones)[[1, 2, 3, 0, 3, 0, 1, 2]])
    A: enters - leaves
    requests: [12, 3, 8, 2]
    destinations:
      - [0.1, 0.4, 0.1, 0.4]
      - [0.2, 0.4, 0.2, 0.2]
      - [0.1, 0.3, 0.2, 0.4]
      - [0.3, 0.2, 0.2, 0.3]
    fare: 5
    move_cost: 1.5
  state:
    R: {size: zones, initial: 8}
  decisions:
    x: {size: 2 * zones, min: 0}
  constraints:
    - leaves @ x <= R
  exogenous:
    demand: poisson(requests)
  let:
    trips: min(R + A @ x, demand)
    noise: trips @ destinations - trips
  reward: fare * sum(trips) - move_cost * sum(x)
  next:
    R: R + A @ x + noise
  horizon: infinite
baselines:
  never-move:
    type: formula
    decisions: {x: 0}
