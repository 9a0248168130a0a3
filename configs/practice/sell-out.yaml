# All stock must be gone at the end, so an early decision can leave no feasible last one.
problem:
  constants: {price: [5, 6, 7]}
  state: {stock: 150}
  decisions: {sell: {min: 0, max: "min(100, stock)"}}
  constraints: ["sell >= if(t == 2, stock, 0)"]
  reward: price[t] * sell
  next: {stock: stock - sell}
  horizon: 3
baselines:
  reference: {type: value, value: 1000, source: "sell 0, 50, 100"}
