# One warehouse supplies many stores, whose unmet demand is lost (after Alvo, Russo and Kanoria).
# Demands are correlated, and the stores differ in demand, costs and lead time.
problem:
  constants:
    stores: 10
    k: arange(stores) + 1
    mean_demand: 2.5 + 5 * mod(k * sqrt(2), 1)
    sd: mean_demand * (0.25 + 0.25 * mod(k * sqrt(3), 1))
    holding: 0.7 + 0.6 * mod(k * sqrt(5), 1)
    penalty: 6.3 + 5.4 * mod(k * sqrt(7), 1)
    lead: 2 + mod(k, 2)
  state:
    depot: {initial: 0}
    inbound: {size: 2}
    stock: {size: stores}
    next_period: {size: stores}
    period_after: {size: stores}
  decisions:
    order: {min: 0}
    ship: {size: stores, min: 0}
  constraints:
    - sum(ship) <= depot
  exogenous:
    shock: sqrt(0.5) * (normal(0, 1) + normal(zeros(stores), 1))
  let:
    demand: max(mean_demand + sd * shock, 0)
    left: max(stock - demand, 0)
    kept: max(depot - sum(ship), 0)
    position: stock + next_period + period_after
  cost: 0.3 * kept + holding @ left + penalty @ max(demand - stock, 0)
  next:
    depot: kept + inbound[0]
    inbound: concat(inbound[1], order)
    stock: left + next_period
    next_period: period_after + ship * (lead == 2)
    period_after: ship * (lead == 3)
  horizon: infinite
policy:
  type: shared
  hidden: [32, 32]
  features: [stock, next_period, period_after, mean_demand, sd, holding, penalty, lead, depot, inbound]
training: {updates: 600}
evaluation: {paths: 256}
baselines:
  # Echelon base stock. When the depot runs short, every store gets the same share of its wish.
  base-stock:
    type: formula
    parameters:
      level: (lead + 1) * mean_demand + 2 * sd
      echelon: (lead + 4.5) @ mean_demand
    decisions:
      order: echelon - depot - sum(inbound) - sum(position)
      ship: max(level - position, 0) * min(1, depot / (sum(max(level - position, 0)) + 1e-6))
