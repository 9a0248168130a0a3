# Six plants ship to ten markets through four hubs.
problem:
  constants:
    up: reshape(1 + abs(floor(arange(24) / 4) * 0.6 - mod(arange(24), 4)), 6, 4)
    down: reshape(1 + abs(floor(arange(40) / 10) * 3 - mod(arange(40), 10)) / 2, 4, 10)
  state:
    stock: {size: 6, initial: 25}
  observed:
    demand: poisson(6 + arange(10))
  decisions:
    haul: {size: [6, 4], min: 0}
    ship: {size: [4, 10], min: 0}
    make: {size: 6, min: 0, max: 22}
  constraints:
    - sum(haul, 1) <= stock
    - sum(haul, 0) == sum(ship, 1)
    - sum(ship, 0) <= demand
  cost: sum(up * haul) + sum(down * ship) + 20 * sum(demand - sum(ship, 0)) + 0.3 * sum(stock)
  next:
    stock: stock - sum(haul, 1) + make
  horizon: 20
