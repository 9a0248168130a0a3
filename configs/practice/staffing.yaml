# A queue with up to four servers. Changing their number costs something.
problem:
  state:
    queue: {integer: true, min: 0, max: 40}
    staff: {integer: true, min: 0, max: 4}
  decisions:
    servers: {min: 0, max: 4, integer: true}
  exogenous:
    arrivals: poisson(1.3)
    served: binomial(servers, 0.6)
  cost: 0.5 * queue + 3 * servers + 4 * abs(servers - staff) + 30 * max(queue - served + arrivals - 40, 0)
  next:
    queue: min(max(queue - served, 0) + arrivals, 40)
    staff: servers
  horizon: infinite
baselines:
  optimal: {type: exact}
