# Selling is allowed only once 5 units are built: the jump is in a bound.
problem:
  state: {built: 0}
  decisions:
    invest: {min: 0, max: 10}
    sell: {min: 0, max: "if(built >= 5, 10, 0)"}
  reward: sell - invest
  next: {built: built + invest}
  horizon: 20
baselines:
  reference: {type: value, value: 185, source: "build 5 at once"}
