# Ten plants ship to ten markets. What they cannot send is rushed in.
problem:
  constants:
    far: reshape(1 + abs(floor(arange(100) / 10) - mod(arange(100), 10)), 10, 10)
  state:
    stock: {size: 10, initial: 20}
  observed:
    demand: poisson(6 + arange(10))
  decisions:
    ship: {size: [10, 10], min: 0}
    rush: {size: 10, min: 0}
    make: {size: 10, min: 0, max: 14}
  constraints:
    - sum(ship, 0) + rush == demand
    - sum(ship, 1) <= stock
  cost: sum(far * ship) + 20 * sum(rush) + 0.3 * sum(stock)
  next:
    stock: stock - sum(ship, 1) + make
  horizon: 20
