# The job with many choices: each of 20 machines runs, rests, is serviced or is renewed.
problem:
  constants: {n: 20}
  state:
    wear: {size: n}
  decisions:
    job: {choices: [run, rest, service, renew], size: n}
  exogenous:
    harm: uniform(zeros(n), 1)
  let:
    crews: sum(job == service) + sum(job == renew)
  cost: >-
    sum(wear * (job == run) + 2 * (job == rest) + 3 * (job == service) + 6 * (job == renew))
    + 4 * max(crews - 3, 0)
  next:
    wear: min(wear + harm * (job == run), 10) * (1 - 0.5 * (job == service) - (job == renew))
  horizon: infinite
