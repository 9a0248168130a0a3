# Lost sales with geometric demand, which varies far more than Poisson demand of the same mean.
extends: lost-sales.yaml
problem:
  constants:
    largest: quantile(geometric(5), penalty / (penalty + holding))
    # A sum of geometric demands is close to a gamma.
    ceiling: floor(quantile(gamma((lead + 1) * 5 / 6, 6), penalty / (penalty + holding)))
  exogenous:
    demand: geometric(5)
