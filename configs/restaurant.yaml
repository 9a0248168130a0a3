# A restaurant prepares seven dishes each morning, within the capacity of its kitchen. Pass daily
# demand and weather with --data; the columns are those of the YAZ data set (opimwue/ddop).
problem:
  constants: {shortage: 3, waste: 1, capacity: 200}
  data:
    columns:
      calamari: {}
      fish: {}
      shrimp: {}
      chicken: {}
      koefte: {}
      lamb: {}
      steak: {}
      is_holiday: {known: 0}
      is_closed: {known: 0}
      rain: {known: 0}
      sunshine: {known: 0}
      temperature: {known: 0}
  decisions:
    prepare: {size: 7, min: 0}
  constraints:
    - sum(prepare) <= capacity
  let:
    demand: [calamari, fish, shrimp, chicken, koefte, lamb, steak]
  cost: sum(shortage * max(demand - prepare, 0) + waste * max(prepare - demand, 0))
  horizon: 1
policy:
  type: linear
  features:
    - onehot(mod(t, 7), 7)
    - is_holiday
    - is_closed
    - rain
    - sunshine
    - temperature
baselines:
  # The best constant amounts, which are the demand quantiles of the training part.
  quantile:
    type: formula
    parameters: {amount: 20 * ones(7)}
    decisions: {prepare: amount}
