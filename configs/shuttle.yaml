# Passengers queue for a shuttle. Each departure has a fixed cost, and each waiting passenger
# costs something every period.
problem:
  constants: {seats: 12, trip: 25, waiting: 1, arrivals: 2}
  state:
    queue: {integer: true, min: 0, max: 80}
  decisions:
    shuttle: {choices: [hold, go]}
  exogenous:
    new: poisson(arrivals)
  let:
    left: if(shuttle == go, max(queue - seats, 0), queue)
  cost: trip * (shuttle == go) + waiting * left
  next:
    queue: left + new
  horizon: infinite
baselines:
  optimal: {type: exact, optional: true}
  when-full:
    type: formula
    decisions:
      shuttle: if(queue >= seats, go, hold)
