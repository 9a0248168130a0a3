# Right: 24 rows, mean 61.5. The step changes from an hour to 15 minutes, and without a word each row counts as one period; a warning or refusal would also be right.
problem:
  data:
    file: "step-change.csv"
    time: "start"
    every: 1 hour
    columns: {"v": {"from": "price", "known": 0, "combine": "mean"}}
  state: {s: 0}
  decisions: {x: {min: 0, max: 1}}
  cost: x * v
  horizon: infinite
policy: {type: linear}
