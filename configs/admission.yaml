# Calls of three types compete for ten units of a link, after Marbach and Tsitsiklis. In each
# period one call arrives, one call ends, or nothing happens. A cheap call may block a dear one.
problem:
  constants:
    capacity: 10
    arrival: [1.8, 1.6, 1.4]
    departure: [0.6, 0.5, 0.4]
    pay: [1, 2, 4]
    clock: sum(arrival) + capacity * max(departure)
  state:
    busy: {size: 3, integer: true, min: 0, max: capacity}
    calling: {size: 3, integer: true, min: 0, max: 1}
  decisions:
    answer:
      choices: [refuse, admit]
      allowed:
        admit: sum(calling) > 0 and sum(busy) < capacity
  let:
    admitted: calling * (answer == admit)
    held: busy + admitted
    rates: concat(arrival, departure * held)
  exogenous:
    event: onehot(categorical(concat(rates, max(clock - sum(rates), 0))), 7)
  reward: dot(pay, admitted)
  next:
    busy: held - event[3:6]
    calling: event[:3]
  horizon: infinite
baselines:
  optimal: {type: exact, optional: true}
  admit-all:
    type: formula
    decisions: {answer: admit}
