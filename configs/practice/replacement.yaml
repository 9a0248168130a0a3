# A machine wears at random. It can be left, serviced or replaced, and breaks down when worn out.
problem:
  state:
    wear: {integer: true, min: 0, max: 40}
  decisions:
    action: {choices: [run, service, replace]}
  exogenous:
    shock: poisson(1.2)
  let:
    after: if(action == replace, 0, if(action == service, max(wear - 6, 0), wear))
  cost: 0.02 * after^2 + 14 * (action == service) + 45 * (action == replace) + 300 * (after + shock >= 40)
  next:
    wear: min(after + shock, 40)
  horizon: infinite
baselines:
  optimal: {type: exact}
